// Package route finds multicast trees.
package route

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Forbidden is the cost of a link that must not be used.
const Forbidden = periodic.Never

// maxAimed is the most listeners that are sought one by one. For more, one search
// in all directions is quicker.
const maxAimed = 8

// Request describes the tree wanted.
type Request struct {
	Source topo.NodeID
	// Listeners are end systems other than the source.
	Listeners []topo.NodeID
	// Keep is a tree from the source, parents first, that the result extends.
	Keep []topo.LinkID
	// Cost prices a working link. It must be positive.
	Cost func(topo.LinkID) int64
	// Floor, if set, is a cost that no link between switches is below. It lets the
	// search head for each listener, and leave most of a large network unseen.
	Floor int64
	// Direct gives every listener its cheapest path from the source. Otherwise
	// each joins the tree where that is cheapest, which takes fewer links.
	Direct bool
}

// Finder finds trees in one network. It keeps its buffers between calls.
type Finder struct {
	net   *topo.Network
	atlas atlas
	nodes []visit
	round uint32
	queue heap

	// The tree so far, and the cost at which the search enters each link's far end.
	tree  []topo.LinkID
	costs []int64
	path  []topo.LinkID
	// target is the listener that the search heads for, and hops its entry in the
	// atlas. That is nil if the search goes in all directions.
	target topo.NodeID
	hops   []uint16
	// floor is the request's, and last the cost of the cheapest link into the target.
	floor, last int64
	steps       int64
}

// visit is a node's state. It counts only if round is the finder's.
type visit struct {
	round          uint32
	via            topo.LinkID
	cost           int64
	inTree, wanted bool
}

// NewFinder returns a finder for the network.
func NewFinder(net *topo.Network) *Finder {
	return &Finder{net: net, atlas: newAtlas(net), nodes: make([]visit, len(net.Nodes))}
}

// Steps returns how many links all its searches have looked at.
func (f *Finder) Steps() int64 { return f.steps }

func (f *Finder) at(node topo.NodeID) *visit {
	v := &f.nodes[node]
	if v.round != f.round {
		*v = visit{round: f.round, cost: Forbidden}
	}
	return v
}

// Tree returns the tree's links, parents first, or false if a listener cannot
// be reached. The path to each listener found becomes part of the starting set of
// the search: A* for one listener after another, or Dijkstra's algorithm for all.
func (f *Finder) Tree(r Request) ([]topo.LinkID, bool) {
	f.tree, f.costs, f.hops, f.floor = f.tree[:0], f.costs[:0], nil, r.Floor
	f.restart(r.Source)
	for _, id := range r.Keep {
		f.grow(&r, id)
	}
	var few [maxAimed]topo.NodeID
	missing := few[:0]
	for _, node := range r.Listeners {
		if v := f.at(node); !v.inTree && !v.wanted {
			v.wanted, missing = true, append(missing, node)
		}
	}

	for aimed := r.Floor > 0 && len(missing) <= maxAimed; len(missing) > 0; missing = missing[1:] {
		if aimed && !f.aim(&r, missing) || !f.reach(&r) {
			return nil, false
		}
	}
	return slices.Clone(f.tree), true
}

// restart forgets all but the tree.
func (f *Finder) restart(source topo.NodeID) {
	if f.round++; f.round == 0 {
		clear(f.nodes)
		f.round = 1
	}
	f.nodes[source] = visit{round: f.round, inTree: true}
	f.queue = append(f.queue[:0], entry{node: source})
	for i, id := range f.tree {
		f.plant(f.atlas.ends[id], f.costs[i])
	}
}

// aim starts a search for the listener nearest to the tree, which it moves to the
// front. It returns false if no link leads there.
func (f *Finder) aim(r *Request, missing []topo.NodeID) bool {
	least := unreached + 1
	for i := 0; i < len(missing) && len(missing) > 1; i++ {
		hops, nearest := f.atlas.hopsTo(missing[i]), unreached
		for _, id := range f.net.Nodes[r.Source].Out {
			nearest = min(nearest, f.atlas.ends[id].hops(hops)+1)
		}
		for _, id := range f.tree {
			nearest = min(nearest, f.atlas.ends[id].hops(hops))
		}
		if nearest < least {
			least, missing[0], missing[i] = nearest, missing[i], missing[0]
		}
	}
	f.target, f.hops, f.last = missing[0], f.atlas.hopsTo(missing[0]), Forbidden
	// Not knowing that the last link is dear would mean seeing the whole network.
	for _, out := range f.net.Nodes[f.target].Out {
		if in := f.net.LinkID(f.atlas.ends[out].node, f.target); !f.net.Links[in].Down {
			f.last = min(f.last, r.Cost(in))
		}
	}
	f.restart(r.Source)
	f.at(f.target).wanted = true

	return f.last < Forbidden
}

// reach searches on to the next listener, and adds the path to the tree.
func (f *Finder) reach(r *Request) bool {
	for len(f.queue) > 0 {
		next := f.queue.pop()
		switch v := &f.nodes[next.node]; {
		case next.cost != v.cost:
		case !v.wanted:
			f.relax(next.node, r.Cost)
		case !v.inTree:
			for f.path = f.path[:0]; !v.inTree; v = f.at(f.net.Links[v.via].From) {
				f.path = append(f.path, v.via)
			}
			for _, id := range slices.Backward(f.path) {
				f.grow(r, id)
			}
			return true
		}
	}
	return false
}

func (f *Finder) grow(r *Request, id topo.LinkID) {
	l, cost := &f.net.Links[id], int64(0)
	if r.Direct {
		cost = f.at(l.From).cost + r.Cost(id)
	}
	f.tree, f.costs = append(f.tree, id), append(f.costs, cost)
	if f.hops != nil {
		// The next search starts afresh.
		*f.at(l.To) = visit{round: f.round, cost: cost, inTree: true}
	} else {
		f.plant(f.atlas.ends[id], cost)
	}
}

// plant makes a node part of the starting set.
func (f *Finder) plant(to end, cost int64) {
	v := f.at(to.node)
	if v.inTree = true; v.cost != cost && to.place != topo.None {
		f.enqueue(to, cost)
	}
	v.cost = cost
}

func (f *Finder) enqueue(to end, cost int64) {
	bound := cost
	if f.hops != nil && to.place != topo.None {
		bound += int64(f.hops[to.place])*f.floor + f.last
	}
	f.queue.push(entry{bound, cost, to.node})
}

func (f *Finder) relax(node topo.NodeID, price func(topo.LinkID) int64) {
	base := f.nodes[node].cost
	f.steps += int64(len(f.net.Nodes[node].Out))
	for _, id := range f.net.Nodes[node].Out {
		to := f.atlas.ends[id]
		if f.hops != nil && to.node != f.target && to.hops(f.hops) == unreached {
			continue
		}
		v := f.at(to.node)
		if v.inTree || v.cost <= base || !v.wanted && to.place == topo.None || f.net.Links[id].Down {
			continue
		}
		if cost := base + price(id); cost < v.cost {
			v.cost, v.via = cost, id
			f.enqueue(to, cost)
		}
	}
}
