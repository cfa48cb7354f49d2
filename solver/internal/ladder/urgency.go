package ladder

import (
	"cmp"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// moreUrgent orders flows: by criticality, then those that were running, then
// the least free to move.
func (s *step) moreUrgent(a, b topo.FlowID) int {
	return cmp.Or(s.moreCritical(a, b), falseFirst(!s.past[a].ran, !s.past[b].ran), s.lessFree(a, b))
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
	return cmp.Or(falseFirst(x.Spec.Class != model.TT, y.Spec.Class != model.TT), cmp.Compare(x.Latest-x.Earliest, y.Latest-y.Earliest), cmp.Compare(bulk(y), bulk(x)), cmp.Compare(a, b))
}

// lighter orders flows by the share of link time that they take.
func (s *step) lighter(a, b topo.FlowID) int {
	x, y := &s.net.Flows[a], &s.net.Flows[b]
	return cmp.Or(cmp.Compare(float64(bulk(x))/float64(x.Period), float64(bulk(y))/float64(y.Period)), cmp.Compare(a, b))
}

// bulk is a rough measure of the link time that a flow takes in one period.
func bulk(f *topo.Flow) int64 {
	return f.WireBits * int64(f.Spec.FramesPerPeriod) * int64(1+len(f.Listeners))
}
