package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// search finds offsets for one route at a time. It keeps its buffers.
type search struct {
	net    *topo.Network
	tables *tables.Tables
	times  topo.Times

	flow *topo.Flow
	legs []leg
	// lanes holds those of all legs.
	lanes []lane
	// queues are those that the flow may take, and queue that of the best solution.
	queues []int
	queue  int
	// together makes all first hops share one offset.
	together bool
	// start is the first offset at which the search begins, and wraps round to.
	start int64
	// effort is all the work so far, allowance that of one request, and sweepEnd where
	// the present sweep gives up.
	effort, allowance, sweepEnd int64

	tree       []topo.LinkID
	edgeRoom   [2][]edge
	spareLanes []lane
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
			if vacant := s.vacancy(l, queue, s.queuedAt(l)); vacant > s.queuedAt(l) {
				l.offset = vacant - l.queued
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

	t := start
	for settled := false; !settled && t <= limit; {
		if s.tired() {
			return false
		}
		tried := t
		s.effort += int64(len(l.lanes))
		for i := 0; i < len(l.lanes) && t <= limit; i++ {
			if !l.lanes[i].free(t) {
				t = l.lanes[i].nextFit(t)
			}
		}
		if t == tried && l.tight && !s.listHolds(l, t) {
			t = nextTouch(l, t)
		}
		settled = t == tried
	}
	l.pushed += min(t-start, s.flow.Period)
	l.offset, l.free = t, t
	return t <= limit
}

func (s *search) listHolds(l *leg, offset int64) bool {
	s.effort += int64(len(l.lanes))
	tally := s.tables.Port(l.link).TallyWith(s.flow.Period, offset, l.length)
	return s.entries(tally) <= l.entries
}

func (s *search) entries(t tables.Tally) int64 {
	return t.Entries(s.net.Timing.GuardBand > 0)
}

func nextTouch(l *leg, t int64) int64 {
	next := int64(periodic.Never)
	for i := range l.lanes {
		next = min(next, l.lanes[i].nextTouch(t))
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
	if !s.net.Qbv {
		return start
	}
	var vacant vacancies
	vacant[queue] = start
	for i := range l.lanes {
		l.lanes[i].occupants(start, l.offset, 0, &vacant)
	}
	l.pushed += min(vacant[queue]-start, s.flow.Period)
	return vacant[queue]
}
