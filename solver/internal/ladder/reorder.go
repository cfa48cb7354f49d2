package ladder

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Rounds of reordering: as many as roundEffort placements allow, within bounds.
const (
	minRounds   = 3
	maxRounds   = 12
	roundEffort = 2400
)

// reorderFlows is tried when flows were crowded out. It places the flows of
// this step again in other orders, and keeps the outcome that loses least.
func (s *step) reorderFlows() {
	if !slices.ContainsFunc(s.open, s.contends) || !slices.ContainsFunc(s.open, s.rebooked) {
		return
	}
	// failures holds, for each flow, how often it has been crowded out.
	failures := map[topo.FlowID]int{}
	count := func() (failed bool) {
		for _, id := range s.open {
			if s.contends(id) {
				failures[id]++
				failed = true
			}
		}
		return failed
	}
	count()

	best, rounds := s.lossOf(s.open), maxRounds
	for round := 0; round < rounds && s.ctx.Err() == nil; round++ {
		start := s.tables.Mark()
		flows := only(s.open, func(id topo.FlowID) bool { return s.rebooked(id) || s.contends(id) })
		rounds = min(max(roundEffort/max(1, len(flows)), minRounds), rounds)
		for _, id := range flows {
			s.tables.Book(id, nil)
		}
		for _, id := range flows {
			s.tables.Book(id, s.intact(s.past[id].resumed, s.demand(id)))
		}
		slices.SortFunc(flows, s.order(round, failures))
		// Keeping old times is a preference, which gives way to keeping flows.
		rungs := strategies()
		if round >= rounds/2 && round > 1 {
			rungs = nil
		}
		s.placeInOrder(flows, rungs, round%2 == 1)

		failed := count()
		if l := s.lossOf(s.open); l.less(best) {
			best = l
		} else {
			s.tables.Rollback(start)
		}
		if !failed {
			return
		}
	}
}

// placeInOrder places flows. With sparesLast, all of one criticality get a
// first replica before any gets a second.
func (s *step) placeInOrder(flows []topo.FlowID, rungs []strategy, sparesLast bool) {
	var unfinished []topo.FlowID
	for i, id := range flows {
		if sparesLast && s.net.Flows[id].Spec.Redundancy > 1 {
			s.fit(id, rungs, 1)
			unfinished = append(unfinished, id)
		} else {
			s.place(id, rungs)
		}
		if i+1 == len(flows) || s.moreCritical(id, flows[i+1]) != 0 {
			s.placeFlows(unfinished, rungs)
			unfinished = nil
		}
	}
}

// rebooked reports whether a flow has hops that it did not have when the step began.
func (s *step) rebooked(id topo.FlowID) bool {
	return !s.past[id].resumed.Holds(s.tables.Booking(id))
}

// contends reports whether a flow is stopped or has less than it asks for, and
// might do better if others were not in its way.
func (s *step) contends(id topo.FlowID) bool {
	b := s.tables.Booking(id)
	if why := cmp.Or(b.Stop, b.NoWindows); why != nil && contested(why.Reason) {
		return true
	}
	return b.Short != nil && len(b.Short.Tried) > 0
}

// order returns a round's order. Most rounds let the flows that have failed
// most go first within their criticality.
func (s *step) order(round int, failures map[topo.FlowID]int) func(a, b topo.FlowID) int {
	return func(a, b topo.FlowID) int {
		switch round {
		case 1:
			// One heavy flow may be keeping several light ones out.
			return cmp.Or(s.moreCritical(a, b), s.lighter(a, b))
		case 2:
			// Packing is best without regard to criticality, if everything fits.
			return s.lessFree(a, b)
		}
		return cmp.Or(s.moreCritical(a, b), cmp.Compare(failures[b], failures[a]), s.lessFree(a, b))
	}
}
