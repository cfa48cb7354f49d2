package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// edited reports whether the flow was planned for another period or size.
func edited(spec *flowSpec, f *plan.Flow) bool {
	return f.PeriodNs != 0 && (f.PeriodNs != int64(spec.Period) || f.FrameBytes != spec.FrameBytes || f.FramesPerPeriod != spec.FramesPerPeriod)
}

// outdatedFlows marks the flows of a previous plan whose times or reservations
// an edit has made invalid. Faults play no part.
func (c *checker) outdatedFlows() []bool {
	outdated := make([]bool, len(c.plan.Flows))
	c.loads = c.collect(c.allFlows(), func(c *checker, f flow) {
		switch {
		case f.spec == nil:
		case edited(f.spec, f.Flow):
			outdated[f.id] = true
		case f.State != plan.Stopped:
			outdated[f.id] = c.objects(func() { c.checkCarriage(f) })
		}
	})

	for l := range c.linkCount() {
		if windows := c.loads[l].windows; len(windows) > 0 {
			c.markClashes(&c.links[l], windows, outdated)
		}
	}
	a := c.analyse()
	for _, l := range a.routed {
		if c.overbooked(l) {
			for _, p := range c.loads[l].passages {
				outdated[p.flow] = outdated[p.flow] || p.class != model.BE
			}
		}
	}
	for f, bound := range a.bounds() {
		outdated[f] = outdated[f] || bound > 0 && late(c.specs[f], bound)
	}
	return outdated
}

// markClashes marks the flows on a port whose windows or queue stays overlap, or
// no longer make a gate list: a gap is too short for an entry, or the list or
// its cycle is too long.
func (c *checker) markClashes(l *link, windows []window, outdated []bool) {
	plain := c.plainTimeline(windows)
	if plain == nil {
		stays := c.queueStays(windows)
		for _, set := range append(stays[:], windows) {
			for hit := range overlaps(set) {
				outdated[hit.a.flow], outdated[hit.b.flow] = true, true
			}
		}
	}
	if !c.qbv {
		return
	}
	if plain == nil || !plain.roomy(l.minGate) {
		markShortGaps(l, windows, outdated)
	}
	crowded := c.crowded(l, windows)
	for _, w := range windows {
		before := w.phase
		after := w.period - before - w.length
		if crowded || 0 < before && before < l.minGate || 0 < after && after < l.minGate {
			outdated[w.flow] = true
		}
	}
}

// markShortGaps marks the flows whose windows come too close for an entry between
// them, and do not touch.
func markShortGaps(l *link, windows []window, outdated []bool) {
	padded := slices.Clone(windows)
	for i := range padded {
		padded[i].length += l.minGate
	}
	for hit := range overlaps(padded) {
		if hit.d != hit.a.length-l.minGate {
			outdated[hit.a.flow], outdated[hit.b.flow] = true, true
		}
	}
}

// crowded reports whether the windows pass maxCycle or maxGateEntries, with
// entries counted as docs/rules.md says.
func (c *checker) crowded(l *link, windows []window) bool {
	cycle := int64(1)
	for _, w := range windows {
		var ok bool
		if cycle, ok = lcm(cycle, w.period, int64(c.net.Timing.MaxCycle)); !ok {
			return true
		}
	}
	var repetitions int64
	for _, w := range windows {
		repetitions += cycle / w.period
	}
	room := int64(l.maxGateEntries) - repetitions
	if c.net.Timing.GuardBand > 0 {
		room -= repetitions
	}
	// Gaps need counting only if there is room for some, and not for all there may be.
	return room < 0 || room <= repetitions && gaps(windows, cycle) > room
}

// gaps counts the times between windows in one cycle. One across its edge counts twice.
func gaps(windows []window, cycle int64) (count int64) {
	var free int64
	for _, w := range unroll(windows, cycle) {
		if w.phase != free {
			count++
		}
		free = w.phase + w.length
	}
	if free != cycle {
		count++
	}
	return count
}
