// Package route finds multicast trees.
package route

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Forbidden is the cost of a link that must not be used.
const Forbidden = periodic.Never

// Request describes the tree wanted.
type Request struct {
	Source topo.NodeID
	// Listeners are end systems other than the source.
	Listeners []topo.NodeID
	// Keep is a tree from the source, parents first, that the result extends.
	Keep []topo.LinkID
	// Cost prices a working link. It must be positive.
	Cost func(topo.LinkID) int64
	// Direct gives every listener its cheapest path from the source. Otherwise
	// each joins the tree where that is cheapest, which takes fewer links.
	Direct bool
}

// Finder finds trees in one network. It keeps its buffers between calls.
type Finder struct {
	net   *topo.Network
	nodes []visit
	round uint32
	queue heap
}

// visit is a node's state. It counts only if round is the finder's.
type visit struct {
	round          uint32
	inTree, wanted bool
	via            topo.LinkID
	cost           int64
}

// NewFinder returns a finder for the network.
func NewFinder(net *topo.Network) *Finder {
	return &Finder{net: net, nodes: make([]visit, len(net.Nodes))}
}

func (f *Finder) at(node topo.NodeID) *visit {
	v := &f.nodes[node]
	if v.round != f.round {
		*v = visit{round: f.round, cost: Forbidden}
	}
	return v
}

// Tree returns the tree's links, parents first, or false if a listener cannot
// be reached. It is one run of Dijkstra's algorithm, in which the path to each
// listener found becomes part of the starting set.
func (f *Finder) Tree(r Request) ([]topo.LinkID, bool) {
	f.round++
	f.queue = f.queue[:0]
	f.plant(r.Source, 0)

	tree := make([]topo.LinkID, 0, len(r.Keep)+8)
	grow := func(id topo.LinkID) {
		l, cost := &f.net.Links[id], int64(0)
		if r.Direct {
			cost = f.at(l.From).cost + r.Cost(id)
		}
		f.plant(l.To, cost)
		tree = append(tree, id)
	}
	for _, id := range r.Keep {
		grow(id)
	}
	missing := 0
	for _, node := range r.Listeners {
		if v := f.at(node); !v.inTree {
			v.wanted = true
			missing++
		}
	}

	var path []topo.LinkID
	for missing > 0 && len(f.queue) > 0 {
		next := f.queue.pop()
		switch v := f.at(next.node); {
		case next.cost != v.cost:
		case next.node == r.Source || f.net.Nodes[next.node].Switch:
			f.relax(next.node, r.Cost)
		case !v.inTree:
			for path = path[:0]; !v.inTree; v = f.at(f.net.Links[v.via].From) {
				path = append(path, v.via)
			}
			for _, id := range slices.Backward(path) {
				grow(id)
			}
			missing--
		}
	}
	return tree, missing == 0
}

func (f *Finder) plant(node topo.NodeID, cost int64) {
	v := f.at(node)
	v.inTree = true
	if v.cost != cost {
		v.cost = cost
		f.queue.push(entry{cost, node})
	}
}

func (f *Finder) relax(node topo.NodeID, price func(topo.LinkID) int64) {
	base := f.at(node).cost
	for _, id := range f.net.Nodes[node].Out {
		l := &f.net.Links[id]
		v := f.at(l.To)
		if l.Down || v.inTree || v.cost <= base || !v.wanted && !f.net.Nodes[l.To].Switch {
			continue
		}
		if cost := base + price(id); cost < v.cost {
			v.cost, v.via = cost, id
			f.queue.push(entry{cost, l.To})
		}
	}
}
