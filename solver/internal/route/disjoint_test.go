package route

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// mesh joins end systems a and b to a few switches at random.
func mesh(random *rand.Rand) *topo.Network {
	n := model.NewNetwork("mesh")
	n.EndSystems = []model.EndSystem{{Node: model.Node{Name: "a"}}, {Node: model.Node{Name: "b"}}}
	names := []string{"a", "b"}
	for i := range 3 + random.IntN(5) {
		name := fmt.Sprint("s", i)
		for _, other := range names {
			if random.IntN(5) < 2 {
				n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: name}, {Node: other}}})
			}
		}
		n.Switches, names = append(n.Switches, model.Switch{Node: model.Node{Name: name}}), append(names, name)
	}
	return topo.Compile(&model.Model{Network: n})
}

const a, b topo.NodeID = 0, 1

func allPaths(net *topo.Network, path []topo.LinkID, at topo.NodeID) (paths [][]topo.LinkID) {
	if at == b {
		return [][]topo.LinkID{path}
	}
	for _, id := range net.Nodes[at].Out {
		if to := net.Links[id].To; to != a && !visits(net, path, to) {
			paths = append(paths, allPaths(net, append(slices.Clip(path), id), to)...)
		}
	}
	return paths
}

func visits(net *topo.Network, path []topo.LinkID, node topo.NodeID) bool {
	return slices.ContainsFunc(path, func(id topo.LinkID) bool { return net.Links[id].To == node })
}

func TestDisjointAgreesWithBruteForce(t *testing.T) {
	traps := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 6))
		net := mesh(random)
		paths := allPaths(net, nil, a)
		if len(paths) == 0 || len(paths) > 60 {
			continue
		}
		prices := make([]int64, len(net.Links))
		for i := range prices {
			prices[i] = 1 + random.Int64N(20)
		}
		cost := func(paths ...[]topo.LinkID) (sum int64) {
			for _, id := range slices.Concat(paths...) {
				sum += prices[id]
			}
			return sum
		}
		// Two paths clash if they share a link or a switch that some path avoids.
		clash := func(x, y []topo.LinkID) bool {
			return slices.ContainsFunc(x, func(id topo.LinkID) bool {
				to := net.Links[id].To
				return slices.ContainsFunc(paths, func(p []topo.LinkID) bool {
					return slices.Contains(y, id) && !slices.Contains(p, id) || visits(net, y, to) && !visits(net, p, to)
				})
			})
		}
		var cheapest func(chosen, rest [][]topo.LinkID, more int) int64
		cheapest = func(chosen, rest [][]topo.LinkID, more int) int64 {
			if more == 0 {
				return cost(chosen...)
			}
			best := int64(Forbidden)
			for i, p := range rest {
				if !slices.ContainsFunc(chosen, func(other []topo.LinkID) bool { return clash(p, other) }) {
					best = min(best, cheapest(append(slices.Clip(chosen), p), rest[i:], more-1))
				}
			}
			return best
		}

		for count := 2; count <= 3; count++ {
			got := FindBottlenecks(net, a, []topo.NodeID{b}).Disjoint(Request{Source: a, Listeners: []topo.NodeID{b}, Cost: func(id topo.LinkID) int64 { return prices[id] }}, count)
			want := cheapest(nil, paths, count)
			if (got == nil) != (want == Forbidden) || got != nil && (cost(got...) != want || cheapest(nil, got, count) == Forbidden) {
				t.Fatalf("seed %d: got %v at a cost of %d, and brute force gives %d", seed, got, cost(got...), want)
			}
			shortest := slices.MinFunc(paths, func(x, y []topo.LinkID) int { return int(cost(x) - cost(y)) })
			if got != nil && cheapest([][]topo.LinkID{shortest}, paths, count-1) == Forbidden {
				traps++
			}
		}
	}
	if traps < 20 {
		t.Errorf("only %d topologies would trap the shortest path", traps)
	}
}
