package window

import "github.com/timetable-tsn/timetable/solver/internal/periodic"

// unwaiting is earliest for frames that never wait, in all queues at once. The
// first offset then fixes every other, which makes it many times quicker.
func (s *search) unwaiting(from, to int64) (queue int, found bool) {
	from, to = s.unwaitingRange(from, to)
	var vacant vacancies
	for t := from; t <= to && !s.tired(); s.effort++ {
		next := t
		for i := 0; i < len(s.lanes) && next <= to; i++ {
			if l := &s.lanes[i]; !l.free(next + l.depth) {
				next = l.nextFit(next+l.depth) - l.depth
				s.effort++
			}
		}
		if next == t && s.net.Qbv {
			next, queue = s.firstQueue(t, &vacant)
		}
		if next == t {
			for i := range s.legs {
				s.legs[i].offset = t + s.legs[i].depth
			}
			return queue, true
		}
		t = next
	}
	return 0, false
}

// unwaitingRange narrows a range of first offsets to what every leg's bounds allow.
func (s *search) unwaitingRange(from, to int64) (int64, int64) {
	for i := range s.legs {
		l := &s.legs[i]
		from, to = max(from, l.low-l.depth), min(to, l.high-l.depth)
	}
	return from, to
}

// firstQueue returns t and a queue, if the queues and gate lists allow windows
// that fit at t. If not, it returns a later offset to try.
func (s *search) firstQueue(t int64, vacant *vacancies) (next int64, queue int) {
	for i := range s.legs {
		l := &s.legs[i]
		at := t + l.depth
		if l.tight && !s.listHolds(l, at) {
			return nextTouch(l, at) - l.depth, 0
		}
		for k := range l.lanes {
			l.lanes[k].occupants(at-l.lead(), at, l.depth-l.lead(), vacant)
		}
	}
	next = periodic.Never
	for _, q := range s.queues {
		if free := max(t, vacant[q]); free < next {
			next, queue = free, q
		}
	}
	return next, queue
}
