package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// keepsTalker reports whether a device that is set up by hand keeps each
// replica's first offset and priority, whatever happens to the rest of the route.
func (c *checker) keepsTalker(spec *flowSpec, was, f *plan.Flow) bool {
	talker := c.entities[c.places[spec.source]].endSystem
	if talker == nil || !talker.Unmanaged || spec.Class != model.TT || was.State == plan.Routed {
		return true
	}
	silent := was.ReplicaTalkers
	if was.Talker != nil {
		silent = append(slices.Clip(silent), *was.Talker)
	}
	for replica := range spec.Redundancy {
		offsets, priority := firstOffsets(replicaHops(was, replica), talker.Name), was.Priority
		for _, t := range silent {
			usable := released(spec, t.OffsetNs) && t.OffsetNs%int64(c.net.Timing.Granularity) == 0 && (!c.qbv || c.scheduled(t.Priority))
			if t.Replica == replica && t.EndSystem == talker.Name && usable {
				offsets, priority = []int64{t.OffsetNs}, t.Priority
			}
		}
		for _, offset := range firstOffsets(replicaHops(f, replica), talker.Name) {
			if len(offsets) > 0 && (!slices.Contains(offsets, offset) || c.qbv && !optional.Equal(priority, f.Priority)) {
				return false
			}
		}
	}
	return true
}

// firstOffsets returns the offsets at which a replica leaves an end system.
func firstOffsets(hops []plan.Hop, endSystem string) (offsets []int64) {
	for _, h := range hops {
		if h.From == endSystem {
			offsets = append(offsets, h.OffsetNs)
		}
	}
	return offsets
}
