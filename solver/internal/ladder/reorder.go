package ladder

import (
	"cmp"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// Rounds of reordering: as many as roundPlacements allow, within bounds.
	minRounds       = 3
	maxRounds       = 12
	roundPlacements = 2400
	// maxReorderEffort, as the placer counts it, breaks them off.
	maxReorderEffort = 4_000_000
	// lightFirst is the round that places the lightest flows first.
	lightFirst = 1
	// With more than overload flows crowded out, no order will fit them all.
	overload = 100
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

	best, round, rounds, end := s.lossOf(s.open), 0, maxRounds, s.placer.Effort()+maxReorderEffort
	if len(failures) > overload {
		// The one order that matters then is worth a whole pass.
		round, rounds, end = lightFirst, lightFirst+1, math.MaxInt64
	}
	for ; round < rounds && s.ctx.Err() == nil; round++ {
		start := s.tables.Mark()
		flows := only(s.open, func(id topo.FlowID) bool { return s.rebooked(id) || s.contends(id) })
		if len(flows) > roundPlacements && len(failures) <= overload {
			flows = s.nearContenders(flows)
		}
		rounds = min(max(roundPlacements/max(1, len(flows)), minRounds), rounds)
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
		if !s.placeInOrder(flows, rungs, round%2 == 1, end) {
			s.tables.Rollback(start)
			return
		}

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

// nearContenders returns those of the flows that contend, or that have a hop on the
// link most in the way of one.
func (s *step) nearContenders(flows []topo.FlowID) []topo.FlowID {
	blamed := map[topo.LinkID]bool{}
	for _, id := range flows {
		b := s.tables.Booking(id)
		if why := cmp.Or(b.Stop, b.NoWindows, b.Short); why != nil {
			blamed[why.Blamed] = true
		}
	}
	return only(flows, func(id topo.FlowID) bool {
		return s.contends(id) || slices.ContainsFunc(s.tables.Booking(id).Hops, func(h tables.Hop) bool { return blamed[h.Link] })
	})
}

// placeInOrder places flows. With sparesLast, all of one criticality get a
// first replica before any gets a second. It gives up once the effort reaches end.
func (s *step) placeInOrder(flows []topo.FlowID, rungs []strategy, sparesLast bool, end int64) (finished bool) {
	var unfinished []topo.FlowID
	for i, id := range flows {
		if s.placer.Effort() > end {
			return false
		}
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
	return true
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
		case lightFirst:
			// One heavy flow may be keeping several light ones out.
			return cmp.Or(s.moreCritical(a, b), s.lighter(a, b))
		case 2:
			// Packing is best without regard to criticality, if everything fits.
			return s.lessFree(a, b)
		}
		return cmp.Or(s.moreCritical(a, b), cmp.Compare(failures[b], failures[a]), s.lessFree(a, b))
	}
}
