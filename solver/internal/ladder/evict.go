package ladder

import (
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxChain bounds the evictions in a row among equals. In a full network they
// would otherwise go on through every application.
const maxChain = 2

// ousting is an application that was stretched or lost its seat for another's sake.
type ousting struct {
	app      topo.AppID
	degraded bool
}

// makeRoom evicts from the core where a mover has been seated. It returns the toll,
// and the cost of stopping each evicted application that no core has room for.
func (s *step) makeRoom(m *mover, r *room) (l loss) {
	s.madeRoom = true
	criticality := s.net.Apps[m.app].Criticality
	for _, id := range s.victims(r) {
		s.ousted = append(slices.Clip(s.ousted), ousting{id, r.degraded})
		if victim := s.net.Apps[id].Criticality; victim >= m.right && !s.newcomer[id] {
			l = l.with(overruled.of(victim))
		} else if r.degraded {
			l = l.with(displaced.of(s.net.Apps[id].Criticality))
		}
	}
	// Stretching a period that was whole is worse than stopping something lesser,
	// unless a more critical application has asked for it.
	whole := func(id topo.AppID) bool { return !s.tables.Compressed(id) && (id != m.app || !m.wasCompressed) }
	if m.right == criticality && slices.ContainsFunc(r.equals, whole) {
		l = l.with(slowed.of(criticality))
	} else if len(r.equals) > 0 {
		l = l.with(compressed.of(criticality))
	}
	s.toll = s.toll.with(l...)

	var evicted []mover
	for _, id := range r.evicted {
		evicted = append(evicted, s.evict(id, m))
	}
	for _, e := range evicted {
		if !s.hasFreeCore(&e, s.tables.Seat(m.app)) {
			l = l.with(s.costOfStopping(e.app)...)
		}
	}
	return l
}

// stretchFor finishes making room. Exact periods are costly, and no loss depends
// on them, so they are worked out only for a choice that is taken.
func (s *step) stretchFor(c choice) {
	r := c.room
	if r == nil || len(r.lesser)+len(r.equals) == 0 {
		return
	}
	longest, soft := func(id topo.AppID) time.Duration { return s.net.Apps[id].Longest }, r.lesser
	if len(r.equals) > 0 {
		for _, id := range r.lesser {
			s.tables.Stretch(id, longest(id))
		}
		soft = r.equals
	}
	s.compress(c.seat, soft, longest)
}

// evict takes an application's seat away, and gives it a turn to find another.
func (s *step) evict(app topo.AppID, by *mover) mover {
	m := mover{app: app, origin: s.tables.Seat(app), right: s.net.Apps[app].Criticality, ousted: true, chain: by.chain + 1}
	if m.chain <= maxChain {
		m.right = max(m.right, by.right)
	}
	if !s.newcomer[app] {
		m.last = s.net.Nodes[m.origin.Node].Name
	}
	same := func(other mover) bool { return other.app == app }
	if !slices.ContainsFunc(s.movers, same) {
		s.movers = append(s.movers, m)
	}
	s.waiting = s.inTurn(append(slices.DeleteFunc(slices.Clone(s.waiting), same), m))
	s.setTurn(app, pending)
	s.tables.Move(app, tables.Unseated)
	s.reopen(s.net.Apps[app].Flows...)
	return m
}
