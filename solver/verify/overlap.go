package verify

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

// checkOverlaps checks rules 5 and 7 between the flows on a link.
func (c *checker) checkOverlaps(l linkID) {
	windows := c.loads[l].windows
	for hit := range overlaps(windows) {
		c.report(Overlap, "flows %q and %q overlap on %s", c.flowName(hit.a.flow), c.flowName(hit.b.flow), c.linkName(l))
		break
	}
	for _, stays := range c.queueStays(windows) {
		for hit := range overlaps(stays) {
			c.report(Isolation, "flows %q and %q may both be in queue %d of %s", c.flowName(hit.a.flow), c.flowName(hit.b.flow), hit.a.priority, c.linkName(l))
			break
		}
	}
}

// queueStays returns, by priority, the times for which flows occupy a port's queues.
func (c *checker) queueStays(windows []window) (stays [8][]window) {
	if !c.qbv {
		return stays
	}
	for _, w := range windows {
		w.phase, w.length = w.phase-w.wait, w.wait+w.length
		stays[w.priority] = append(stays[w.priority], w)
	}
	return stays
}

// overlap says that, in some repetition, b starts d after a and before a ends.
type overlap struct {
	a, b window
	d    int64
}

// overlaps yields the pairs with d = (oB - oA) mod gcd(pA, pB) < lA. Taken both
// ways round, that is the test of rule 5. Sorting spares it most pairs.
func overlaps(windows []window) iter.Seq[overlap] {
	byPeriod := map[int64][]int{}
	for i := range windows {
		byPeriod[windows[i].period] = append(byPeriod[windows[i].period], i)
	}
	periods := slices.Sorted(maps.Keys(byPeriod))
	type start struct {
		phase  int64
		window int
	}
	byPhase := func(a, b start) int { return cmp.Compare(a.phase, b.phase) }

	return func(yield func(overlap) bool) {
		others := make([]start, 0, len(windows))
		for _, pA := range periods {
			for _, pB := range periods {
				g := gcd(pA, pB)
				others = others[:0]
				for _, b := range byPeriod[pB] {
					others = append(others, start{mod(windows[b].phase, g), b})
				}
				slices.SortFunc(others, byPhase)

				for _, a := range byPeriod[pA] {
					phase := mod(windows[a].phase, g)
					next, _ := slices.BinarySearchFunc(others, start{phase: phase}, byPhase)
					for k := range others {
						b := others[(next+k)%len(others)]
						d := mod(b.phase-phase, g)
						if d >= windows[a].length {
							break
						}
						if b.window != a && !yield(overlap{windows[a], windows[b.window], d}) {
							return
						}
					}
				}
			}
		}
	}
}
