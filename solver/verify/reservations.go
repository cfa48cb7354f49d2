package verify

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// passage is one hop of a routed flow.
type passage struct {
	flow     flowID
	at       linkID
	spec     *flowSpec
	class    model.Class
	priority int
	// parent is nil on a first hop.
	parent *passage
}

// routedClass returns the class in which a flow may be routed, or "".
func routedClass(spec *flowSpec) model.Class {
	if spec.Class == model.TT {
		return spec.Fallback
	}
	return spec.Class
}

func (w *world) wireBits(frameBytes int) int64 {
	return int64(max(frameBytes, 64)+w.net.Timing.WireOverheadBytes) * 8
}

func (w *world) burstBits(spec *flowSpec) int64 {
	return int64(spec.FramesPerPeriod) * w.wireBits(spec.FrameBytes)
}

// checkCarriage checks how a flow that runs is carried, and collects its
// windows or passages.
func (c *checker) checkCarriage(f flow) {
	switch class := routedClass(f.spec); {
	case f.State == plan.Scheduled && f.spec.Class == model.TT:
		c.checkTimes(f)
	case f.State == plan.Scheduled || class == "" || f.Class != "" && f.Class != string(class):
		c.report(Reservations, "flow %q is %s with class %q, which its spec does not allow", f.Name, f.State, cmp.Or(f.Class, string(f.spec.Class)))
	default:
		c.checkRouted(f, class)
	}
}

func (c *checker) checkRouted(f flow, class model.Class) {
	if f.spec.Class == model.TT && f.Reason == "" {
		c.report(Reservations, "flow %q has fallen back to %s, and gives no reason", f.Name, class)
	}
	// TTE has no priorities, but serves the classes in this order.
	priority := optional.Or(f.Priority, slices.Index([]model.Class{model.BE, model.RC, model.AVB}, class))
	switch {
	case !c.qbv && f.Priority != nil:
		c.report(Reservations, "flow %q has a priority, which exists under Qbv only", f.Name)
		return
	case c.qbv && len(f.links) > 0 && (f.Priority == nil || priority < 0 || priority > 7 || c.scheduled(f.Priority)):
		c.report(Reservations, "flow %q needs a priority from 0 to 7 outside %v", f.Name, c.net.ScheduledPriorities)
		return
	}

	into := &c.scratch.passageInto
	for _, r := range f.routes() {
		into.clear()
		passages := make([]passage, len(r.hops))
		for i, h := range r.hops {
			if h.OffsetNs != 0 || h.LengthNs != 0 {
				c.report(Reservations, "flow %q is routed, but has a window on %s -> %s", f.Name, h.From, h.To)
			}
			if l := r.links[i]; l != noLink {
				passages[i] = passage{f.id, l, f.spec, class, priority, into.get(c.links[l].from)}
				into.set(c.links[l].to, &passages[i])
				c.collected[l].passages = append(c.collected[l].passages, &passages[i])
			}
		}
	}
}

// routedLinks returns the links that carry routed flows.
func (s *survey) routedLinks() (links []linkID) {
	for l := range s.linkCount() {
		if len(s.loads[l].passages) > 0 {
			links = append(links, l)
		}
	}
	return links
}

// checkReservations checks rule 10 between flows.
func (c *checker) checkReservations() {
	a := c.analyse()
	for _, l := range a.routed {
		if c.overbooked(l) {
			c.report(Reservations, "windows, guard bands and reservations take more than all of link %s", c.linkName(l))
		}
	}
	for i, bound := range a.bounds() {
		switch f, spec := &c.plan.Flows[i], c.specs[i]; {
		case bound == 0:
		case late(spec, bound):
			c.report(Reservations, "flow %q has %s, and its deadline is %d ns", f.Name, describeBound(bound), *spec.Deadline)
		case f.LatencyNs != 0 && f.LatencyNs < bound:
			c.report(Reservations, "flow %q gives latencyNs %d, but has %s", f.Name, f.LatencyNs, describeBound(bound))
		}
	}
	c.checkShapers(a)
}

func late(spec *flowSpec, bound int64) bool {
	return spec.Deadline != nil && spec.Class != model.BE && bound > int64(*spec.Deadline)
}

func describeBound(bound int64) string {
	if bound == unbounded {
		return "no latency bound"
	}
	return fmt.Sprintf("a latency bound of %d ns", bound)
}

// overbooked reports whether a link with reservations is more than full.
func (s *survey) overbooked(l linkID) bool {
	load, speed, guardBand := s.loads[l], s.links[l].speed, int64(s.net.Timing.GuardBand)
	var rough float64
	for _, p := range load.passages {
		if p.class != model.BE {
			rough += float64(s.burstBits(p.spec)*1e9) / float64(p.spec.Period) / float64(speed)
		}
	}
	if rough == 0 {
		return false
	}
	for _, w := range load.windows {
		rough += float64(w.length+guardBand) / float64(w.period)
	}
	if rough <= clearlyBelowOne {
		return false
	}

	var exact big.Rat
	for _, p := range load.passages {
		if p.class != model.BE {
			rate := big.NewRat(s.burstBits(p.spec)*1e9, int64(p.spec.Period))
			exact.Add(&exact, rate.Quo(rate, big.NewRat(speed, 1)))
		}
	}
	for _, w := range load.windows {
		exact.Add(&exact, big.NewRat(w.length+guardBand, w.period))
	}
	return exact.Cmp(big.NewRat(1, 1)) > 0
}

// checkShapers checks the idle slopes that the plan gives, if any.
func (c *checker) checkShapers(a *analysis) {
	if len(c.plan.Shapers) == 0 {
		return
	}
	slopes := map[queue]int64{}
	for _, s := range c.plan.Shapers {
		slopes[queue{c.linkNamed(s.Node, s.Peer), optional.Or(s.Priority, 2)}] = s.IdleSlopeBps
	}
	for _, l := range a.routed {
		for priority := range 8 {
			q, speed := queue{l, priority}, c.links[l].speed
			if least, shaped := a.slopes[q]; shaped && (slopes[q] < least || slopes[q] > speed) {
				c.report(Reservations, "port %s has an idle slope of %d b/s for AVB, and needs %d to %d", c.linkName(l), slopes[q], least, speed)
			}
			delete(slopes, q)
		}
	}
	if len(slopes) > 0 {
		c.report(Reservations, "the plan has a shaper on a port that carries no routed flow")
	}
}
