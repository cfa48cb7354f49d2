package verify

import "github.com/timetable-tsn/timetable/solver/plan"

// checkPorts checks rules 5, 7 and 8 on some links, and that the plan lists the
// right ports. A port's rules are checked in one visit, and reported rule by rule.
func (c *checker) checkPorts(links []linkID) {
	gateErrors := make([]error, len(c.links))
	shares := divide(c, links, func(l linkID) int { return len(c.loads[l].windows) })
	together(shares, func(_ int, s share[linkID]) {
		for _, l := range s.items {
			windows := c.loads[l].windows
			plain := s.plainTimeline(windows)
			if plain == nil && len(windows) > 0 {
				s.checkOverlaps(l)
			}
			if port := c.ports[l]; port != nil && c.qbv {
				gateErrors[l] = s.checkGateList(port, &c.links[l], windows, plain)
			}
		}
	})

	if !c.qbv {
		if len(c.plan.Ports) > 0 {
			c.report(Gates, "the plan has ports, which exist under Qbv only")
		}
		return
	}
	for i, l := range c.portLinks {
		switch p := &c.plan.Ports[i]; {
		case l == noLink || c.ports[l] != p:
			c.report(Gates, "port %q -> %q does not exist, or is listed twice", p.Node, p.Peer)
		case p.Interface != "" && p.Interface != c.links[l].iface:
			c.report(Gates, "port %s is not interface %q", c.linkName(l), p.Interface)
		case gateErrors[l] != nil:
			c.report(Gates, "port %s: %v", c.linkName(l), gateErrors[l])
		}
	}
	for l := range c.linkCount() {
		if len(c.loads[l].windows) > 0 && c.ports[l] == nil {
			c.report(Gates, "port %s carries windows, and has no gate list", c.linkName(l))
		}
	}
}

// findPorts matches the plan's ports with links.
func (s *survey) findPorts() {
	s.ports, s.portLinks = make([]*plan.Port, len(s.links)), make([]linkID, len(s.plan.Ports))
	for i := range s.plan.Ports {
		p := &s.plan.Ports[i]
		l := s.linkNamed(p.Node, p.Peer)
		if s.portLinks[i] = l; l != noLink && s.ports[l] == nil {
			s.ports[l] = p
		}
	}
}
