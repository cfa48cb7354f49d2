package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// compareFlows returns the flows that differ, and the others that have a silent talker.
// The lists are aligned if they have the same names in the same order.
func compareFlows(before, after []plan.Flow) (changed, silent []flowID, aligned bool) {
	if len(before) != len(after) {
		return nil, nil, false
	}
	for i := range after {
		switch was, f := &before[i], &after[i]; {
		case was.Name != f.Name:
			return nil, nil, false
		case !sameFlow(was, f):
			changed = append(changed, flowID(i))
		case f.Talker != nil || len(f.ReplicaTalkers) > 0:
			silent = append(silent, flowID(i))
		}
	}
	return changed, silent, true
}

func sameFlow(a, b *plan.Flow) bool {
	return sameHops(a, b) && a.Class == b.Class && a.Reason == b.Reason && a.Message == b.Message &&
		a.LatencyNs == b.LatencyNs && optional.Equal(a.SkewNs, b.SkewNs) &&
		a.PeriodNs == b.PeriodNs && a.FrameBytes == b.FrameBytes && a.FramesPerPeriod == b.FramesPerPeriod &&
		same.Items(a.Streams, b.Streams) && same.Items(a.Unserved, b.Unserved) &&
		(a.Talker == b.Talker || a.Talker != nil && b.Talker != nil && sameTalker(*a.Talker, *b.Talker)) &&
		slices.EqualFunc(a.ReplicaTalkers, b.ReplicaTalkers, sameTalker)
}

func sameTalker(a, b plan.Talker) bool {
	return a.EndSystem == b.EndSystem && a.OffsetNs == b.OffsetNs && optional.Equal(a.Priority, b.Priority) && a.Replica == b.Replica
}

// sameGates compares two ports, either of which may be nil, by their gate lists.
func sameGates(a, b *plan.Port) bool {
	return a == b || a != nil && b != nil && a.CycleNs == b.CycleNs && same.Items(a.Gates, b.Gates)
}

func sameShaper(a, b plan.Shaper) bool {
	return a.Node == b.Node && a.Peer == b.Peer && optional.Equal(a.Priority, b.Priority) &&
		a.ReservedBps == b.ReservedBps && a.IdleSlopeBps == b.IdleSlopeBps
}
