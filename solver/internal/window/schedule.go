package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// A flow compares as many multiples of the base period as phaseEffort allows
	// each flow of the network, up to maxPhases.
	maxPhases   = 64
	phaseEffort = 16_000
	// anyWait lets a frame wait as long as its deadline allows.
	anyWait = periodic.Never
)

// schedule finds a queue and offsets on one route, or what stands in the way.
func (s *search) schedule(r Request, tree []topo.LinkID) (*tables.Booking, obstacle) {
	if hit, blocked := s.prepare(r, tree); blocked {
		return nil, hit
	}
	if !s.pack() {
		if hit, blocked := s.solve(); blocked {
			return nil, hit
		}
	}
	if r.Pins == nil && s.flow.Period > s.net.Hardest.Period {
		s.spare()
	}
	for i := range s.legs {
		s.legs[i].offset = s.legs[i].best
	}
	return &tables.Booking{Queue: s.queue, Hops: s.hops(r.Replica)}, obstacle{}
}

// prepare sets the search up for a route, unless something rules that out.
func (s *search) prepare(r Request, tree []topo.LinkID) (obstacle, bool) {
	s.layOut(&s.net.Flows[r.Flow], tree)
	if hit, blocked := s.ruledOut(); blocked {
		return hit, true
	}
	if l := s.saturated(); l != nil {
		return s.blame(noGap, l), true
	}
	s.pin(r)
	s.fold()
	s.together = s.net.Nodes[r.Source].Unmanaged && r.Pins == nil
	s.choose(r)

	// Flows that cannot compare all phases start in different ones, to fill them evenly.
	first, base := &s.legs[0], s.net.BasePeriod
	s.start = first.low
	if phases := first.high/base - first.low/base + 1; s.phases() < min(phases, maxPhases) {
		s.start = max(first.low, (first.low/base+int64(r.Flow)%phases)*base)
	}
	return obstacle{}, false
}

// choose sets the queues that the request allows.
func (s *search) choose(r Request) {
	if s.queues = s.net.Queues; r.Queue != topo.None {
		s.queues = allQueues[r.Queue : r.Queue+1]
	}
}

var allQueues = []int{0, 1, 2, 3, 4, 5, 6, 7}

func (s *search) phases() int64 { return int64(min(max(phaseEffort/len(s.net.Flows), 1), maxPhases)) }

// solve finds the best offsets, or what stands in the way. Frames wait in a switch
// only if they must, since that adds latency and holds a queue.
func (s *search) solve() (obstacle, bool) {
	if s.around(s.start, 0) {
		s.stack(0)
		return obstacle{}, false
	}
	for i := range s.legs {
		l := &s.legs[i]
		s.beginSweep()
		if l.offset, l.free = 0, topo.None; !s.advance(l, 0, periodic.Never) && !s.tired() {
			return s.blame(noGap, l), true
		}
		l.pushed = 0
	}
	if !s.around(s.start, anyWait) {
		return s.blame(crowded, s.busiest(func(*leg) bool { return true })), true
	}
	// From a fixed first offset, the earliest solution waits least.
	if first := &s.legs[0]; first.low < first.high {
		s.stack(s.shortenWait())
	}
	return obstacle{}, false
}

// around is first for all offsets from one given, round to the search's start.
func (s *search) around(from, wait int64) bool {
	if from < s.start {
		return s.first(from, s.start-1, wait)
	}
	low := s.legs[0].low
	return s.first(from, periodic.Never, wait) || low < s.start && s.first(low, s.start-1, wait)
}

// first keeps the solution with the earliest first offset in [from, to], if there is one.
func (s *search) first(from, to, wait int64) (found bool) {
	keep := func(queue int) {
		s.queue, to, found = queue, s.legs[0].offset-1, true
		for i := range s.legs {
			s.legs[i].best = s.legs[i].offset
		}
	}
	if s.beginSweep(); wait == 0 {
		if queue, ok := s.unwaiting(from, to); ok {
			keep(queue)
		}
		return found
	}
	for _, queue := range s.queues {
		if s.beginSweep(); s.earliest(queue, from, to, wait) {
			keep(queue)
		}
	}
	return found
}

// stack improves on the best solution with those whose first offset is lower modulo
// the base period. That stacks long-period windows in the same phases, where taking
// the earliest would scatter them over the room that short periods need.
func (s *search) stack(wait int64) {
	base, first := s.net.BasePeriod, &s.legs[0]
	phase := first.best - first.best%base
	for range s.phases() - 1 {
		if phase += base; phase > first.high || first.best%base == 0 {
			return
		}
		s.first(phase, phase+first.best%base-1, wait)
	}
}

// shortenWait improves on the best solution by bisection on the longest wait in any
// one switch, and returns that wait. A solution that waits less cannot start earlier.
func (s *search) shortenWait() int64 {
	tooShort := int64(0)
	for range 6 {
		longest := s.longestWait()
		wait := tooShort + (longest-tooShort)/3
		if wait <= tooShort || longest-tooShort < s.legs[0].length/4 {
			break
		}
		if !s.around(s.legs[0].best, wait) {
			tooShort = wait
		}
	}
	return s.longestWait()
}

func (s *search) longestWait() (longest int64) {
	for i := range s.legs {
		if l := &s.legs[i]; l.parent != topo.None {
			longest = max(longest, l.best-s.legs[l.parent].best-l.delay)
		}
	}
	return longest
}
