package ladder

import (
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// elastic keeps an application in its cluster, by stretching the periods of
// less critical ones there, or else by moving those out.
type elastic struct{}

func (elastic) choices(s *step, m *mover) []choice {
	return s.roomsAmong(m, claim{below: s.net.Apps[m.app].Criticality}, s.clusterOf(m))
}

// requests adds nothing: within a cluster, flows follow as under local.
func (elastic) requests(*step, window.Request) []window.Request { return nil }

func (s *step) isElastic(app topo.AppID) bool {
	return s.net.Apps[app].Longest > s.net.Apps[app].Period
}

// compress gives some applications on a core the shortest periods at which they
// fit, up to the longest given. They must fit at those.
func (s *step) compress(seat tables.Seat, soft []topo.AppID, longest func(topo.AppID) time.Duration) {
	var springs []capacity.Spring
	for _, id := range soft {
		app := &s.net.Apps[id]
		springs = append(springs, capacity.Spring{
			Task: capacity.Task{WCET: app.WCET, Period: app.Period}, Longest: longest(id), Elasticity: optional.Or(app.Elasticity, 1),
		})
	}
	rigid := without(s.neighbours(seat, topo.None), soft)
	periods, _ := capacity.Compress(s.tasks(rigid, s.tables.Period), springs)
	for i, id := range soft {
		s.tables.Stretch(id, periods[i])
	}
}

// relax shortens the periods on a core that has room to spare.
func (s *step) relax(seat tables.Seat) {
	tenants := s.neighbours(seat, topo.None)
	soft := only(tenants, s.tables.Compressed)
	// Rounding alone leaves less than a nanosecond of each period.
	shorter := func(id topo.AppID) time.Duration { return max(s.tables.Period(id)-1, s.net.Apps[id].Period) }
	if len(soft) > 0 && capacity.Fits(s.tasks(tenants, shorter)) {
		s.compress(seat, soft, s.tables.Period)
	}
}

func (s *step) relaxAll() {
	done := map[tables.Seat]bool{}
	for _, m := range s.compressedApps() {
		if !done[m.origin] {
			done[m.origin] = true
			s.relax(m.origin)
		}
	}
}

func (s *step) compressedApps() (movers []mover) {
	for id := range topo.AppID(len(s.net.Apps)) {
		if s.tables.Compressed(id) {
			movers = append(movers, mover{app: id, origin: s.tables.Seat(id)})
		}
	}
	return movers
}

// givePeriodsBack moves compressed applications to cores where they can run at
// their own periods, if their flows lose nothing by it. One that has just moved
// is left to the next step.
func (s *step) givePeriodsBack() {
	s.relaxAll()
	for _, m := range s.inTurn(s.compressedApps()) {
		if !s.tables.Compressed(m.app) || s.turns[m.app] == taken && s.hasMoved(m.app) {
			continue
		}
		for c := range s.climbing(&m, gentle()) {
			start := s.tables.Mark()
			if s.migrate(&m, c) {
				s.reopen(s.net.Apps[m.app].Flows...)
				s.relax(m.origin)
				break
			}
			s.tables.Rollback(start)
		}
	}
}

func (s *step) hasMoved(app topo.AppID) bool {
	return slices.ContainsFunc(s.movers, func(m mover) bool { return m.app == app && (m.wasStopped || m.origin != s.tables.Seat(app)) })
}

// migrate moves an application and its flows, and reports whether none is worse off.
func (s *step) migrate(m *mover, c choice) bool {
	flows := slices.SortedFunc(slices.Values(s.net.Apps[m.app].Flows), s.moreUrgent)
	bookings, served := make([]*tables.Booking, len(flows)), make([]int, len(flows))
	for i, id := range flows {
		bookings[i], served[i] = s.tables.Booking(id), s.demand(id).served
	}
	if s.tables.Move(m.app, c.seat); c.seat.Node == m.origin.Node {
		return true
	}
	if s.cutOff(m.app) {
		return false
	}
	for i, id := range flows {
		s.fit(id, c.rungs, s.net.Flows[id].Spec.Redundancy)
		if s.demand(id).served < served[i] || bookings[i].Stop == nil && (s.tables.Booking(id).Stop != nil || len(s.setback(id, bookings[i])) > 0) {
			return false
		}
		// A flow that had no hops must not come out short, either.
		if bookings[i].Stop == nil && len(bookings[i].Hops) == 0 && s.tables.Booking(id).Short != nil {
			return false
		}
	}
	return true
}
