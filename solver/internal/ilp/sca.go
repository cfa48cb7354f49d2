package ilp

import (
	"cmp"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

const (
	// maxTies bounds the equally short paths compared for one listener.
	maxTies = 64
	// One link outside the group costs more than any path's incompatibility, which
	// counts in parts of incompatible.
	incompatible = 1 << 16
	foreign      = 1 << 44
)

// sca is the paper's routing by scheduling compatibility.
type sca struct {
	*choices
	// second tells each flow's group.
	second []bool
	// prices holds each link's cost for the flow that is being routed.
	pricedFor topo.FlowID
	prices    []int64
}

func routeByCompatibility(c *choices) bool {
	s := &sca{choices: c, second: make([]bool, len(c.Net.Flows)), pricedFor: topo.None}
	order := c.inOrder()
	if len(order) == 0 || len(c.Net.Links) == 0 {
		return c.routeAll(s, order)
	}

	// Flows are compared where they are most in one another's way.
	slowest := topo.LinkID(0)
	for id, l := range c.Net.Links {
		if l.Speed < c.Net.Links[slowest].Speed {
			slowest = topo.LinkID(id)
		}
	}
	var shapes []shape
	for id, f := range c.Net.Flows {
		if f.Spec.Class == model.TT {
			shapes = append(shapes, shapeOn(c.Net, topo.FlowID(id), slowest))
		}
	}
	groups := newGrouping(shapes)
	for id := range s.second {
		s.second[id] = groups.inSecond(shapeOn(c.Net, topo.FlowID(id), slowest))
	}

	totals := make([]float64, len(c.Flows))
	for i, f := range c.Flows {
		totals[i] = groups.total(shapeOn(c.Net, f.ID, slowest))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(totals[a], totals[b]) })
	return c.routeAll(s, order)
}

func (s *sca) cost(flow topo.FlowID, link topo.LinkID) int64 {
	if s.pricedFor != flow {
		s.pricedFor, s.prices = flow, s.prices[:0]
		for id := range topo.LinkID(len(s.Net.Links)) {
			s.prices = append(s.prices, s.price(flow, id))
		}
	}
	return s.prices[link]
}

func (s *sca) price(flow topo.FlowID, link topo.LinkID) int64 {
	own, cost, outside := shapeOn(s.Net, flow, link), int64(1), int64(foreign)
	for _, other := range s.users[link] {
		sc := compatibility(own, shapeOn(s.Net, other, link))
		if sc == 0 {
			return route.Forbidden
		}
		if cost += int64((1 - sc) * incompatible); s.second[other] == s.second[flow] {
			outside = 0
		}
	}
	return cost + outside
}

// tree takes the shortest route over the links that the flow's group uses. Failing
// that, it takes the fewest other links, and the most compatible company.
func (s *sca) tree(flow topo.FlowID, r route.Request) ([]topo.LinkID, []int64) {
	if tree, found := s.withinGroup(flow, r); found {
		return tree, []int64{0, int64(len(tree)), s.spread(flow, tree)}
	}
	r.Cost = func(link topo.LinkID) int64 {
		if slices.Contains(r.Keep, link) {
			return 1
		}
		return s.cost(flow, link)
	}
	tree, found := s.finder.Tree(r)
	if !found {
		return nil, nil
	}
	var cost int64
	for _, link := range tree {
		cost += r.Cost(link)
	}
	return tree, []int64{cost / foreign, cost % foreign, 0}
}

// withinGroup joins each listener by the shortest path that spreads load best.
func (s *sca) withinGroup(flow topo.FlowID, r route.Request) ([]topo.LinkID, bool) {
	// ways holds the links by which shortest paths enter each node.
	hops, ways := map[topo.NodeID]int{r.Source: 0}, map[topo.NodeID][]topo.LinkID{}
	for queue := []topo.NodeID{r.Source}; len(queue) > 0; queue = queue[1:] {
		for _, id := range s.Net.Nodes[queue[0]].Out {
			l := &s.Net.Links[id]
			if l.Down || s.cost(flow, id) >= foreign && !slices.Contains(r.Keep, id) {
				continue
			}
			if _, seen := hops[l.To]; !seen {
				if hops[l.To] = hops[l.From] + 1; s.Net.Nodes[l.To].Switch {
					queue = append(queue, l.To)
				}
			}
			if hops[l.To] == hops[l.From]+1 {
				ways[l.To] = append(ways[l.To], id)
			}
		}
	}

	tree := slices.Clone(r.Keep)
	for _, listener := range r.Listeners {
		var grown [][]topo.LinkID
		var back func(node topo.NodeID, path []topo.LinkID)
		back = func(node topo.NodeID, path []topo.LinkID) {
			if node == r.Source || slices.ContainsFunc(tree, func(id topo.LinkID) bool { return s.Net.Links[id].To == node }) {
				grown = append(grown, slices.Concat(tree, path))
				return
			}
			for _, id := range ways[node] {
				if len(grown) < maxTies {
					back(s.Net.Links[id].From, append([]topo.LinkID{id}, path...))
				}
			}
		}
		if back(listener, nil); len(grown) == 0 {
			return nil, false
		}
		tree = slices.MinFunc(grown, func(a, b []topo.LinkID) int {
			return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(s.spread(flow, a), s.spread(flow, b)), cmp.Compare(s.burden(a), s.burden(b)))
		})
	}
	return tree, true
}

// spread is the paper's ΔBW: how much fuller the fullest trunk would be than the emptiest.
func (s *sca) spread(flow topo.FlowID, tree []topo.LinkID) int64 {
	least, most := int64(math.MaxInt64), int64(0)
	for id := range topo.LinkID(len(s.Net.Links)) {
		if l := &s.Net.Links[id]; l.Trunk && !l.Down {
			load := s.loads[id]
			if slices.Contains(tree, id) {
				load = s.loadWith(flow, id)
			}
			least, most = min(least, load), max(most, load)
		}
	}
	return most - min(least, most)
}
