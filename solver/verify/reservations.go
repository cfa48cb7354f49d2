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
	flow     *model.Flow
	class    model.Class
	priority int
	at       edge
	// parent is nil on a first hop.
	parent *passage
}

// routedClass returns the class in which a flow may be routed, or "".
func routedClass(spec *model.Flow) model.Class {
	if spec.Class == model.TT {
		return spec.Fallback
	}
	return spec.Class
}

func (c *checker) wireBits(frameBytes int) int64 {
	return int64(max(frameBytes, 64)+c.net.Timing.WireOverheadBytes) * 8
}

// checkCarriage checks how a flow that runs is carried, and collects its
// windows or passages.
func (c *checker) checkCarriage(spec *model.Flow, f *plan.Flow) {
	switch class := routedClass(spec); {
	case f.State == plan.Scheduled && spec.Class == model.TT:
		c.checkTimes(spec, f)
	case f.State == plan.Scheduled || class == "" || f.Class != "" && f.Class != string(class):
		c.report(Reservations, "flow %q is %s with class %q, which its spec does not allow", f.Name, f.State, cmp.Or(f.Class, string(spec.Class)))
	default:
		c.checkRouted(spec, f, class)
	}
}

func (c *checker) checkRouted(spec *model.Flow, f *plan.Flow, class model.Class) {
	if spec.Class == model.TT && f.Reason == "" {
		c.report(Reservations, "flow %q has fallen back to %s, and gives no reason", f.Name, class)
	}
	// TTE has no priorities, but serves the classes in this order.
	priority := optional.Or(f.Priority, slices.Index([]model.Class{model.BE, model.RC, model.AVB}, class))
	switch hops := slices.ContainsFunc(f.Routes, func(r plan.Route) bool { return len(r.Hops) > 0 }); {
	case !c.qbv() && f.Priority != nil:
		c.report(Reservations, "flow %q has a priority, which exists under Qbv only", f.Name)
		return
	case c.qbv() && hops && (f.Priority == nil || priority < 0 || priority > 7 || c.scheduled(f.Priority)):
		c.report(Reservations, "flow %q needs a priority from 0 to 7 outside %v", f.Name, c.net.ScheduledPriorities)
		return
	}

	for _, route := range f.Routes {
		into := map[string]*passage{}
		for _, h := range route.Hops {
			e := edge{h.From, h.To}
			if h.OffsetNs != 0 || h.LengthNs != 0 {
				c.report(Reservations, "flow %q is routed, but has a window on %s", f.Name, e)
			}
			if _, exists := c.links[e]; exists {
				into[h.To] = &passage{spec, class, priority, e, into[h.From]}
				c.passages[e] = append(c.passages[e], into[h.To])
			}
		}
	}
}

// checkReservations checks rule 10 between flows.
func (c *checker) checkReservations() {
	for _, e := range sortedEdges(c.passages) {
		if c.overbooked(e) {
			c.report(Reservations, "windows, guard bands and reservations take more than all of link %s", e)
		}
	}
	a := c.analyse()
	bounds := a.bounds()
	for _, f := range c.plan.Flows {
		spec := c.flows[f.Name]
		switch bound, routed := bounds[f.Name]; {
		case !routed:
		case late(spec, bound):
			c.report(Reservations, "flow %q has %s, and its deadline is %d ns", f.Name, describeBound(bound), *spec.Deadline)
		case f.LatencyNs != 0 && f.LatencyNs < bound:
			c.report(Reservations, "flow %q gives latencyNs %d, but has %s", f.Name, f.LatencyNs, describeBound(bound))
		}
	}
	c.checkShapers(a)
}

func late(spec *model.Flow, bound int64) bool {
	return spec.Deadline != nil && spec.Class != model.BE && bound > int64(*spec.Deadline)
}

func describeBound(bound int64) string {
	if bound == unbounded {
		return "no latency bound"
	}
	return fmt.Sprintf("a latency bound of %d ns", bound)
}

// overbooked reports whether a link with reservations is more than full.
func (c *checker) overbooked(e edge) bool {
	var load big.Rat
	for _, p := range c.passages[e] {
		if p.class != model.BE {
			rate := big.NewRat(int64(p.flow.FramesPerPeriod)*c.wireBits(p.flow.FrameBytes)*1e9, int64(p.flow.Period))
			load.Add(&load, rate.Quo(rate, big.NewRat(c.links[e].speed, 1)))
		}
	}
	if load.Sign() == 0 {
		return false
	}
	for _, w := range c.windows[e] {
		load.Add(&load, big.NewRat(w.length+int64(c.net.Timing.GuardBand), w.period))
	}
	return load.Cmp(big.NewRat(1, 1)) > 0
}

// checkShapers checks the idle slopes that the plan gives, if any.
func (c *checker) checkShapers(a *analysis) {
	if len(c.plan.Shapers) == 0 {
		return
	}
	slopes := map[queue]int64{}
	for _, s := range c.plan.Shapers {
		slopes[queue{edge{s.Node, s.Peer}, optional.Or(s.Priority, 2)}] = s.IdleSlopeBps
	}
	for _, e := range sortedEdges(c.passages) {
		for priority := range 8 {
			q := queue{e, priority}
			if least, shaped := a.slopes[q]; shaped && (slopes[q] < least || slopes[q] > c.links[e].speed) {
				c.report(Reservations, "port %s has an idle slope of %d b/s for AVB, and needs %d to %d", e, slopes[q], least, c.links[e].speed)
			}
			delete(slopes, q)
		}
	}
	if len(slopes) > 0 {
		c.report(Reservations, "the plan has a shaper on a port that carries no routed flow")
	}
}
