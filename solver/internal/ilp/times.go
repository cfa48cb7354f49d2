package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// edge is a single offset within the period, and the binary that takes it.
type edge struct {
	phase int64
	taken milp.Expr
}

// schedule states the times of one stream: rules 3, 4 and 6, and rules 5 and 7
// against what is booked.
func (p *program) schedule(s *stream) {
	latest := p.latest(s.Flow)
	var first []*hop
	for _, h := range s.hops {
		if !p.small() {
			return
		}
		if p.openWindow(h, latest); !p.Net.Nodes[p.Net.Links[h.link].From].Switch {
			first, h.queued = append(first, h), h.offset.Minus(milp.Const(p.Net.TalkerLead()))
		}
	}
	for node := range topo.NodeID(len(p.Net.Nodes)) {
		if p.Net.Nodes[node].Switch && len(s.out[node]) > 0 {
			p.forward(s, node, latest)
		}
	}

	start := p.start(s, first)
	for _, h := range s.hops {
		if l := &p.Net.Links[h.link]; !p.Net.Nodes[l.To].Switch {
			reach := min(periodic.Floor(s.spec.DeadlineNs-l.PropagationNs, p.Net.TickNs)-h.length-p.padding, latest)
			p.before(h.offset, milp.Sum(start, milp.Times(reach, h.used)))
		}
		if p.Net.Qbv && p.detailed(h) && p.small() {
			p.isolate(h)
		}
	}
}

func offsetOf(h *hop) milp.Expr { return h.offset }

// pin returns the offset that a hop had, if it is to keep it, or None.
func (h *hop) pin() int64 {
	if i := slices.IndexFunc(h.Pins, func(pin tables.Hop) bool { return pin.Link == h.link }); i >= 0 && !h.kept.Is(0) {
		return h.Pins[i].Offset
	}
	return topo.None
}

// bounds returns the offsets that a hop may have on an empty link.
func (p *program) bounds(h *hop, latest int64) span {
	l, within := &p.Net.Links[h.link], span{0, latest}
	if !p.Net.Nodes[l.From].Switch {
		if within = (span{h.spec.Earliest, min(h.spec.Latest, h.spec.Period-h.length)}); h.Start != topo.None {
			within = within.cut(span{h.Start, h.Start})
		}
	}
	if !p.Net.Nodes[l.To].Switch {
		within.high = min(within.high, periodic.Floor(h.spec.DueNs-l.PropagationNs, p.Net.TickNs)-h.length)
	}
	if pin := h.pin(); pin != topo.None && h.kept.Is(1) {
		within = within.cut(span{pin, pin})
	}
	return within
}

// openWindow puts a hop's window in one of its link's free stretches. One binary
// for each stretch stands for the paper's one for each pair of frames.
func (p *program) openWindow(h *hop, latest int64) {
	period, within := h.spec.Period, p.bounds(h, latest)
	fewest, most := within.low/period, max(within.low, within.high)/period
	phases := span{0, period - h.length}
	if fewest == most {
		phases = phases.cut(span{within.low - fewest*period, within.high - fewest*period})
	}
	slots := p.slots(h, phases)
	if within.low != within.high {
		slots = shrink(slots, p.padding)
	}
	if len(slots) == 0 {
		p.m.Equal(h.used, milp.Const(0))
		return
	} else if !p.detailed(h) {
		slots = []span{{slots[0].low, slots[len(slots)-1].high}}
	}

	// Counting back from the period's end lets a solver rule out the stretches that
	// are too early, as counting from its start does those that are too late.
	lows, highs := []milp.Expr{}, []milp.Expr{milp.Times(period, h.used)}
	for i, taken := range p.oneOf(len(slots), h.used) {
		lows, highs = append(lows, milp.Times(slots[i].low, taken)), append(highs, milp.Times(slots[i].high-period, taken))
		if slots[i].low == slots[i].high {
			h.edges = append(h.edges, edge{slots[i].low, taken})
		}
	}
	if h.wraps = milp.Times(fewest, h.used); within.low == within.high {
		h.offset = milp.Times(within.low, h.used)
	} else {
		if fewest < most {
			h.wraps = p.m.Integer(0, most)
			p.m.AtMost(h.wraps, milp.Times(most, h.used))
		}
		h.offset = p.time(0, within.high)
		p.before(milp.Sum(lows...), h.inPeriod(h.offset))
		p.before(h.inPeriod(h.offset), milp.Sum(highs...))
	}
	if pin := h.pin(); pin != topo.None && !h.kept.Is(1) {
		p.beforeIf(h.offset, milp.Const(pin), h.kept)
		p.beforeIf(milp.Const(pin), h.offset, h.kept, h.used)
	}
}

// inPeriod counts a time from the start of the period that holds the hop's window.
func (h *hop) inPeriod(t milp.Expr) milp.Expr { return t.Minus(milp.Times(h.spec.Period, h.wraps)) }

// forward lets a stream leave a switch only after it has arrived.
func (p *program) forward(s *stream, node topo.NodeID, latest int64) {
	// At most one hop enters, and the others count as zero.
	arrived := total(s.in[node], offsetOf)
	if len(s.in[node]) > 1 {
		// The sum's own bounds would make every big-M several times larger.
		bounded := p.time(0, latest)
		p.m.Equal(milp.Times(1/p.unit, bounded), milp.Times(1/p.unit, arrived))
		arrived = bounded
	}
	after := func(delay func(*hop, *topo.Link) int64) milp.Expr {
		return milp.Sum(arrived, total(s.in[node], func(h *hop) milp.Expr { return milp.Times(delay(h, &p.Net.Links[h.link]), h.used) }))
	}
	ready := after(func(h *hop, l *topo.Link) int64 { return min(h.length+l.Forward, latest+1) + p.padding })
	queued := after(func(_ *hop, l *topo.Link) int64 { return min(p.Net.Queued(s.spec, l), latest) })

	// If only one hop can leave, this is all that is needed, and has no big-M.
	p.before(ready, total(s.out[node], offsetOf))
	for _, h := range s.out[node] {
		if h.queued = queued; len(s.Listeners) > 1 && len(s.out[node]) > 1 {
			p.beforeIf(ready, h.offset, h.used)
		}
	}
}

// start returns the time from which a stream's deadline counts.
func (p *program) start(s *stream, first []*hop) milp.Expr {
	forks := func(h *hop) bool { return len(s.Listeners) > 1 && len(s.out[p.Net.Links[h.link].From]) > 1 }
	if !slices.ContainsFunc(first, forks) {
		return total(first, offsetOf)
	}
	start := p.time(0, s.spec.Period)
	for _, h := range first {
		p.beforeIf(start, h.offset, h.used)
		// A device that is set up by hand has one send time for all its ports.
		if p.Net.Nodes[p.Net.Links[h.link].From].Unmanaged && !p.relaxed {
			p.restricted = true
			p.before(h.offset, start)
		}
	}
	return start
}
