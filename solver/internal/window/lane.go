package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
)

// noQueue is the queue of the period's edge.
const noQueue = 8

// periodEdge is an empty window at 0, which keeps others off the edge of the period.
var periodEdge = []tables.Window{{Flow: -1, Queue: noQueue}}

// lane is some of a port's windows as a new flow sees them: repeating with the gcd
// of the two periods. A group of a longer period folds into one lane for each
// gcd of its length. Each is a sorted piece of the port's own table, so folding
// copies and sorts nothing.
type lane struct {
	// Any offset from since to until is known to be free.
	since, until int64
	// depth, length and minGap are those of the leg.
	depth, length, minGap int64

	// windows start within one modulus from origin. The last may end after that.
	windows              []tables.Window
	modulus, origin      int64
	longest, longestLead int64

	// at is the first window that is not well behind since, in the repetition
	// that is shifted by base.
	at   int
	base int64
}

// appendLanes appends the lanes of a port for a window of some length and period.
func appendLanes(lanes []lane, port *tables.Port, period int64, l lane) []lane {
	l.since = periodic.Never
	for i := range port.Groups {
		g := &port.Groups[i]
		l.modulus, l.origin = periodic.GCD(period, g.Period), 0
		l.longest, l.longestLead = g.Longest, min(g.LongestLead, l.modulus)
		if l.windows = g.Windows; l.modulus == g.Period {
			lanes = append(lanes, l)
			continue
		}
		for rest := g.Windows; len(rest) > 0; rest = rest[len(l.windows):] {
			l.origin = rest[0].Offset - rest[0].Offset%l.modulus
			l.windows = rest[:tables.Find(rest, l.origin+l.modulus)]
			lanes = append(lanes, l)
		}
	}
	l.windows, l.modulus, l.origin, l.longest, l.longestLead = periodEdge, period, 0, 0, 0
	return append(lanes, l)
}

func (l *lane) next(at int, base int64) (int, int64) {
	if at+1 == len(l.windows) {
		return 0, base + l.modulus
	}
	return at + 1, base
}

func (l *lane) previous(at int, base int64) (int, int64) {
	if at == 0 {
		return len(l.windows) - 1, base - l.modulus
	}
	return at - 1, base
}

// seek moves to the first window that matters to one that starts at t.
func (l *lane) seek(t int64) {
	behind := t - l.minGap
	if t < l.since || behind-l.windows[l.at].Offset-l.base > l.modulus/16 {
		first := behind - l.longest
		phase := periodic.Mod(first, l.modulus) + l.origin
		if l.at, l.base = tables.Find(l.windows, phase), first-phase; l.at == len(l.windows) {
			l.at, l.base = 0, l.base+l.modulus
		}
	}
	for w := &l.windows[l.at]; w.Offset+w.Length+l.base <= behind; w = &l.windows[l.at] {
		l.at, l.base = l.next(l.at, l.base)
	}
	l.since = t
}

// free reports whether t is known to be free, without looking.
func (l *lane) free(t int64) bool { return l.since <= t && t <= l.until }

// nextFit returns the first start, at or after t, of a window that overlaps none
// and leaves gaps of either zero or at least minGap. It returns Never if there is none.
func (l *lane) nextFit(t int64) int64 {
	for limit := t + l.modulus; t <= limit; {
		l.seek(t)
		touches := false
		for at, base := l.at, l.base; t <= limit; at, base = l.next(at, base) {
			w := &l.windows[at]
			before, after := t-w.Offset-base-w.Length, w.Offset+base-t-l.length
			if after >= l.minGap {
				l.until = t + after - l.minGap
				break
			}
			switch {
			case before >= l.minGap:
				continue
			case after > 0:
				t += after
			case before > 0:
				t += l.minGap - before
			case before < 0 && after < 0:
				t -= before
			}
			touches = true
		}
		if t == l.since {
			if touches {
				l.until = t
			}
			return t
		}
		// Without gaps to mind, no window that has been passed can object.
		if l.minGap == 0 && t <= limit {
			l.since = t
			return t
		}
	}
	l.since = periodic.Never
	return periodic.Never
}

// nextTouch returns the first start after t at which a window, which fits at t,
// would end exactly where another begins.
func (l *lane) nextTouch(t int64) int64 {
	at, base := l.at, l.base
	for l.windows[at].Offset+base < t+l.length {
		at, base = l.next(at, base)
	}
	return max(t+1, l.windows[at].Offset+base-l.length)
}

// vacancies holds a time for each queue.
type vacancies [noQueue + 1]int64

// occupants raises each queue's vacancy to the end of any window that holds the
// queue between from and the end of a window at t, which must fit. It counts
// vacancies from zero.
func (l *lane) occupants(from, t, zero int64, vacant *vacancies) {
	note := func(w *tables.Window, base int64) {
		if end := w.Offset + base + w.Length; w.Lead+w.Length >= l.modulus {
			vacant[w.Queue] = periodic.Never
		} else if end > from && w.Offset+base-w.Lead < t+l.length {
			vacant[w.Queue] = max(vacant[w.Queue], end-zero)
		}
	}
	for at, base := l.at, l.base; l.windows[at].Offset+base-l.longestLead < t+l.length; at, base = l.next(at, base) {
		note(&l.windows[at], base)
	}
	if from >= l.since-l.minGap {
		return
	}
	at, base := l.at, l.base
	for range l.windows {
		if at, base = l.previous(at, base); l.windows[at].Offset+base+l.longest <= from {
			break
		}
		note(&l.windows[at], base)
	}
}

// maxFitSteps is far more than firstFit takes, unless periods are vastly longer than their gcds.
const maxFitSteps = 1 << 12

// firstFit returns the first start, at or after t, that fits in all lanes, or one at
// or past limit. If it gives up, it returns a start before which none fits.
func firstFit(lanes []lane, t, limit int64) int64 {
	for step, tried := 0, int64(-1); t != tried && t < limit && step < maxFitSteps; step++ {
		tried = t
		for i := 0; i < len(lanes) && t < limit; i++ {
			if !lanes[i].free(t) {
				t = lanes[i].nextFit(t)
			}
		}
	}
	return t
}
