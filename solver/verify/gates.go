package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkGateList checks rule 8 on one port. plain is its plain timeline, or nil.
func (c *checker) checkGateList(p *plan.Port, l *link, windows []window, plain *timeline) error {
	if p.CycleNs <= 0 || p.CycleNs > int64(c.net.Timing.MaxCycle) {
		return fmt.Errorf("cycle %d ns must be positive, and at most maxCycle", p.CycleNs)
	}
	if len(p.Gates) > l.maxGateEntries {
		return fmt.Errorf("%d entries are more than maxGateEntries, %d", len(p.Gates), l.maxGateEntries)
	}
	var sum int64
	for i, g := range p.Gates {
		if g.DurationNs < max(l.minGate, 1) || g.DurationNs > p.CycleNs {
			return fmt.Errorf("entry %d lasts %d ns, and must last from minGateInterval, %d ns, to the cycle", i, g.DurationNs, l.minGate)
		}
		sum += g.DurationNs
	}
	if sum != p.CycleNs {
		return fmt.Errorf("the entries sum to %d ns, and the cycle is %d ns", sum, p.CycleNs)
	}
	if plain != nil && plain.cycle == p.CycleNs && c.plainMasks(p.Gates, l, plain) {
		return nil
	}

	var count int64
	for i := range windows {
		w := &windows[i]
		if p.CycleNs%w.period != 0 {
			return fmt.Errorf("cycle %d ns is no multiple of the period of flow %q", p.CycleNs, c.flowName(w.flow))
		}
		if count += p.CycleNs / w.period; count > maxRepetitions {
			return fmt.Errorf("the cycle holds more than %d windows", maxRepetitions)
		}
	}
	return c.checkMasks(newGateList(p), l, unroll(windows, p.CycleNs))
}

// checkMasks checks which gates are open when, given every window of one cycle.
func (c *checker) checkMasks(list gateList, l *link, windows []window) error {
	unscheduled, guardBand := c.unscheduled(), int64(c.net.Timing.GuardBand)
	shut := func(mask uint8) bool { return mask&unscheduled != unscheduled }

	var needless, free int64
	if len(windows) == 0 {
		needless = list.timeWhere(0, list.cycle, shut)
	} else {
		last := windows[len(windows)-1]
		free = last.phase + last.length - list.cycle
	}
	for _, w := range windows {
		gate := uint8(1) << w.priority
		guard := max(free, w.phase-guardBand)
		switch {
		case list.timeWhere(w.phase, w.phase+w.length, func(mask uint8) bool { return mask != gate }) > 0:
			return fmt.Errorf("in the window of flow %q at %d ns, the mask must be %d", c.flowName(w.flow), w.phase, gate)
		case list.timeWhere(w.phase-w.wait, w.phase, func(mask uint8) bool { return mask&gate != 0 }) > 0:
			return fmt.Errorf("the gate of flow %q is open while its frame may be waiting for %d ns", c.flowName(w.flow), w.phase)
		case list.timeWhere(guard, w.phase, func(mask uint8) bool { return mask&unscheduled != 0 }) > 0:
			return fmt.Errorf("a gate is open in the guard band before %d ns", w.phase)
		}
		needless += list.timeWhere(free, guard, shut)
		free = w.phase + w.length
	}
	if allowed := l.needlessAllowed(len(windows)); needless > allowed {
		return fmt.Errorf("unscheduled priorities are closed for %d ns outside windows and guard bands, and %d ns is allowed", needless, allowed)
	}
	return nil
}

// unscheduled returns the mask of the priorities that are not scheduled.
func (w *world) unscheduled() uint8 {
	mask := uint8(0xff)
	for _, p := range w.net.ScheduledPriorities {
		mask &^= 1 << p
	}
	return mask
}

// needlessAllowed returns for how long the unscheduled priorities may be closed to
// avoid short entries, in a cycle with so many windows.
func (l *link) needlessAllowed(windows int) int64 { return 2 * l.minGate * int64(windows) }

// unroll returns every repetition of the windows in one cycle, in order, with its
// phase in that cycle.
func unroll(windows []window, cycle int64) []window {
	var all []window
	for _, w := range windows {
		for ; w.phase < cycle; w.phase += w.period {
			all = append(all, w)
		}
	}
	slices.SortFunc(all, func(a, b window) int { return cmp.Compare(a.phase, b.phase) })
	return all
}

// gateList is a gate list that repeats forever.
type gateList struct {
	gates []plan.Gate
	ends  []int64
	cycle int64
}

func newGateList(p *plan.Port) gateList {
	list := gateList{gates: p.Gates, ends: make([]int64, len(p.Gates)), cycle: p.CycleNs}
	var sum int64
	for i, g := range p.Gates {
		sum += g.DurationNs
		list.ends[i] = sum
	}
	return list
}

// timeWhere returns for how much of [from, to) the mask meets the test. It
// looks at one cycle at most.
func (g gateList) timeWhere(from, to int64, test func(mask uint8) bool) (total int64) {
	at := mod(from, g.cycle)
	i, _ := slices.BinarySearch(g.ends, at+1)
	for left := min(to-from, g.cycle); left > 0; i = (i + 1) % len(g.gates) {
		step := min(left, g.ends[i]-at)
		if test(g.gates[i].Mask) {
			total += step
		}
		left -= step
		at = g.ends[i] % g.cycle
	}
	return total
}
