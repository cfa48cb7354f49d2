package verify

import (
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// identical reports whether two lists are the same memory.
func identical[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// equal does not read a list that two plans share.
func equal[T comparable](a, b []T) bool { return identical(a, b) || slices.Equal(a, b) }

func sameRoutes(a, b []plan.Route) bool {
	return identical(a, b) || slices.EqualFunc(a, b, func(a, b plan.Route) bool { return a.Replica == b.Replica && equal(a.Hops, b.Hops) })
}

// sameHops is the usual case of sameWindows, and is far cheaper to see.
func sameHops(a, b *plan.Flow) bool {
	return a.State == b.State && optional.Equal(a.Priority, b.Priority) && sameRoutes(a.Routes, b.Routes)
}

// sameWindows ignores the order of hops.
func sameWindows(a, b *plan.Flow) bool {
	hops := func(f *plan.Flow) map[plan.Hop]bool {
		set := map[plan.Hop]bool{}
		for _, route := range f.Routes {
			for _, h := range route.Hops {
				set[h] = true
			}
		}
		return set
	}
	before, after := hops(a), hops(b)
	return a.State == b.State && maps.Equal(before, after) && (len(after) == 0 || optional.Equal(a.Priority, b.Priority))
}
