package verify

import (
	"cmp"
	"slices"
)

// exchange returns the loads of base, with what the changed flows put on each link
// replaced by come. It copies those that it touches, so base serves the next step too.
func (c *checker) exchange(base *survey, changed []flowID, come []load) []load {
	isChanged, vacated := make([]bool, len(c.plan.Flows)), make([]bool, len(c.links))
	var route []linkID
	for _, f := range changed {
		isChanged[f] = true
		route = c.trace(route[:0], &base.plan.Flows[f])
		for _, l := range route {
			vacated[l] = true
		}
	}
	touched := slices.DeleteFunc(c.allLinks(), func(l linkID) bool {
		return !vacated[l] && len(come[l].windows) == 0 && len(come[l].passages) == 0
	})

	loads := slices.Clone(base.loads)
	shares := divide(c, touched, func(l linkID) int { return len(loads[l].windows) / copiesPerCheck })
	together(shares, func(_ int, s share[linkID]) {
		for _, l := range s.items {
			loads[l].windows = exchangeWindows(loads[l].windows, isChanged, come[l].windows)
			loads[l].passages = exchangePassages(loads[l].passages, isChanged, come[l].passages)
		}
	})
	return loads
}

// copiesPerCheck is about how many windows are copied in the time that one is checked.
const copiesPerCheck = 8

// byRing orders windows as a timeline's rings do.
func byRing(a, b window) int {
	if a.period != b.period {
		return cmp.Compare(a.period, b.period)
	}
	return cmp.Compare(a.phase, b.phase)
}

// sortWindows puts the windows of a valid plan in the order of byRing, which
// spares every later check of their ports a sort.
func (c *checker) sortWindows() {
	shares := divide(c, c.allLinks(), func(l linkID) int { return len(c.loads[l].windows) })
	together(shares, func(_ int, s share[linkID]) {
		for _, l := range s.items {
			slices.SortFunc(c.loads[l].windows, byRing)
		}
	})
}

// exchangeWindows returns sorted windows with those of the changed flows replaced.
// It makes a copy, unless they come out the same.
func exchangeWindows(windows []window, changed []bool, come []window) []window {
	slices.SortFunc(come, byRing)
	result := make([]window, 0, len(windows)+len(come))
	for i := range windows {
		w := &windows[i]
		if changed[w.flow] {
			continue
		}
		// This is byRing, which is too slow to call for every window.
		for len(come) > 0 && (come[0].period < w.period || come[0].period == w.period && come[0].phase < w.phase) {
			result, come = append(result, come[0]), come[1:]
		}
		result = append(result, *w)
	}
	if result = append(result, come...); slices.Equal(result, windows) {
		return windows
	}
	return result
}

func exchangePassages(passages []*passage, changed []bool, come []*passage) []*passage {
	return append(slices.DeleteFunc(slices.Clone(passages), func(p *passage) bool { return changed[p.flow] }), come...)
}
