package window

import "github.com/timetable-tsn/timetable/solver/internal/tables"

const (
	// maxGrowth bounds the forecast, which is wild while few flows have been placed.
	maxGrowth = 3
	// packFrom is the share of a gate list, in 256ths, that a port may be headed
	// for before its windows are packed. The rest is left for repairs.
	packFrom = 224
	// maxPackings bounds the searches for packed windows on one route.
	maxPackings = 3
)

// pack finds offsets at which the window touches another on the ports whose gate
// lists are headed for their limit. That saves an entry, at the price of a wait.
// It gives up port by port, and reports whether it has found any.
func (s *search) pack() bool {
	packed := func(l *leg) bool { return l.entries < s.net.Links[l.link].MaxEntries }
	unpack := func(l *leg) { s.gateLimit(l) }
	if !s.net.Qbv {
		return false
	}
	growth := s.growth()
	for i := range s.legs {
		l := &s.legs[i]
		tally := s.tables.Port(l.link).Tally
		if s.forecast(s.entries(tally), tally, s.net.Links[l.link].MaxEntries, growth) > packFrom {
			l.entries, l.tight = min(l.entries, s.touchingEntries(l)), true
		}
	}

	for try := 0; try < maxPackings && s.busiest(packed) != nil; try++ {
		hit, blocked := s.solve()
		if !blocked {
			return true
		}
		worst := s.busiest(func(l *leg) bool { return packed(l) && (hit.kind != noGap || l.link == hit.link) })
		if worst == nil {
			break
		}
		unpack(worst)
	}
	for i := range s.legs {
		if packed(&s.legs[i]) {
			unpack(&s.legs[i])
		}
	}
	return false
}

// touchingEntries returns the size of a leg's gate list if each repetition touches
// one other window.
func (s *search) touchingEntries(l *leg) int64 {
	tally := s.tables.Port(l.link).Tally.Grown(s.flow.Period)
	return s.entries(tally) - tally.Cycle/s.flow.Period
}

// growth estimates how many times more there will be on a port, once every flow
// has windows.
func (s *search) growth() float64 {
	return min(float64(s.net.Weight)/float64(1+s.tables.Weight()), maxGrowth)
}

// forecast returns the share of a limit, in 256ths, that a count of a port's is headed for.
func (s *search) forecast(count int64, t tables.Tally, limit int64, growth float64) int64 {
	if t.Cycle == 0 {
		return 0
	}
	return int64(min(256*growth*float64(count)*float64(s.net.Cycle)/(float64(t.Cycle)*float64(limit)), 1<<20))
}
