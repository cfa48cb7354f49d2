package ladder

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// scope is what an ILP method is to place, once window has taken a step.
type scope struct {
	// movers and flows have places, and must get some again.
	movers []mover
	flows  []topo.FlowID
	wishes []wish
}

// maxMovable bounds the flows that are placed anew for a wish's sake. With more,
// the solver would only use up the time limit.
const maxMovable = 64

// empty reports whether the scope moves nothing that has a place.
func (c scope) empty() bool { return len(c.movers)+len(c.flows) == 0 }

// movable returns what may be placed anew to grant a wish.
func (s *step) movable(from *plan.Plan) scope {
	if part := s.globalPart(from); len(part.flows) <= maxMovable {
		return part
	}
	return scope{}
}

// wish is something that window found no place for: a flow or, unless it is None,
// an application.
type wish struct {
	flow topo.FlowID
	app  topo.AppID
}

// wishes lists what a better search might still place, most critical first.
func (s *step) wishes() (wishes []wish) {
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated && s.mayChooseHost(&m) && s.homeless(&m).Reason == plan.HostNotFound {
			wishes = append(wishes, wish{topo.None, m.app})
		}
	}
	for _, id := range s.open {
		if s.lacksWindows(id) && s.posable(id) {
			wishes = append(wishes, wish{id, topo.None})
		}
	}
	criticality := func(w wish) int {
		if w.app != topo.None {
			return s.net.Apps[w.app].Criticality
		}
		return s.net.Flows[w.flow].Criticality
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return criticality(b) - criticality(a) })
	return wishes
}

func (s *step) isStopped(w wish) bool {
	return w.app != topo.None || s.tables.Booking(w.flow).Stop != nil
}

// isOld reports whether a wish was one before this step.
func (s *step) isOld(w wish) bool {
	if w.app == topo.None {
		return s.past[w.flow].waiting
	}
	return slices.ContainsFunc(s.movers, func(m mover) bool { return m.app == w.app && m.wasStopped })
}

// lacksWindows reports whether other flows may be what keeps a TT flow from them.
func (s *step) lacksWindows(id topo.FlowID) bool {
	b := s.tables.Booking(id)
	why := cmp.Or(b.Stop, b.NoWindows)
	// A deadline that is too short from one host may do from another.
	moved := why != nil && why.Reason == plan.DeadlineTooShort && slices.ContainsFunc(s.movers, func(m mover) bool { return s.touches(id, m.app) && s.hasMoved(m.app) })
	return s.net.Flows[id].Spec.Class == model.TT && why != nil && (contested(why.Reason) || moved) && s.demand(id).served > 0
}

// posable reports whether an ILP method may have a flow. One with a silent replica
// holds a window that is in no table.
func (s *step) posable(id topo.FlowID) bool {
	return s.net.Flows[id].Spec.Redundancy == 1 || len(s.silent(id)) == 0
}

func (s *step) scheduled(id topo.FlowID) bool {
	b := s.tables.Booking(id)
	return b.Stop == nil && !b.Routed
}

func (s *step) touches(id topo.FlowID, app topo.AppID) bool {
	return slices.Contains(s.net.Apps[app].Flows, id)
}

// mayChooseHost reports whether an ILP method may pick a mover's host. What
// replicas may share depends on the hosts, so theirs are settled first.
func (s *step) mayChooseHost(m *mover) bool {
	return !m.seated && !m.ousted && !slices.ContainsFunc(s.net.Apps[m.app].Flows, func(id topo.FlowID) bool { return s.net.Flows[id].Spec.Redundancy > 1 })
}

// globalPart returns what window has placed that Local and Elastic could not.
func (s *step) globalPart(from *plan.Plan) (part scope) {
	for _, m := range s.movers {
		if s.mayChooseHost(&m) && s.needsGlobal(&m) {
			part.movers = append(part.movers, m)
		}
	}
	before := applicationsOf(from)
	// Milder strategies account for the flows of an application that they moved.
	milder := func(id topo.FlowID) bool {
		return slices.ContainsFunc(append([]topo.Endpoint{s.net.Flows[id].Source}, s.net.Flows[id].Listeners...), func(e topo.Endpoint) bool {
			was, node := before.find(int(e.App), e.Name), s.locate(e)
			moved := was != nil && node != topo.None && was.EndSystem != s.net.Nodes[node].Name
			return moved && (s.keepsTrunks(id) || slices.ContainsFunc(s.ousted, func(o ousting) bool { return o.app == e.App && !o.degraded }))
		})
	}
	for _, id := range s.open {
		follows := slices.ContainsFunc(part.movers, func(m mover) bool { return s.touches(id, m.app) })
		if s.scheduled(id) && s.posable(id) && (follows || s.rebooked(id) && !milder(id)) {
			part.flows = append(part.flows, id)
		}
	}
	return part
}

// needsGlobal reports whether a mover has left its cluster, or has stayed in it at
// some cost to its flows. One for which room was made stays in that room.
func (s *step) needsGlobal(m *mover) bool {
	seat := s.tables.Seat(m.app)
	if seat == tables.Unseated || seat.Node == m.origin.Node || s.net.Nodes[seat.Node].Unmanaged {
		return false
	}
	near := s.clusterOf(m)(seat.Node)
	madeRoom := slices.ContainsFunc(s.ousted, func(o ousting) bool { return near || o.degraded })
	if madeRoom || slices.ContainsFunc(s.tables.Tenants(seat.Node), s.tables.Compressed) {
		return false
	}
	return !near || slices.ContainsFunc(s.net.Apps[m.app].Flows, func(id topo.FlowID) bool {
		was := s.past[id].was
		return was != nil && !was.Routed && (s.lacksWindows(id) || s.scheduled(id) && !s.keepsTrunks(id))
	})
}

// keepsTrunks reports whether a flow has just the windows between switches that it had.
func (s *step) keepsTrunks(id topo.FlowID) bool {
	was, now := s.past[id].was, s.tables.Booking(id)
	if was == nil || was.Routed != now.Routed {
		return false
	}
	trunk := func(l *topo.Link) bool { return l.Trunk }
	before, after := s.hopsWhere(was.Hops, trunk), s.hopsWhere(now.Hops, trunk)
	return len(before) == len(after) && len(among(before, after)) == len(before)
}

// among returns the hops that others has too, at the same offsets.
func among(hops, others []tables.Hop) []tables.Hop {
	return only(hops, func(h tables.Hop) bool {
		return slices.ContainsFunc(others, func(o tables.Hop) bool { return o.Link == h.Link && o.Offset == h.Offset })
	})
}
