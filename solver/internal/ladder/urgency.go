package ladder

import (
	"cmp"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// moreUrgent orders flows: by criticality, then those that were running, then
// the least free to move.
func (s *step) moreUrgent(a, b topo.FlowID) int {
	if order := s.moreCritical(a, b); order != 0 {
		return order
	}
	if order := falseFirst(!s.past[a].ran, !s.past[b].ran); order != 0 {
		return order
	}
	return s.lessFree(a, b)
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

func (s *step) moreCritical(a, b topo.FlowID) int {
	return cmp.Compare(s.net.Flows[b].Criticality, s.net.Flows[a].Criticality)
}

func (s *step) lessFree(a, b topo.FlowID) int {
	x, y := &s.net.Flows[a], &s.net.Flows[b]
	// cmp.Or would work all of these out, in the planner's most frequent comparison.
	switch slackX, slackY := x.Latest-x.Earliest, y.Latest-y.Earliest; {
	case x.Scheduled() != y.Scheduled():
		return falseFirst(!x.Scheduled(), !y.Scheduled())
	case slackX != slackY:
		return cmp.Compare(slackX, slackY)
	case x.Bulk != y.Bulk:
		return cmp.Compare(y.Bulk, x.Bulk)
	}
	return cmp.Compare(a, b)
}

// lighter orders flows by the share of link time that they take.
func (s *step) lighter(a, b topo.FlowID) int {
	x, y := &s.net.Flows[a], &s.net.Flows[b]
	return cmp.Or(cmp.Compare(float64(x.Bulk)/float64(x.Period), float64(y.Bulk)/float64(y.Period)), cmp.Compare(a, b))
}
