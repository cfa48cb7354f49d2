package verify

import (
	"cmp"
	"slices"
	"time"
)

const (
	indexBits = 22
	// maxRepetitions bounds the work on one port. No device holds such a list.
	maxRepetitions = 1 << indexBits
	// longestCycle is the most that a valid model allows, and fits a repetition.
	longestCycle = int64(time.Hour)
)

// repetition is a time within a cycle above the index of the window that opens
// then. As one integer, it is quick to sort.
type repetition uint64

func (r repetition) opens() int64 { return int64(r >> indexBits) }

func (r repetition) window() int { return int(r % maxRepetitions) }

// ring is the repetitions within one period of the windows that have it.
type ring struct {
	period      int64
	repetitions []repetition
}

// timeline is every repetition of a port's windows in their least cycle, in order.
// One serves every port in turn, and keeps its memory.
type timeline struct {
	windows     []window
	cycle       int64
	repetitions []repetition

	rings []ring
	spare []repetition
}

// gather sorts at most maxRepetitions windows into rings, by period.
func (t *timeline) gather(windows []window) {
	rings := t.rings[:0]
	for i := range windows {
		w, k := &windows[i], 0
		for k < len(rings) && rings[k].period != w.period {
			k++
		}
		if k == len(rings) {
			// Take over the memory of a ring of the port before, if there was one.
			rings = slices.Grow(rings, 1)[:k+1]
			rings[k] = ring{w.period, rings[k].repetitions[:0]}
		}
		rings[k].repetitions = append(rings[k].repetitions, repetition(w.phase)<<indexBits|repetition(i))
	}
	for _, r := range rings {
		slices.Sort(r.repetitions)
	}
	slices.SortFunc(rings, func(a, b ring) int { return cmp.Compare(a.period, b.period) })
	t.windows, t.rings = windows, rings
}

// fits reports whether the least cycle of the rings holds at most limit repetitions.
func (t *timeline) fits(limit int64) bool {
	cycle := int64(1)
	for _, r := range t.rings {
		var ok bool
		if cycle, ok = lcm(cycle, r.period, longestCycle); !ok {
			return false
		}
	}
	for _, r := range t.rings {
		times, count := cycle/r.period, int64(len(r.repetitions))
		if times > limit/count {
			return false
		}
		limit -= times * count
	}
	return true
}

// layOut merges rings that fit into their least cycle.
func (t *timeline) layOut() {
	t.cycle, t.repetitions = 1, t.repetitions[:0]
	// With short periods first, most merges are of short lists.
	for i := range t.rings {
		r := &t.rings[i]
		cycle, _ := lcm(t.cycle, r.period, longestCycle)
		t.repetitions = repeat(t.repetitions, t.cycle, cycle)
		r.repetitions = repeat(r.repetitions, r.period, cycle)
		t.repetitions, t.spare = merge(t.spare, t.repetitions, r.repetitions), t.repetitions
		t.cycle = cycle
	}
}

// lastCloses returns when the cycle's last window is over.
func (t *timeline) lastCloses() int64 {
	last := t.repetitions[len(t.repetitions)-1]
	return last.opens() + t.windows[last.window()].length
}

// repeat extends the repetitions of one period to a multiple of it.
func repeat(list []repetition, period, cycle int64) []repetition {
	once := len(list)
	if once == 0 {
		return list
	}
	total := once * int(cycle/period)
	list = slices.Grow(list, total-once)[:total]
	for i := once; i < total; i++ {
		list[i] = list[i-once] + repetition(period)<<indexBits
	}
	return list
}

// merge returns two sorted lists as one, in the memory of a third.
func merge(into, a, b []repetition) []repetition {
	into = into[:0]
	for len(a) > 0 && len(b) > 0 {
		if a[0] < b[0] {
			into, a = append(into, a[0]), a[1:]
		} else {
			into, b = append(into, b[0]), b[1:]
		}
	}
	return append(append(into, a...), b...)
}
