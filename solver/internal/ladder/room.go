package ladder

import (
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// The ways of making room that one claim offers: as many as roomEffort allows
// each mover, within bounds.
const (
	minRooms   = 4
	maxRooms   = 64
	roomEffort = 400
)

// claim says which applications a mover may disturb.
type claim struct {
	// Those less critical than below may be stretched or lose their seats.
	below int
	// newcomers have no claim to their cores yet, and may lose them too.
	newcomers bool
	// equals lets the mover stretch, with the affected ones of its criticality.
	equals bool
}

// room is one way to make a core take a mover.
type room struct {
	evicted []topo.AppID
	// lesser and equals stay, and stretch. If there are equals, the lesser ones
	// go to their longest periods first.
	lesser, equals []topo.AppID
	// degraded is set if that is more than Elastic may do.
	degraded bool
}

func (r *room) same(other *room) bool {
	return slices.Equal(r.evicted, other.evicted) && slices.Equal(r.lesser, other.lesser) && slices.Equal(r.equals, other.equals)
}

// roomsAmong lists the ways to make room on the end systems that pass the
// filter. Those that evict least come first, and then the nearest.
func (s *step) roomsAmong(m *mover, c claim, filter func(topo.NodeID) bool) (choices []choice) {
	if s.ctx.Err() != nil || c.below <= s.leastApp && !c.equals && (!c.newcomers || !slices.Contains(s.newcomer, true)) {
		return nil
	}
	found := map[topo.NodeID][]choice{}
	offers := func(node topo.NodeID) bool {
		if filter(node) {
			s.inspections++
			found[node] = s.roomsOn(node, m, c)
		}
		return len(found[node]) > 0
	}
	if m.origin.Node != topo.None && !m.seated && offers(m.origin.Node) {
		choices = found[m.origin.Node]
	}
	for _, node := range s.rankHosts(m, offers) {
		choices = append(choices, found[node]...)
	}

	for i := range choices {
		for _, id := range choices[i].room.evicted {
			choices[i].loss = append(choices[i].loss, s.costOfStopping(id)...)
		}
		choices[i].loss.sorted()
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return slices.Compare(a.loss, b.loss) })
	return choices[:min(len(choices), s.roomLimit())]
}

func (s *step) roomLimit() int { return min(max(roomEffort/len(s.movers), minRooms), maxRooms) }

func (s *step) roomsOn(node topo.NodeID, m *mover, c claim) (choices []choice) {
	app := &s.net.Apps[m.app]
	if !s.suits(node, m) {
		return nil
	}
	lesser := func(id topo.AppID) bool { return s.net.Apps[id].Criticality < c.below }
	// An application has one turn in a step, so that the search ends.
	evictable := func(id topo.AppID) bool {
		return s.turns[id] != taken && (lesser(id) || c.newcomers && s.newcomer[id])
	}
	equal := func(id topo.AppID) bool {
		return c.equals && (s.affected(id) || lesser(id)) && s.isElastic(id) && s.net.Apps[id].Criticality == app.Criticality
	}
	soft := func(id topo.AppID) bool { return lesser(id) && s.isElastic(id) && id != m.app && !equal(id) }
	longest := func(id topo.AppID) time.Duration {
		switch {
		case soft(id) || equal(id):
			return s.net.Apps[id].Longest
		case id == m.app:
			return app.Period
		}
		return s.tables.Period(id)
	}

	shunned := only(s.tables.Tenants(node), func(id topo.AppID) bool { return slices.Contains(app.Apart, id) })
	if slices.ContainsFunc(shunned, not(evictable)) {
		return nil
	}
	near := s.clusterOf(m)(node)
	for core, failed := range s.net.Nodes[node].CoreFailed {
		seat := tables.Seat{Node: node, Core: core}
		tenants := append(without(s.neighbours(seat, m.app), shunned), m.app)
		if failed || c.equals && !slices.ContainsFunc(tenants, equal) || len(shunned) == 0 && s.hasRoom(seat, m.app, app.Period) {
			continue
		}
		for _, gone := range s.leastSets(tenants, evictable, longest, s.roomLimit()) {
			staying := without(tenants, gone)
			fitsStretching := func(soft func(topo.AppID) bool) bool {
				return capacity.Fits(s.tasks(staying, func(id topo.AppID) time.Duration {
					if id == m.app {
						return app.Period
					} else if soft(id) {
						return longest(id)
					}
					return s.tables.Period(id)
				}))
			}
			// With room enough among the lesser ones, another claim has offered this.
			if c.equals && fitsStretching(soft) {
				continue
			}
			r := &room{evicted: slices.Concat(shunned, gone), equals: only(staying, equal)}
			if c.equals || !fitsStretching(func(topo.AppID) bool { return false }) {
				r.lesser = only(staying, soft)
			}
			choices = append(choices, choice{seat: seat, room: r})
			r.degraded = !near || slices.ContainsFunc(s.victims(r), func(id topo.AppID) bool { return s.net.Apps[id].Criticality >= app.Criticality })
		}
	}
	return choices
}

// affected reports whether an application may be stretched for one of its own
// criticality.
func (s *step) affected(app topo.AppID) bool {
	return s.turns[app] == taken || s.newcomer[app] || s.tables.Compressed(app)
}

// victims returns the applications that a room disturbs for the mover's sake.
func (s *step) victims(r *room) []topo.AppID {
	return slices.Concat(r.evicted, r.lesser, only(r.equals, not(s.affected)))
}
