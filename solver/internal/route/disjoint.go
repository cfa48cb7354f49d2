package route

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxOrders bounds the orders of listeners tried for one set of trees.
const maxOrders = 4

// Disjoint returns count trees, parents first, that share only bottlenecks, or
// nil. It ignores the request's Keep and Direct.
//
// The trees grow by one listener at a time, all together, along a minimum-cost
// flow. That is Suurballe's method for any number of paths: a later path may
// undo part of an earlier one, so no topology traps it. For one listener the
// answer is exact. For more the problem is NP-hard, and nil is no proof.
func (b *Bottlenecks) Disjoint(r Request, count int) [][]topo.LinkID {
	for first := range min(len(r.Listeners), maxOrders) {
		trees, order := make([][]topo.LinkID, count), slices.Concat(r.Listeners[first:], r.Listeners[:first])
		if !slices.ContainsFunc(order, func(listener topo.NodeID) bool { return !b.extend(trees, r, listener) }) {
			return trees
		}
	}
	return nil
}

// extend gives every tree a path to the listener.
func (b *Bottlenecks) extend(trees [][]topo.LinkID, r Request, listener topo.NodeID) bool {
	// Each node is an entry and an exit, joined by an arc that says how many paths
	// may cross it. After those come one vertex for each tree, and the start.
	entry := func(node topo.NodeID) int { return 2 * int(node) }
	roots := 2 * len(b.net.Nodes)
	start := roots + len(trees)
	g := flowGraph{out: make([][]int, start+1)}
	room := func(bottleneck bool) int {
		if bottleneck {
			return len(trees)
		}
		return 1
	}

	claim := b.NewClaim()
	for i, tree := range trees {
		g.add(start, roots+i, 1, 0, topo.None)
		g.add(roots+i, entry(r.Source)+1, 1, 0, topo.None)
		for _, id := range tree {
			claim.Add(id)
			g.add(roots+i, entry(b.net.Links[id].To)+1, 1, 0, topo.None)
		}
	}
	for i := range b.net.Nodes {
		node := topo.NodeID(i)
		if b.net.Nodes[node].Switch {
			g.add(entry(node), entry(node)+1, room(b.nodes[node]), 0, topo.None)
		} else if node != r.Source {
			continue
		}
		for _, id := range b.net.Nodes[node].Out {
			l := &b.net.Links[id]
			if l.Down || claim.Bars(id) || l.To != listener && !b.net.Nodes[l.To].Switch {
				continue
			}
			if cost := r.Cost(id); cost < Forbidden {
				g.add(entry(node)+1, entry(l.To), room(b.links[id]), cost, id)
			}
		}
	}

	for range trees {
		if !g.augment(start, entry(listener)) {
			return false
		}
	}
	for i, tree := range trees {
		// The path may pass a bottleneck that the tree already has.
		path := g.takePath(roots+i, entry(listener))
		for at, id := range slices.Backward(path) {
			if slices.ContainsFunc(tree, func(in topo.LinkID) bool { return b.net.Links[in].To == b.net.Links[id].From }) {
				path = path[at:]
				break
			}
		}
		trees[i] = append(tree, path...)
	}
	return true
}

// flowGraph is a residual graph. Arc i^1 is the reverse of arc i.
type flowGraph struct {
	arcs []arc
	out  [][]int
}

type arc struct {
	to, room int
	cost     int64
	link     topo.LinkID
}

func (g *flowGraph) add(from, to, room int, cost int64, link topo.LinkID) {
	g.out[from], g.out[to] = append(g.out[from], len(g.arcs)), append(g.out[to], len(g.arcs)+1)
	g.arcs = append(g.arcs, arc{to, room, cost, link}, arc{from, 0, -cost, link})
}

// augment sends one more unit along the cheapest path. Reverse arcs have
// negative costs, so it uses the Bellman-Ford algorithm.
func (g *flowGraph) augment(start, end int) bool {
	cost, via, queued := slices.Repeat([]int64{Forbidden}, len(g.out)), make([]int, len(g.out)), make([]bool, len(g.out))
	cost[start] = 0
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		queued[from] = false
		for _, i := range g.out[from] {
			if a := &g.arcs[i]; a.room > 0 && cost[from]+a.cost < cost[a.to] {
				if cost[a.to], via[a.to] = cost[from]+a.cost, i; !queued[a.to] {
					queue, queued[a.to] = append(queue, a.to), true
				}
			}
		}
	}
	if cost[end] == Forbidden {
		return false
	}
	for at := end; at != start; at = g.arcs[via[at]^1].to {
		g.arcs[via[at]].room--
		g.arcs[via[at]^1].room++
	}
	return true
}

// takePath removes one unit of flow, and returns the links that it took.
func (g *flowGraph) takePath(from, end int) (links []topo.LinkID) {
	for from != end {
		i := g.out[from][slices.IndexFunc(g.out[from], func(i int) bool { return i%2 == 0 && g.arcs[i^1].room > 0 })]
		g.arcs[i^1].room--
		if from = g.arcs[i].to; g.arcs[i].link != topo.None {
			links = append(links, g.arcs[i].link)
		}
	}
	return links
}
