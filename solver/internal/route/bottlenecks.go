package route

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Bottlenecks holds the links and switches that no tree from a source to its
// listeners can avoid. Replicas may share those, and nothing else.
type Bottlenecks struct {
	net   *topo.Network
	links map[topo.LinkID]bool
	nodes map[topo.NodeID]bool
}

// FindBottlenecks returns the bottlenecks on the way to listeners that the
// source can reach. The switches are the listeners' dominators. A link is one
// if it is the only way into a dominator from outside what that dominates.
func FindBottlenecks(net *topo.Network, source topo.NodeID, listeners []topo.NodeID) *Bottlenecks {
	d := findDominators(net, source, listeners)
	b := &Bottlenecks{net, map[topo.LinkID]bool{}, map[topo.NodeID]bool{}}
	for _, listener := range listeners {
		for node := listener; node != source && !b.nodes[node]; node = d.above[node] {
			b.nodes[node] = true
			entries := slices.DeleteFunc(d.feeders(node, nil), func(from topo.NodeID) bool { return d.common(from, node) == node })
			if len(entries) == 1 {
				b.links[net.LinkID(entries[0], node)] = true
			}
		}
	}
	return b
}

// HasLink reports whether a link is a bottleneck.
func (b *Bottlenecks) HasLink(id topo.LinkID) bool { return b.links[id] }

// HasNode reports whether a node is a bottleneck or a listener.
func (b *Bottlenecks) HasNode(node topo.NodeID) bool { return b.nodes[node] }

// Claim is what some replicas keep from the others.
type Claim struct {
	*Bottlenecks
	takenLinks map[topo.LinkID]bool
	takenNodes map[topo.NodeID]bool
}

// NewClaim returns an empty claim.
func (b *Bottlenecks) NewClaim() Claim {
	return Claim{b, map[topo.LinkID]bool{}, map[topo.NodeID]bool{}}
}

// Add claims a link of a replica, and the switch that it leads to.
func (c Claim) Add(id topo.LinkID) {
	to := c.net.Links[id].To
	c.takenLinks[id], c.takenNodes[to] = !c.links[id], !c.nodes[to]
}

// Bars reports whether another replica must keep off the link.
func (c Claim) Bars(id topo.LinkID) bool {
	return c.takenLinks[id] || c.takenNodes[c.net.Links[id].To]
}

// Whole reports whether the claim takes nothing, so that every route is the same.
func (c Claim) Whole() bool {
	for _, taken := range c.takenLinks {
		if taken {
			return false
		}
	}
	return true
}

// dominators is the tree in which each node's parent is the nearest that every
// path from the source to it crosses.
type dominators struct {
	net    *topo.Network
	source topo.NodeID
	above  []topo.NodeID
	// rank is a node's place in breadth-first order, from 1; 0 if unreached.
	rank []int32
}

// findDominators refines a breadth-first tree (Cooper, Harvey and Kennedy, 2001).
func findDominators(net *topo.Network, source topo.NodeID, listeners []topo.NodeID) *dominators {
	d := &dominators{net, source, make([]topo.NodeID, len(net.Nodes)), make([]int32, len(net.Nodes))}
	order := []topo.NodeID{source}
	d.rank[source] = 1
	for i := 0; i < len(order); i++ {
		if !d.forwards(order[i]) {
			continue
		}
		for _, id := range net.Nodes[order[i]].Out {
			l := &net.Links[id]
			if _, wanted := slices.BinarySearch(listeners, l.To); !l.Down && d.rank[l.To] == 0 && (wanted || net.Nodes[l.To].Switch) {
				order = append(order, l.To)
				d.above[l.To], d.rank[l.To] = l.From, int32(len(order))
			}
		}
	}

	var feeders []topo.NodeID
	for changed := true; changed; {
		changed = false
		for _, node := range order[1:] {
			feeders = d.feeders(node, feeders[:0])
			for _, from := range feeders {
				if above := d.common(d.above[node], from); above != d.above[node] {
					d.above[node], changed = above, true
				}
			}
		}
	}
	return d
}

func (d *dominators) forwards(node topo.NodeID) bool {
	return node == d.source || d.net.Nodes[node].Switch
}

// feeders appends the nodes that can pass frames to a node.
func (d *dominators) feeders(node topo.NodeID, to []topo.NodeID) []topo.NodeID {
	for _, id := range d.net.Nodes[node].Out {
		if l := &d.net.Links[id]; !l.Down && d.rank[l.To] > 0 && d.forwards(l.To) {
			to = append(to, l.To)
		}
	}
	return to
}

// common returns the lowest node that is at or above both.
func (d *dominators) common(a, b topo.NodeID) topo.NodeID {
	for a != b {
		if d.rank[a] > d.rank[b] {
			a = d.above[a]
		} else {
			b = d.above[b]
		}
	}
	return a
}
