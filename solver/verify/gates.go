package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxRepetitions bounds the work on one port. No device holds such a list.
const maxRepetitions = 1 << 22

// checkGateLists checks rule 8.
func (c *checker) checkGateLists() {
	if !c.qbv() {
		if len(c.plan.Ports) > 0 {
			c.report(Gates, "the plan has ports, which exist under Qbv only")
		}
		return
	}
	listed := map[edge]bool{}
	for _, p := range c.plan.Ports {
		e := edge{p.Node, p.Peer}
		switch l, exists := c.links[e]; {
		case !exists || listed[e]:
			c.report(Gates, "port %q -> %q does not exist, or is listed twice", p.Node, p.Peer)
		case p.Interface != "" && p.Interface != l.iface:
			c.report(Gates, "port %s is not interface %q", e, p.Interface)
		default:
			if err := c.checkGateList(p, l, c.windows[e]); err != nil {
				c.report(Gates, "port %s: %v", e, err)
			}
		}
		listed[e] = true
	}
	for _, e := range sortedEdges(c.windows) {
		if !listed[e] {
			c.report(Gates, "port %s carries windows, and has no gate list", e)
		}
	}
}

func (c *checker) checkGateList(p plan.Port, l link, windows []window) error {
	if p.CycleNs <= 0 || p.CycleNs > int64(c.net.Timing.MaxCycle) {
		return fmt.Errorf("cycle %d ns must be positive, and at most maxCycle", p.CycleNs)
	}
	if len(p.Gates) > l.maxGateEntries {
		return fmt.Errorf("%d entries are more than maxGateEntries, %d", len(p.Gates), l.maxGateEntries)
	}
	list := gateList{gates: p.Gates, cycle: p.CycleNs}
	var sum int64
	for i, g := range p.Gates {
		if g.DurationNs < max(l.minGate, 1) || g.DurationNs > p.CycleNs {
			return fmt.Errorf("entry %d lasts %d ns, and must last from minGateInterval, %d ns, to the cycle", i, g.DurationNs, l.minGate)
		}
		sum += g.DurationNs
		list.ends = append(list.ends, sum)
	}
	if sum != p.CycleNs {
		return fmt.Errorf("the entries sum to %d ns, and the cycle is %d ns", sum, p.CycleNs)
	}

	var count int64
	for _, w := range windows {
		if p.CycleNs%w.period != 0 {
			return fmt.Errorf("cycle %d ns is no multiple of the period of flow %q", p.CycleNs, w.flow)
		}
		if count += p.CycleNs / w.period; count > maxRepetitions {
			return fmt.Errorf("the cycle holds more than %d windows", maxRepetitions)
		}
	}
	return c.checkMasks(list, l, unroll(windows, p.CycleNs))
}

// checkMasks checks which gates are open when, given every window of one cycle.
func (c *checker) checkMasks(list gateList, l link, windows []window) error {
	unscheduled := uint8(0xff)
	for _, p := range c.net.ScheduledPriorities {
		unscheduled &^= 1 << p
	}
	shut := func(mask uint8) bool { return mask&unscheduled != unscheduled }
	guardBand := int64(c.net.Timing.GuardBand)

	var needless, free int64
	if len(windows) == 0 {
		needless = list.timeWhere(0, list.cycle, shut)
	} else {
		last := windows[len(windows)-1]
		free = last.offset + last.length - list.cycle
	}
	for _, w := range windows {
		gate := uint8(1) << w.priority
		guard := max(free, w.offset-guardBand)
		switch {
		case list.timeWhere(w.offset, w.offset+w.length, func(mask uint8) bool { return mask != gate }) > 0:
			return fmt.Errorf("in the window of flow %q at %d ns, the mask must be %d", w.flow, w.offset, gate)
		case list.timeWhere(w.queued, w.offset, func(mask uint8) bool { return mask&gate != 0 }) > 0:
			return fmt.Errorf("the gate of flow %q is open while its frame may be waiting for %d ns", w.flow, w.offset)
		case list.timeWhere(guard, w.offset, func(mask uint8) bool { return mask&unscheduled != 0 }) > 0:
			return fmt.Errorf("a gate is open in the guard band before %d ns", w.offset)
		}
		needless += list.timeWhere(free, guard, shut)
		free = w.offset + w.length
	}
	if allowed := 2 * l.minGate * int64(len(windows)); needless > allowed {
		return fmt.Errorf("unscheduled priorities are closed for %d ns outside windows and guard bands, and %d ns is allowed", needless, allowed)
	}
	return nil
}

// unroll returns every repetition of the windows in one cycle, in order.
func unroll(windows []window, cycle int64) []window {
	var all []window
	for _, w := range windows {
		wait := w.offset - w.queued
		for w.offset %= w.period; w.offset < cycle; w.offset += w.period {
			w.queued = w.offset - wait
			all = append(all, w)
		}
	}
	slices.SortFunc(all, func(a, b window) int { return cmp.Compare(a.offset, b.offset) })
	return all
}

// gateList is a gate list that repeats forever.
type gateList struct {
	gates []plan.Gate
	ends  []int64
	cycle int64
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
