package ladder

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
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
	flows := slices.DeleteFunc(slices.Clone(s.open), func(id topo.FlowID) bool {
		b := s.tables.Booking(id)
		return b == s.past[id].resumed || b.Stop != nil && !s.contends(id)
	})
	booked := func(id topo.FlowID) bool { return len(s.tables.Booking(id).Hops) > 0 }
	if !slices.ContainsFunc(flows, booked) {
		return
	}

	// failures holds, for each flow, how often it has been crowded out.
	failures := map[topo.FlowID]int{}
	count := func() (failed bool) {
		for _, id := range flows {
			if s.contends(id) {
				failures[id]++
				failed = true
			}
		}
		return failed
	}
	if !count() {
		return
	}

	best := s.lossOf(flows)
	rounds := min(max(roundEffort/len(flows), minRounds), maxRounds)
	for round := 0; round < rounds && s.ctx.Err() == nil; round++ {
		start := s.tables.Mark()
		for _, id := range flows {
			s.tables.Book(id, nil)
		}
		slices.SortFunc(flows, s.order(round, failures))
		// Keeping old times is a preference, which gives way to keeping flows.
		rungs := strategies()
		if round >= rounds/2 && round > 1 {
			rungs = nil
		}
		s.placeFlows(flows, rungs)

		if !count() {
			return
		}
		if l := s.lossOf(flows); l.less(best) {
			best = l
		} else {
			s.tables.Rollback(start)
		}
	}
}

// contends reports whether a flow is stopped, and might run if others were not
// in its way.
func (s *step) contends(id topo.FlowID) bool {
	stop := s.tables.Booking(id).Stop
	return stop != nil && slices.Contains([]plan.Reason{
		plan.SlotNotFound, plan.LinkFull, plan.PeriodConflict, plan.CycleTooLong, plan.GateListFull,
	}, stop.Reason)
}

// order returns a round's order. Most rounds let the flows that have failed
// most go first within their criticality.
func (s *step) order(round int, failures map[topo.FlowID]int) func(a, b topo.FlowID) int {
	return func(a, b topo.FlowID) int {
		critical, failed := s.moreCritical(a, b), cmp.Compare(failures[b], failures[a])
		switch round {
		case 1:
			// One heavy flow may be keeping several light ones out.
			x, y := &s.net.Flows[a], &s.net.Flows[b]
			return cmp.Or(critical, cmp.Compare(float64(bulk(x))/float64(x.Period), float64(bulk(y))/float64(y.Period)), cmp.Compare(a, b))
		case 2:
			// Packing is best without regard to criticality, if everything fits.
			return s.lessFree(a, b)
		}
		return cmp.Or(critical, failed, s.lessFree(a, b))
	}
}
