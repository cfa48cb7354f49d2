package ilp

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxRepeats bounds the repetitions of booked windows within one period.
const maxRepeats = 1 << 18

// span is the ticks from low to high, both included.
type span struct{ low, high int64 }

func (s span) cut(other span) span { return span{max(s.low, other.low), min(s.high, other.high)} }

// shrink takes padding off both ends of each span.
func shrink(spans []span, padding int64) (left []span) {
	for _, s := range spans {
		if s.low+padding <= s.high-padding {
			left = append(left, span{s.low + padding, s.high - padding})
		}
	}
	return left
}

// block is a span that repeats. An empty one, from t to t−1, only parts its neighbours.
type block struct {
	span
	every int64
}

// between returns what the blocks leave of a span. It fails if they repeat too often.
func between(blocks []block, within span) (free []span, ok bool) {
	var taken []span
	for _, b := range blocks {
		for shift := periodic.Ceil(within.low-b.high, b.every) * b.every; b.low+shift <= within.high; shift += b.every {
			if taken = append(taken, span{b.low + shift, b.high + shift}); len(taken) > maxRepeats {
				return nil, false
			}
		}
	}
	slices.SortFunc(taken, func(a, b span) int { return cmp.Compare(a.low, b.low) })

	for _, t := range append(taken, span{within.high + 1, within.high}) {
		if within.low < t.low {
			free = append(free, span{within.low, t.low - 1})
		}
		within.low = max(within.low, t.high+1)
	}
	return free, true
}

// gap returns the least distance between two windows that do not touch, or zero
// if any will do. It is never zero where touching saves gate entries.
func (p *program) gap(link topo.LinkID) int64 {
	if !p.Net.Qbv || p.relaxed {
		return 0
	}
	p.restricted = true
	return max(1, p.Net.Links[link].MinGap)
}

// slots returns the phases at which a hop's window meets nothing that is booked.
// Under Qbv, one at which it touches a window is a span of its own.
func (p *program) slots(h *hop, phases span) []span {
	if p.Net.Links[h.link].Down || phases.low > phases.high {
		return nil
	}
	var blocks []block
	gap := p.gap(h.link)
	avoid := func(offset, length, every int64) {
		ends, begins := offset-h.length, offset+length
		if blocks = append(blocks, block{span{ends + 1, begins - 1}, every}); gap > 0 {
			blocks = append(blocks, block{span{ends - gap + 1, ends - 1}, every}, block{span{begins + 1, begins + gap - 1}, every})
		}
	}
	avoid(0, 0, h.spec.Period)
	for _, g := range p.Tables.Port(h.link).Groups {
		gcd := periodic.GCD(h.spec.Period, g.Period)
		for _, w := range g.Windows {
			if w.Length+h.length > gcd {
				return nil
			}
			avoid(w.Offset, w.Length, gcd)
		}
	}
	free, ok := between(blocks, phases)
	p.tooLarge = p.tooLarge || !ok
	return free
}
