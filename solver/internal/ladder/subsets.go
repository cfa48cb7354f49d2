package ladder

import (
	"cmp"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// stepsPerSet bounds the search for each set of applications to evict.
const stepsPerSet = 8

// leastSets returns up to limit sets of evictable tenants without which the rest
// fit at the given periods. No set has one to spare.
func (s *step) leastSets(tenants []topo.AppID, evictable func(topo.AppID) bool, period func(topo.AppID) time.Duration, limit int) (sets [][]topo.AppID) {
	type candidate struct {
		app  topo.AppID
		load float64
	}
	tasks := s.tasks(tenants, period)
	excess := capacity.Percent(tasks) - 100
	var candidates []candidate
	for i, id := range tenants {
		if evictable(id) {
			candidates = append(candidates, candidate{id, capacity.Percent(tasks[i : i+1])})
		}
	}
	apps := func(set []candidate) (ids []topo.AppID) {
		for _, c := range set {
			ids = append(ids, c.app)
		}
		return ids
	}
	// Floating point is right unless the core would be all but full.
	enough := func(set []candidate) bool {
		left := excess
		for _, c := range set {
			left -= c.load
		}
		return left < -1e-6 || left < 1e-6 && capacity.Fits(s.tasks(without(tenants, apps(set)), period))
	}
	if !enough(candidates) {
		return nil
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(s.net.Apps[a.app].Criticality, s.net.Apps[b.app].Criticality), cmp.Compare(b.load, a.load))
	})

	// The first set found is the best to stop. Another may be easier to move.
	steps := 0
	var grow func(set, rest []candidate)
	grow = func(set, rest []candidate) {
		if !enough(set) {
			for i := 0; i < len(rest) && len(sets) < limit && (len(sets) == 0 || steps < limit*stepsPerSet); i++ {
				steps++
				grow(append(slices.Clip(set), rest[i]), rest[i+1:])
			}
			return
		}
		// Spare the most critical first, and among those the smallest.
		for i := range slices.Backward(set) {
			if fewer := slices.Concat(set[:i], set[i+1:]); enough(fewer) {
				set = fewer
			}
		}
		if ids := apps(set); !slices.ContainsFunc(sets, func(known []topo.AppID) bool { return slices.Equal(known, ids) }) {
			sets = append(sets, ids)
		}
	}
	grow(nil, candidates)
	return sets
}
