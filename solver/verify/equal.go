package verify

import (
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func sameRoutes(a, b []plan.Route) bool {
	return same.Memory(a, b) || slices.EqualFunc(a, b, func(a, b plan.Route) bool { return a.Replica == b.Replica && same.Items(a.Hops, b.Hops) })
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
