package verify

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkStability checks the promise that what is not affected does not change.
func (c *checker) checkStability(previous *plan.Plan) {
	if err := previous.Validate(); err != nil {
		c.report(Format, "previous plan: %v", err)
		return
	}
	if previous.Network != c.net.Name {
		c.report(Format, "the previous plan is for network %q, not %q", previous.Network, c.net.Name)
		return
	}
	if c.plan.Revision < previous.Revision {
		c.report(Stability, "revision %d is lower than the previous, %d", c.plan.Revision, previous.Revision)
	}
	old := newChecker(c.world, previous)
	c.checkApplicationsStay(old)
	c.checkFlowsStay(old)
}

func (c *checker) checkApplicationsStay(old *checker) {
	affected := c.affectedApplications(old)
	before := index(old.plan.Applications, func(a *plan.Application) string { return a.Name })
	kubernetes := slices.ContainsFunc(c.net.EndSystems, func(e model.EndSystem) bool { return e.KubernetesNode != "" })

	for _, a := range c.plan.Applications {
		origin := c.apps[a.Name].EndSystem
		if was := before[a.Name]; was != nil && was.State == plan.Stopped {
			origin = cmp.Or(was.LastEndSystem, origin)
		} else if was != nil {
			origin = was.EndSystem
			if !affected[a.Name] && (a.State == plan.Stopped || a.EndSystem != was.EndSystem || *a.Core != *was.Core) {
				c.report(Stability, "application %q was not affected, but left core %d of %s", a.Name, *was.Core, was.EndSystem)
			}
		}
		host := c.endSystems[c.hosts[a.Name]]
		if kubernetes && host != nil && host.Name != origin && host.KubernetesNode == "" {
			c.report(Placement, "application %q moved to %s, which has no kubernetesNode", a.Name, host.Name)
		}
	}
}

func (c *checker) checkFlowsStay(old *checker) {
	outdated := old.outdatedFlows()
	before := index(old.plan.Flows, func(f *plan.Flow) string { return f.Name })
	for i := range c.plan.Flows {
		f := &c.plan.Flows[i]
		spec, was := c.flows[f.Name], before[f.Name]
		if was == nil {
			continue
		}
		if len(was.Streams) > 0 && !asked(spec, was.Streams[0]) {
			continue
		}
		if len(was.Streams) > 0 && len(f.Streams) > 0 && was.Streams[0] != f.Streams[0] {
			c.report(Stability, "the stream of flow %q changed", f.Name)
		}
		if outdated[f.Name] {
			continue
		}
		if !sameWindows(was, f) && !c.flowAffected(old, spec, was) {
			c.report(Stability, "flow %q was not affected, but its state, priority, route or offsets changed", f.Name)
		}
		c.checkTalkerStays(spec, was, f)
	}
}

// flowAffected reports whether a fault, a move or an edit of its endpoints
// allows a flow to change.
func (c *checker) flowAffected(old *checker, spec *model.Flow, was *plan.Flow) bool {
	moved := func(endpoint string) bool { return c.hosts[endpoint] != old.hosts[endpoint] }
	if was.State == plan.Stopped || len(was.Unserved) > 0 || was.Reason != "" ||
		moved(spec.Source) || slices.ContainsFunc(spec.Destinations, moved) {
		return true
	}
	old.violations = nil
	old.checkRoutes(spec, was)
	return len(old.violations) > 0
}

func sameWindows(a, b *plan.Flow) bool {
	hops := func(f *plan.Flow) map[plan.Hop]bool {
		set := map[plan.Hop]bool{}
		for _, route := range f.Routes {
			for _, h := range route.Hops {
				set[h] = true
			}
		}
		return set
	}
	before, after := hops(a), hops(b)
	return a.State == b.State && maps.Equal(before, after) && (len(after) == 0 || optional.Equal(a.Priority, b.Priority))
}

// checkTalkerStays checks that a device that is set up by hand keeps its first
// offset and priority, whatever happens to the rest of the route.
func (c *checker) checkTalkerStays(spec *model.Flow, was, f *plan.Flow) {
	talker := c.endSystems[c.locate(spec.Source)]
	if talker == nil || !talker.Unmanaged {
		return
	}
	offsets, priority := firstOffsets(was, talker.Name), was.Priority
	if t := was.Talker; t != nil && t.EndSystem == talker.Name {
		usable := released(spec, t.OffsetNs) && t.OffsetNs%int64(c.net.Timing.Granularity) == 0
		if !usable || c.qbv() && !c.scheduled(t.Priority) {
			return
		}
		offsets, priority = []int64{t.OffsetNs}, t.Priority
	}
	if len(offsets) == 0 {
		return
	}
	for _, offset := range firstOffsets(f, talker.Name) {
		if !slices.Contains(offsets, offset) || c.qbv() && !optional.Equal(priority, f.Priority) {
			c.report(Stability, "flow %q must keep its first offset and priority, since %s is not managed", f.Name, talker.Name)
		}
	}
}
