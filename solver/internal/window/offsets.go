package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxSteps bounds one sweep. Only periods that are thousands of times longer
// than their neighbours' come near it.
const maxSteps = 1 << 16

// search finds offsets for one route at a time. It keeps its buffers.
type search struct {
	net    *topo.Network
	tables *tables.Tables

	flow *topo.Flow
	legs []leg
	// together makes all first hops share one offset.
	together bool
	steps    int

	spans []periodic.Span
	rings []periodic.Ring
	gcds  []int64
	tree  []topo.LinkID
}

// earliest finds the earliest offsets that meet every rule in one queue, with
// first offsets in [from, to] and no frame waiting more than wait in a switch.
//
// Every rule can be put as "if this offset is at least x, that one must be at
// least y". So raising offsets until no rule objects ends at the earliest
// solution, and proves that there is none if it passes a bound.
func (s *search) earliest(queue int, from, to, wait int64) bool {
	for i := range s.legs {
		s.legs[i].offset, s.legs[i].free = s.legs[i].low, topo.None
	}
	for i := 0; i < len(s.legs); {
		l := &s.legs[i]
		ready, limit := from, min(l.high, to)
		if l.parent != topo.None {
			ready, limit = s.legs[l.parent].offset+l.delay, l.high
		}
		if !s.advance(l, ready, limit) {
			return false
		}

		if l.parent == topo.None {
			if start := s.queuedAt(l); s.vacancy(l, queue, start) > start {
				l.offset = s.vacancy(l, queue, start) - l.queued
				continue
			}
		} else if parent, least := &s.legs[l.parent], s.leastParent(l, queue, wait); least > parent.offset {
			parent.offset, i = least, int(l.parent)
			continue
		}

		least := l.offset - l.reach
		if s.together && l.parent == topo.None {
			least = l.offset
		}
		if i++; least > from {
			from = least
			i = min(i, s.firstLegBefore(from))
		}
	}
	return true
}

// firstLegBefore returns the first of the first hops that starts before t.
func (s *search) firstLegBefore(t int64) int {
	for i := range s.legs {
		if s.legs[i].parent == topo.None && s.legs[i].offset < t {
			return i
		}
	}
	return len(s.legs)
}

// advance moves a leg to the first free offset at or after ready.
func (s *search) advance(l *leg, ready, limit int64) bool {
	start := max(l.offset, ready)
	if start == l.free {
		return true
	}
	// The port's pattern repeats with the flow's period.
	limit = min(limit, start+s.flow.Period)
	minGap := s.net.Links[l.link].MinGap

	t := start
	for agreed, i := 0, 0; agreed < len(l.windows) && t <= limit; i = (i + 1) % len(l.windows) {
		if s.steps++; s.steps > maxSteps {
			return false
		}
		if next := l.windows[i].NextFit(t, l.length, minGap); next != t {
			t, agreed = next, 0
		}
		if agreed++; agreed == len(l.windows) && l.tight && t <= limit && !s.listHolds(l, t) {
			t, agreed = nextTouch(l, t), 0
		}
	}
	l.pushed += min(t-start, s.flow.Period)
	l.offset, l.free = t, t
	return t <= limit
}

func (s *search) listHolds(l *leg, offset int64) bool {
	tally := s.tables.Port(l.link).TallyWith(s.flow.Period, offset, l.length)
	return s.entries(tally) <= s.net.Links[l.link].MaxEntries
}

func (s *search) entries(t tables.Tally) int64 {
	return t.Entries(s.net.Timing.GuardBand > 0)
}

func nextTouch(l *leg, t int64) int64 {
	next := int64(periodic.Never)
	for _, ring := range l.windows {
		next = min(next, ring.NextTouch(t, l.length))
	}
	return next
}

// leastParent returns how late the parent must be for the leg's present offset.
func (s *search) leastParent(l *leg, queue int, wait int64) int64 {
	least := l.offset - l.delay - wait
	if !s.net.Qbv {
		return least
	}
	// The frame must not meet its own successor in the queue.
	start := max(max(least+l.queued, s.queuedAt(l)), l.offset+l.length-s.flow.Period)
	return s.vacancy(l, queue, start) - l.queued
}

// vacancy returns start if the queue is empty from then to the end of the leg's
// window. If not, it returns a time that the frame must not come before.
func (s *search) vacancy(l *leg, queue int, start int64) int64 {
	vacant := start
	for _, ring := range l.queues[queue] {
		vacant = max(vacant, ring.Clearance(start, l.offset+l.length))
	}
	l.pushed += min(vacant-start, s.flow.Period)
	return vacant
}
