package topo

import "slices"

// islands lists, for each node, the islands that it is on. An island is a set
// of switches that reach one another, or a link between two end systems. End
// systems do not forward, so one may be on several without joining them.
type islands [][]int32

func (n *Network) findIslands() islands {
	on := make(islands, len(n.Nodes))
	for start := range n.Nodes {
		if !n.Nodes[start].Switch || on[start] != nil {
			continue
		}
		island := int32(start)
		on[start] = []int32{island}
		for queue := []NodeID{NodeID(start)}; len(queue) > 0; queue = queue[1:] {
			for _, id := range n.Nodes[queue[0]].Out {
				if l := &n.Links[id]; !l.Down && !slices.Contains(on[l.To], island) {
					on[l.To] = append(on[l.To], island)
					if l.Trunk {
						queue = append(queue, l.To)
					}
				}
			}
		}
	}
	for id, l := range n.Links {
		if !l.Down && l.From < l.To && !n.Nodes[l.From].Switch && !n.Nodes[l.To].Switch {
			island := int32(len(n.Nodes) + id)
			on[l.From], on[l.To] = append(on[l.From], island), append(on[l.To], island)
		}
	}
	return on
}

func (on islands) joined(a, b NodeID) bool {
	return a == b || slices.ContainsFunc(on[a], func(island int32) bool { return slices.Contains(on[b], island) })
}

// Reaches reports whether a working route joins two end systems.
func (n *Network) Reaches(a, b NodeID) bool { return n.working.joined(a, b) }

// CutOff reports whether it is only faults that keep two end systems apart.
func (n *Network) CutOff(a, b NodeID) bool { return !n.Reaches(a, b) && n.built.joined(a, b) }

// Company returns, for each node, the size of the largest island that it is on.
func (n *Network) Company() []int {
	sizes := make([]int, len(n.Nodes)+len(n.Links))
	for _, on := range n.working {
		for _, island := range on {
			sizes[island]++
		}
	}
	company := make([]int, len(n.Nodes))
	for node, on := range n.working {
		for _, island := range on {
			company[node] = max(company[node], sizes[island])
		}
	}
	return company
}

// SameCluster reports whether two end systems are one, or share a switch.
func (n *Network) SameCluster(a, b NodeID) bool {
	return a == b || slices.ContainsFunc(n.Nodes[a].Out, func(id LinkID) bool {
		via := n.Links[id].To
		return n.Nodes[via].Switch && n.LinkID(b, via) != None
	})
}

// Distances returns the hops from an end system to every node over working
// links, or None where there is no route.
func (n *Network) Distances(from NodeID) []int32 {
	hops := slices.Repeat([]int32{None}, len(n.Nodes))
	hops[from] = 0
	for queue := []NodeID{from}; len(queue) > 0; queue = queue[1:] {
		for _, id := range n.Nodes[queue[0]].Out {
			if l := &n.Links[id]; !l.Down && hops[l.To] == None {
				hops[l.To] = hops[l.From] + 1
				if n.Nodes[l.To].Switch {
					queue = append(queue, l.To)
				}
			}
		}
	}
	return hops
}
