package route

import (
	"math/rand/v2"
	"testing"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

func TestTreeIsTheCheapestPathWithAndWithoutAFloor(t *testing.T) {
	found, spared := 0, int64(0)
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 7))
		net, costs := mesh(random), map[topo.LinkID]int64{}
		for id := range topo.LinkID(len(net.Links)) {
			if costs[id] = 10 + random.Int64N(12); random.IntN(12) == 0 {
				costs[id] = Forbidden
			}
		}
		total := func(path []topo.LinkID) (sum int64) {
			for _, id := range path {
				sum = min(sum+costs[id], Forbidden)
			}
			return sum
		}
		least := int64(Forbidden)
		for _, path := range allPaths(net, nil, a) {
			least = min(least, total(path))
		}

		for floor, sign := range map[int64]int64{0: 1, 10: -1} {
			finder := NewFinder(net)
			tree, ok := finder.Tree(Request{Source: a, Listeners: []topo.NodeID{b}, Floor: floor, Cost: func(id topo.LinkID) int64 { return costs[id] }})
			if ok != (least < Forbidden) || ok && total(tree) != least {
				t.Fatalf("seed %d, floor %d: got %v at %d, want a cost of %d", seed, floor, tree, total(tree), least)
			}
			if spared += sign * finder.Steps(); ok {
				found++
			}
		}
	}
	if found < 500 || spared <= 0 {
		t.Errorf("found %d paths, and the floor spared %d steps", found, spared)
	}
}
