package verify

import "github.com/timetable-tsn/timetable/solver/plan"

// checkFormat reports whether the plan lists exactly what the model declares.
func (c *checker) checkFormat() bool {
	if !c.checkWhole(c.plan) {
		return false
	}
	c.checkApplicationEntries()

	declared := 0
	for f := range flowID(len(c.plan.Flows)) {
		c.checkFlowEntry(f)
		if c.specs[f] != nil {
			declared++
		}
	}
	// No name is listed twice, so the count tells whether any is missing.
	if declared < len(c.flows) {
		listed := c.flowsBySpec()
		for i := range c.flows {
			if _, ok := listed[&c.flows[i]]; !ok {
				c.report(Format, "flow %q is missing from the plan", c.flows[i].Name)
			}
		}
	}
	return len(c.violations) == 0
}

// checkWhole reports whether p is a whole plan, and for this network.
func (c *checker) checkWhole(p *plan.Plan) bool {
	if err := p.Validate(); err != nil {
		c.report(Format, "%v", err)
		return false
	}
	if p.Network != c.net.Name {
		c.report(Format, "the plan is for network %q, not %q", p.Network, c.net.Name)
		return false
	}
	return true
}

func (c *checker) checkApplicationEntries() {
	listed := make([]bool, len(c.entities))
	for _, a := range c.seats {
		listed[a.id] = true
		c.checkEntry("application", a.Name, a.spec != nil, a.State == plan.Stopped && (a.Reason == "" || a.Message == ""))
	}
	for app := range id(len(c.entities)) {
		if c.isApp(app) && !listed[app] {
			c.report(Format, "application %q is missing from the plan", c.name(app))
		}
	}
}

func (c *checker) checkFlowEntry(i flowID) {
	f := &c.plan.Flows[i]
	c.checkEntry("flow", f.Name, c.specs[i] != nil, f.State == plan.Stopped && (f.Reason == "" || f.Message == ""))
}

func (c *checker) checkEntry(kind, name string, declared, unexplained bool) {
	if !declared {
		c.report(Format, "%s %q is in the plan, but not in the manifests", kind, name)
	}
	if unexplained {
		c.report(Format, "%s %q is stopped without a reason and a message", kind, name)
	}
}

// checkStreams checks the stream identities that the plan gives, if any.
func (c *checker) checkStreams() {
	owners := make(map[plan.Stream]flowID, len(c.plan.Flows))
	for f := range flowID(len(c.plan.Flows)) {
		for _, s := range c.plan.Flows[f].Streams {
			if owner, taken := owners[s]; taken {
				c.report(Format, "flows %q and %q share VLAN %d and address %q", c.flowName(owner), c.flowName(f), s.VLAN, s.DestinationMAC)
			}
			owners[s] = f
		}
		c.checkOwnStreams(f)
	}
}

func (c *checker) checkOwnStreams(i flowID) {
	f := &c.plan.Flows[i]
	if restreamed(c.specs[i], f) {
		c.report(Format, "flow %q does not have the stream that its spec asks for", f.Name)
	}
	if last := len(f.Routes) - 1; last >= 0 && len(f.Streams) > 0 && f.Replica(last) >= len(f.Streams) {
		c.report(Format, "flow %q has no stream for replica %d", f.Name, f.Replica(last))
	}
}

// restreamed reports whether a flow's stream differs from as much as its spec fixes.
func restreamed(spec *flowSpec, f *plan.Flow) bool {
	if len(f.Streams) == 0 {
		return false
	}
	s := f.Streams[0]
	return spec.VLAN != nil && *spec.VLAN != s.VLAN || spec.DestinationMAC != "" && spec.DestinationMAC != s.DestinationMAC
}
