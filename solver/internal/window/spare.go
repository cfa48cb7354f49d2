package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// spareFrom is the load below which a port is taken to have stretches enough.
	spareFrom = tables.FullLoad / 4
	// maxSparings bounds the further searches on one route, and maxStretches those
	// looked at on one port.
	maxSparings  = 2
	maxStretches = 64
)

// spare moves the best solution off the last stretch of a port in which the hardest
// flow would fit, if there is another. Windows of long periods can close a half-empty
// port to short ones, and a repair may move nothing that is in its way.
func (s *search) spare() {
	for range maxSparings {
		threatened := false
		for i := range s.legs {
			if l := &s.legs[i]; l.spared[0].Length == 0 && s.tables.Port(l.link).Load >= spareFrom && s.takesLastStretch(l) {
				threatened = true
			}
		}
		if !threatened {
			return
		}
		// A search that fails leaves the best solution as it was.
		s.fold()
		if _, blocked := s.solve(); blocked {
			return
		}
	}
}

// takesLastStretch reports whether a leg's best offset does. It then notes one to spare.
func (s *search) takesLastStretch(l *leg) bool {
	hardest, link := s.net.Hardest, &s.net.Links[l.link]
	length, gcd := s.net.Length(hardest, link), periodic.GCD(hardest.Period, s.flow.Period)
	s.spareLanes = appendLanes(s.spareLanes[:0], s.tables.Port(l.link), hardest.Period, lane{length: length, minGap: link.MinGap})

	last, t := int64(topo.None), int64(0)
	for range maxStretches {
		if t = firstFit(s.spareLanes, t, hardest.Period); t >= hardest.Period {
			break
		}
		after := periodic.Mod(t-l.best, gcd)
		if after >= l.length && after+length <= gcd {
			return false
		}
		last, t = t, t+periodic.Mod(l.length-after-1, gcd)+1
	}
	if last == topo.None || length+l.length > gcd {
		return false
	}
	l.spared[0] = tables.Window{Flow: topo.None, Queue: noQueue, Offset: last % gcd, Length: length}
	return true
}

// sparedLane returns the lane that keeps a leg off the stretch that it spares.
func (s *search) sparedLane(l *leg, like lane) lane {
	like.since, like.windows, like.longest = periodic.Never, l.spared[:], l.spared[0].Length
	like.modulus = periodic.GCD(s.net.Hardest.Period, s.flow.Period)
	return like
}
