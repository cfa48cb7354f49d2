package verify

import (
	"runtime"
	"sync"
)

const (
	// minShare is the fewest hops or windows that repay waking another core.
	minShare = 4000
	maxCrew  = 4
)

// share is one checker's part of a list of flows or links.
type share[T flowID | linkID] struct {
	*checker
	items []T
	// weight is the number of hops or windows in the items.
	weight int
}

// divide cuts a list into runs of about equal weight, each with a checker. The
// first has c itself, and a light list is not cut at all.
func divide[T flowID | linkID](c *checker, items []T, weight func(T) int) []share[T] {
	left := 0
	for _, item := range items {
		left += weight(item)
	}
	shares := make([]share[T], max(1, min(left/minShare, runtime.GOMAXPROCS(0), maxCrew)))
	for i := range shares {
		s, count, last := &shares[i], 0, i == len(shares)-1
		if last {
			s.weight, count = left, len(items)
		}
		for ; count < len(items) && s.weight < left/(len(shares)-i); count++ {
			s.weight += weight(items[count])
		}
		s.items, items, left = items[:count], items[count:], left-s.weight
		if s.checker = c; i > 0 {
			s.checker = newChecker(c.survey)
		}
	}
	return shares
}

// together works on all shares at once. It leaves their violations with the
// first, just as if that had done all the work.
func together[T flowID | linkID](shares []share[T], work func(i int, s share[T])) {
	var others sync.WaitGroup
	for i := 1; i < len(shares); i++ {
		others.Go(func() { work(i, shares[i]) })
	}
	first := shares[0]
	work(0, first)
	others.Wait()
	for _, s := range shares[1:] {
		room := maxViolations - len(first.violations)
		first.violations, s.violations = append(first.violations, s.violations[:min(room, len(s.violations))]...), nil
	}
}
