package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// maxPhases bounds how many multiples of the base period are compared.
	maxPhases = 64
	// anyWait lets a frame wait as long as its deadline allows.
	anyWait = periodic.Never
)

// schedule finds a queue and offsets on one route, or what stands in the way.
// Frames wait in a switch only if they must, since that adds latency and holds
// a queue.
func (s *search) schedule(r Request, tree []topo.LinkID) (*tables.Booking, obstacle) {
	s.layOut(&s.net.Flows[r.Flow], tree)
	if hit, blocked := s.ruledOut(); blocked {
		return nil, hit
	}
	s.pin(r)
	s.together = s.net.Nodes[r.Source].Unmanaged && r.Pins == nil

	queues := s.net.Queues
	if r.Queue != topo.None {
		queues = []int{r.Queue}
	}
	s.foldWindows()
	if s.net.Qbv {
		for _, queue := range queues {
			s.foldQueue(queue)
		}
	}

	if booking := s.stack(queues, 0); booking != nil {
		return booking, obstacle{}
	}
	loose := s.stack(queues, anyWait)
	if loose == nil {
		return nil, s.busiest()
	}
	return s.shortenWait(queues, loose), obstacle{}
}

// stack returns the solution whose first offset is lowest modulo the base
// period. That stacks long-period windows in the same phases, where taking the
// earliest would scatter them over the room that short periods need.
func (s *search) stack(queues []int, wait int64) *tables.Booking {
	base, first := s.net.BasePeriod, &s.legs[0]
	var best *tables.Booking
	lowest := base
	for _, queue := range queues {
		s.steps = 0
		for from, phases := first.low, 0; from <= first.high && lowest > 0 && phases < maxPhases; phases++ {
			to := int64(periodic.Never)
			if best != nil {
				to = from - from%base + lowest - 1
			}
			if s.earliest(queue, from, to, wait) {
				best = &tables.Booking{Queue: queue, Hops: s.hops()}
				from, lowest = first.offset, first.offset%base
			} else if best == nil {
				break
			}
			from += base - from%base
		}
	}
	return best
}

// shortenWait looks for a solution that waits less than loose, by bisection on
// the longest wait in any one switch.
func (s *search) shortenWait(queues []int, loose *tables.Booking) *tables.Booking {
	best, tooShort := loose, int64(0)
	for range 6 {
		longest := s.longestWait(best)
		wait := tooShort + (longest-tooShort)/3
		if wait <= tooShort || longest-tooShort < s.legs[0].length/4 {
			break
		}
		if booking := s.stack(queues, wait); booking != nil {
			best = booking
		} else {
			tooShort = wait
		}
	}
	return best
}

func (s *search) longestWait(b *tables.Booking) (longest int64) {
	for i, h := range b.Hops {
		if h.Parent != topo.None {
			longest = max(longest, h.Offset-b.Hops[h.Parent].Offset-s.legs[i].delay)
		}
	}
	return longest
}
