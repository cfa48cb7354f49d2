package verify

import (
	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxTime keeps sums of a plan's times from overflowing.
const maxTime = 1 << 58

// window is one hop of one flow.
type window struct {
	flow     flowID
	priority uint8
	// phase is where in its period the window opens, and wait for how long before
	// that a frame may be in the queue.
	period, phase, length, wait int64
}

// checkTimes checks rules 2, 3, 4 and 6, and the part of rule 7 that concerns
// one flow. Hops on links that do not exist are passed over.
func (c *checker) checkTimes(f flow) {
	if f.PeriodNs != 0 && f.PeriodNs != int64(f.spec.Period) {
		c.report(Format, "flow %q was planned for a period of %d ns, and has %d ns", f.Name, f.PeriodNs, f.spec.Period)
	}
	var latency int64
	for _, r := range f.routes() {
		latency = max(latency, c.checkReplica(f, r))
	}
	if f.LatencyNs != latency {
		c.report(Deadline, "flow %q gives latencyNs %d, but its hops take %d", f.Name, f.LatencyNs, latency)
	}
	if f.SkewNs != nil {
		if skew := c.skew(f); *f.SkewNs != skew {
			c.report(Deadline, "flow %q gives skewNs %d, but its replicas arrive up to %d apart", f.Name, *f.SkewNs, skew)
		}
	}
	switch {
	case c.qbv && len(f.links) > 0 && !c.scheduled(f.Priority):
		c.report(Isolation, "flow %q needs one of the priorities %v", f.Name, c.net.ScheduledPriorities)
	case !c.qbv && f.Priority != nil:
		c.report(Isolation, "flow %q has a priority, which exists under Qbv only", f.Name)
	}
}

// span is the earliest and the latest of some times.
type span struct{ first, last int64 }

// skew returns the most time between two replicas' arrivals at one listener.
func (c *checker) skew(f flow) (skew int64) {
	if len(f.Routes) < 2 {
		return 0
	}
	arrivals := &c.scratch.arrivals
	arrivals.clear()
	for _, r := range f.routes() {
		for i, h := range r.hops {
			to, arrival := c.ids[h.To], h.OffsetNs+h.LengthNs
			if !c.isEndSystem(to) {
				continue
			}
			if l := r.links[i]; l != noLink {
				arrival += c.links[l].propagation
			}
			s := span{arrival, arrival}
			if before := arrivals.get(to); arrivals.has(to) {
				s = span{min(before.first, arrival), max(before.last, arrival)}
			}
			arrivals.set(to, s)
			skew = max(skew, s.last-s.first)
		}
	}
	return skew
}

// checkReplica returns the replica's latency.
func (c *checker) checkReplica(f flow, r route) (latency int64) {
	spec, timing := f.spec, &c.net.Timing
	wireBits, period, priority := c.wireBits(spec.FrameBytes), int64(spec.Period), uint8(optional.Or(f.Priority, 0)&7)
	first := int64(maxTime)
	for i := range r.hops {
		first = min(first, r.hops[i].OffsetNs)
	}

	into := &c.scratch.hopInto
	into.clear()
	for i, at := range r.links {
		if at == noLink {
			continue
		}
		h, l := &r.hops[i], &c.links[at]
		if h.OffsetNs < 0 || h.OffsetNs > maxTime {
			c.report(Offsets, "flow %q on %s: offset %d ns is out of range", f.Name, c.linkName(at), h.OffsetNs)
			continue
		}
		if want := c.windowLength(int64(spec.FramesPerPeriod)*wireBits, l); h.LengthNs != want {
			c.report(Length, "flow %q on %s: the window is %d ns long, and must be %d ns", f.Name, c.linkName(at), h.LengthNs, want)
			if h.LengthNs <= 0 || h.LengthNs > maxTime {
				continue
			}
		}

		forwarded, closes := into.has(l.from), h.OffsetNs+h.LengthNs
		c.checkOffset(spec, at, h, !forwarded)
		queued := h.OffsetNs - int64(timing.TalkerLead)
		if forwarded {
			parent := into.get(l.from)
			prev, in := &r.hops[parent], &c.links[r.links[parent]]
			if ready := prev.OffsetNs + prev.LengthNs + in.propagation + in.processing + int64(timing.ClockPrecision); h.OffsetNs < ready {
				c.report(Order, "flow %q on %s: the window opens at %d ns, before the frame is ready at %d ns", f.Name, c.linkName(at), h.OffsetNs, ready)
			}
			queued = prev.OffsetNs + wireBits*1e9/in.speed + in.propagation + in.minProcessing - int64(timing.ClockPrecision)
		}
		if stay := closes - queued; c.qbv && stay > period {
			c.report(Isolation, "flow %q on %s: it holds its queue for %d ns, into its own next period", f.Name, c.linkName(at), stay)
		}

		if c.isEndSystem(l.to) {
			arrival := closes + l.propagation
			c.checkArrival(spec, h.To, first, arrival)
			latency = max(latency, arrival-first)
		}
		into.set(l.to, i)
		c.collected[at].windows = append(c.collected[at].windows, window{f.id, priority, period, h.OffsetNs % period, h.LengthNs, h.OffsetNs - queued})
	}
	return latency
}

func (c *checker) windowLength(bits int64, l *link) int64 {
	length := ceilDiv(bits*1e9, l.speed) + int64(c.net.Timing.WindowMargin)
	if c.qbv {
		length = max(length, l.minGate)
	}
	step := int64(c.net.Timing.Granularity)
	return ceilDiv(length, step) * step
}

func (c *checker) checkOffset(spec *flowSpec, at linkID, h *plan.Hop, first bool) {
	if h.OffsetNs%int64(c.net.Timing.Granularity) != 0 {
		c.report(Offsets, "flow %q on %s: offset %d ns is no multiple of the granularity", spec.Name, c.linkName(at), h.OffsetNs)
	}
	if first && !released(spec, h.OffsetNs) {
		c.report(Offsets, "flow %q on %s: first offset %d ns is outside the period or the release range", spec.Name, c.linkName(at), h.OffsetNs)
	}
	if period := int64(spec.Period); h.OffsetNs%period+h.LengthNs > period {
		c.report(Offsets, "flow %q on %s: the window at %d ns straddles a multiple of the period", spec.Name, c.linkName(at), h.OffsetNs)
	}
}

func released(spec *flowSpec, offset int64) bool {
	return offset >= int64(spec.Earliest) && offset < int64(spec.Period) && offset <= int64(optional.Or(spec.Latest, spec.Period))
}

func (c *checker) checkArrival(spec *flowSpec, at string, first, arrival int64) {
	if deadline := int64(optional.Or(spec.Deadline, spec.Period)); arrival-first > deadline {
		c.report(Deadline, "flow %q takes %d ns to reach %s, and its deadline is %d ns", spec.Name, arrival-first, at, deadline)
	}
	if spec.Due != nil && arrival > int64(*spec.Due) {
		c.report(Deadline, "flow %q reaches %s at %d ns, and is due at %d ns", spec.Name, at, arrival, *spec.Due)
	}
}
