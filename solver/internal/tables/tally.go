package tables

import "github.com/timetable-tsn/timetable/solver/internal/periodic"

// Tally counts what a port's gate list is made of, without building it.
type Tally struct {
	// Cycle is zero on an empty port.
	Cycle int64
	// Windows counts repetitions in one cycle, and Touches those that start
	// just as another ends.
	Windows, Touches int64
	// OpensCycle and ClosesCycle say whether a window lies on the cycle's edge.
	OpensCycle, ClosesCycle bool
}

// Entries returns the most entries that the gate list can need. Removing a
// window never raises it, so a deleted flow never displaces another. That is
// why every window is charged for a guard band: each may come to stand alone.
func (t Tally) Entries(guardBand bool) int64 {
	entries := 2*t.Windows - t.Touches
	if guardBand {
		entries += t.Windows
	}
	if !t.OpensCycle && !t.ClosesCycle {
		entries++
	}
	return entries
}

// Grown returns the tally with one more window, which touches nothing.
func (t Tally) Grown(period int64) Tally {
	if t.Cycle == 0 {
		return Tally{Cycle: period, Windows: 1}
	}
	if t.Cycle%period == 0 {
		t.Windows += t.Cycle / period
		return t
	}
	cycle := periodic.LCM(t.Cycle, period)
	times := cycle / t.Cycle
	t.Cycle, t.Windows, t.Touches = cycle, t.Windows*times+cycle/period, t.Touches*times
	return t
}

// TallyWith returns the port's tally as it would be with one more window.
func (p *Port) TallyWith(period, offset, length int64) Tally {
	t := p.Tally.Grown(period)
	t.Touches += p.touches(t.Cycle, period, offset, length)
	t.OpensCycle = t.OpensCycle || offset%period == 0
	t.ClosesCycle = t.ClosesCycle || (offset+length)%period == 0
	return t
}

// tallyWithout returns the tally once w has been taken out of the groups.
func (p *Port) tallyWithout(period int64, w Window) Tally {
	if len(p.Groups) == 0 {
		return Tally{}
	}
	t, cycle := p.Tally, int64(1)
	for _, g := range p.Groups {
		cycle = periodic.LCM(cycle, g.Period)
	}
	times := t.Cycle / cycle
	return Tally{
		Cycle:       cycle,
		Windows:     (t.Windows - t.Cycle/period) / times,
		Touches:     (t.Touches - p.touches(t.Cycle, period, w.Offset, w.Length)) / times,
		OpensCycle:  t.OpensCycle && w.Offset != 0,
		ClosesCycle: t.ClosesCycle && w.Offset+w.Length != period,
	}
}

// touches counts how often in a cycle a window meets another end to end. Two
// that meet modulo their gcd do so once in every common multiple.
func (p *Port) touches(cycle, period, offset, length int64) (count int64) {
	if length == period {
		return cycle / period
	}
	for i := range p.Groups {
		g := &p.Groups[i]
		gcd := periodic.GCD(period, g.Period)
		if meetings := g.meetings(gcd, offset, length); meetings > 0 {
			count += meetings * (cycle / (period / gcd * g.Period))
		}
	}
	return count
}

// meetings counts the ends of the group's windows that meet a window's, modulo gcd.
func (g *Group) meetings(gcd, offset, length int64) (count int64) {
	start, end := offset%gcd, (offset+length)%gcd
	if int64(len(g.Windows)) < 4*(g.Period/gcd) {
		for _, w := range g.Windows {
			if (w.Offset+w.Length)%gcd == start {
				count++
			}
			if w.Offset%gcd == end {
				count++
			}
		}
		return count
	}
	if start == 0 {
		start = gcd
	}
	for shift := int64(0); shift < g.Period; shift += gcd {
		if i := Find(g.Windows, start+shift); i > 0 && g.Windows[i-1].Offset+g.Windows[i-1].Length == start+shift {
			count++
		}
		if i := Find(g.Windows, end+shift); i < len(g.Windows) && g.Windows[i].Offset == end+shift {
			count++
		}
	}
	return count
}
