package ilp

import (
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// chooseQueue returns a binary for each of the network's queues.
func (p *program) chooseQueue(f *Flow) []milp.Expr {
	if f.Queue == topo.None {
		return p.oneOf(len(p.Net.Queues), milp.Const(1))
	}
	queues := make([]milp.Expr, len(p.Net.Queues))
	for i, queue := range p.Net.Queues {
		if queue == f.Queue {
			queues[i] = milp.Const(1)
		}
	}
	return queues
}

// isolate is rule 7 against what is booked: a frame's whole stay lies in one
// vacancy of its queue, and ends before its successor's begins.
func (p *program) isolate(h *hop) {
	period, end := h.spec.Period, milp.Sum(h.offset, milp.Times(h.length+p.padding, h.used))
	p.beforeIf(end, milp.Sum(h.queued, milp.Const(period)), h.used)
	if len(p.Tables.Port(h.link).Groups) == 0 {
		return
	}

	// Each bound counts from its far extreme, as in openWindow.
	var all []milp.Expr
	begins, ends := []milp.Expr{milp.Times(-period, h.used)}, []milp.Expr{milp.Times(period, h.used)}
	for i, queue := range p.Net.Queues {
		if h.queues[i].Is(0) {
			continue
		}
		first := len(all)
		for _, v := range p.vacancies(h, queue) {
			taken := p.m.Binary()
			all, begins, ends = append(all, taken), append(begins, milp.Times(v.low+p.padding+period, taken)), append(ends, milp.Times(v.high+1-period, taken))
		}
		p.m.AtMost(milp.Sum(all[first:]...), h.queues[i])
	}
	p.m.Equal(milp.Sum(all...), h.used)
	p.before(h.inPeriod(end), milp.Sum(ends...))

	// A variable between the two keeps the big-M from growing with the vacancies.
	since := p.time(-period, period)
	p.before(milp.Sum(begins...), since)
	p.beforeIf(since, h.inPeriod(h.queued), h.used)
}

// vacancies returns the times, from one period before the window's, when a queue
// is empty for long enough.
func (p *program) vacancies(h *hop, queue int) (roomy []span) {
	var blocks []block
	for _, g := range p.Tables.Port(h.link).Groups {
		gcd := periodic.GCD(h.spec.Period, g.Period)
		for _, w := range g.Windows {
			if int(w.Queue) != queue {
				continue
			}
			if w.Lead+w.Length+h.length > gcd {
				return nil
			}
			blocks = append(blocks, block{span{w.Offset - w.Lead, w.Offset + w.Length - 1}, gcd})
		}
	}
	free, ok := between(blocks, span{-h.spec.Period, h.spec.Period - 1})
	p.tooLarge = p.tooLarge || !ok
	for _, v := range free {
		if v.high+1-max(v.low, 0) >= h.length {
			roomy = append(roomy, v)
		}
	}
	return roomy
}

// inOneQueue returns what is 1 if two streams use the same queue.
func (p *program) inOneQueue(a, b *stream) milp.Expr {
	if a.Flow == b.Flow || len(p.Net.Queues) == 1 {
		return milp.Const(1)
	}
	pair := [2]*Flow{a.Flow, b.Flow}
	if _, known := p.sameQueue[pair]; !known {
		p.sameQueue[pair] = p.m.Binary()
		for i := range p.Net.Queues {
			p.m.AtMost(milp.Sum(a.queues[i], b.queues[i]), milp.Sum(p.sameQueue[pair], milp.Const(1)))
		}
	}
	return p.sameQueue[pair]
}
