package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxTime keeps sums of a plan's times from overflowing.
const maxTime = 1 << 58

// window is one hop of one flow.
type window struct {
	flow                   string
	priority               int
	period, offset, length int64
	// queued is the earliest time at which a frame may be in the queue.
	queued int64
}

// checkTimes checks rules 2, 3, 4 and 6, and the part of rule 7 that concerns
// one flow. Hops on links that do not exist are passed over.
func (c *checker) checkTimes(spec *model.Flow, f *plan.Flow) {
	if f.PeriodNs != 0 && f.PeriodNs != int64(spec.Period) {
		c.report(Format, "flow %q was planned for a period of %d ns, and has %d ns", f.Name, f.PeriodNs, spec.Period)
	}
	var latency, hops int64
	for _, route := range f.Routes {
		latency = max(latency, c.checkReplica(spec, f, route.Hops))
		hops += int64(len(route.Hops))
	}
	if f.LatencyNs != latency {
		c.report(Deadline, "flow %q gives latencyNs %d, but its hops take %d", f.Name, f.LatencyNs, latency)
	}
	if skew := c.skew(f); f.SkewNs != nil && *f.SkewNs != skew {
		c.report(Deadline, "flow %q gives skewNs %d, but its replicas arrive up to %d apart", f.Name, *f.SkewNs, skew)
	}
	switch {
	case c.qbv() && hops > 0 && !c.scheduled(f.Priority):
		c.report(Isolation, "flow %q needs one of the priorities %v", f.Name, c.net.ScheduledPriorities)
	case !c.qbv() && f.Priority != nil:
		c.report(Isolation, "flow %q has a priority, which exists under Qbv only", f.Name)
	}
}

// skew returns the most time between two replicas' arrivals at one listener.
func (c *checker) skew(f *plan.Flow) (skew int64) {
	if len(f.Routes) < 2 {
		return 0
	}
	arrivals := map[string][]int64{}
	for _, route := range f.Routes {
		for _, h := range route.Hops {
			if c.endSystems[h.To] != nil {
				arrivals[h.To] = append(arrivals[h.To], h.OffsetNs+h.LengthNs+c.links[edge{h.From, h.To}].propagation)
				skew = max(skew, slices.Max(arrivals[h.To])-slices.Min(arrivals[h.To]))
			}
		}
	}
	return skew
}

// checkReplica returns the replica's latency.
func (c *checker) checkReplica(spec *model.Flow, f *plan.Flow, hops []plan.Hop) (latency int64) {
	timing := c.net.Timing
	wireBits := c.wireBits(spec.FrameBytes)
	first := int64(maxTime)
	for _, h := range hops {
		first = min(first, h.OffsetNs)
	}

	into := map[string]plan.Hop{}
	for _, h := range hops {
		e := edge{h.From, h.To}
		l, exists := c.links[e]
		if !exists {
			continue
		}
		if h.OffsetNs < 0 || h.OffsetNs > maxTime {
			c.report(Offsets, "flow %q on %s: offset %d ns is out of range", f.Name, e, h.OffsetNs)
			continue
		}
		if want := c.windowLength(int64(spec.FramesPerPeriod)*wireBits, l); h.LengthNs != want {
			c.report(Length, "flow %q on %s: the window is %d ns long, and must be %d ns", f.Name, e, h.LengthNs, want)
			if h.LengthNs <= 0 || h.LengthNs > maxTime {
				continue
			}
		}
		w := window{flow: f.Name, priority: optional.Or(f.Priority, 0) & 7, period: int64(spec.Period), offset: h.OffsetNs, length: h.LengthNs}

		prev, forwarded := into[h.From]
		c.checkOffset(spec, e, w, !forwarded)
		w.queued = w.offset - int64(timing.TalkerLead)
		if forwarded {
			in := c.links[edge{prev.From, prev.To}]
			if ready := prev.OffsetNs + prev.LengthNs + in.propagation + in.processing + int64(timing.ClockPrecision); w.offset < ready {
				c.report(Order, "flow %q on %s: the window opens at %d ns, before the frame is ready at %d ns", f.Name, e, w.offset, ready)
			}
			w.queued = prev.OffsetNs + wireBits*1e9/in.speed + in.propagation + in.minProcessing - int64(timing.ClockPrecision)
		}
		if stay := w.offset + w.length - w.queued; c.qbv() && stay > w.period {
			c.report(Isolation, "flow %q on %s: it holds its queue for %d ns, into its own next period", f.Name, e, stay)
		}

		if c.endSystems[h.To] != nil {
			arrival := w.offset + w.length + l.propagation
			c.checkArrival(spec, h.To, first, arrival)
			latency = max(latency, arrival-first)
		}
		into[h.To] = h
		c.windows[e] = append(c.windows[e], w)
	}
	return latency
}

func (c *checker) windowLength(bits int64, l link) int64 {
	length := ceilDiv(bits*1e9, l.speed) + int64(c.net.Timing.WindowMargin)
	if c.qbv() {
		length = max(length, l.minGate)
	}
	step := int64(c.net.Timing.Granularity)
	return ceilDiv(length, step) * step
}

func (c *checker) checkOffset(spec *model.Flow, e edge, w window, first bool) {
	if w.offset%int64(c.net.Timing.Granularity) != 0 {
		c.report(Offsets, "flow %q on %s: offset %d ns is no multiple of the granularity", w.flow, e, w.offset)
	}
	if first && !released(spec, w.offset) {
		c.report(Offsets, "flow %q on %s: first offset %d ns is outside the period or the release range", w.flow, e, w.offset)
	}
	if w.offset%w.period+w.length > w.period {
		c.report(Offsets, "flow %q on %s: the window at %d ns straddles a multiple of the period", w.flow, e, w.offset)
	}
}

func released(spec *model.Flow, offset int64) bool {
	return offset >= int64(spec.Earliest) && offset < int64(spec.Period) && offset <= int64(optional.Or(spec.Latest, spec.Period))
}

func (c *checker) checkArrival(spec *model.Flow, at string, first, arrival int64) {
	if deadline := int64(optional.Or(spec.Deadline, spec.Period)); arrival-first > deadline {
		c.report(Deadline, "flow %q takes %d ns to reach %s, and its deadline is %d ns", spec.Name, arrival-first, at, deadline)
	}
	if spec.Due != nil && arrival > int64(*spec.Due) {
		c.report(Deadline, "flow %q reaches %s at %d ns, and is due at %d ns", spec.Name, at, arrival, *spec.Due)
	}
}
