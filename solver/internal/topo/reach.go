package topo

import "slices"

// islands lists, for each node, the islands that it is on. An island is a set
// of switches that reach one another, or a link between two end systems. End
// systems do not forward, so one may be on several without joining them.
type islands [][]int32

func (n *Network) findIslands() islands {
	// Nearly every node is on one.
	on, first := make(islands, len(n.Nodes)), make([]int32, len(n.Nodes))
	for i := range on {
		on[i] = first[i : i : i+1]
	}
	var queue []NodeID
	for start := range n.Nodes {
		if !n.Nodes[start].Switch || len(on[start]) > 0 {
			continue
		}
		island := int32(start)
		on[start], queue = append(on[start], island), append(queue[:0], NodeID(start))
		for i := 0; i < len(queue); i++ {
			for _, id := range n.Nodes[queue[i]].Out {
				if l := &n.Links[id]; !l.Down && !slices.Contains(on[l.To], island) {
					on[l.To] = append(on[l.To], island)
					if l.Trunk {
						queue = append(queue, l.To)
					}
				}
			}
		}
	}
	for id := range n.Links {
		if l := &n.Links[id]; !l.Trunk && !l.Down && l.From < l.To && !n.Nodes[l.From].Switch && !n.Nodes[l.To].Switch {
			island := int32(len(n.Nodes) + id)
			on[l.From], on[l.To] = append(on[l.From], island), append(on[l.To], island)
		}
	}
	return on
}

func (on islands) joined(a, b NodeID) bool {
	for _, island := range on[a] {
		if slices.Contains(on[b], island) {
			return true
		}
	}
	return a == b
}

// Reaches reports whether a working route joins two end systems.
func (n *Network) Reaches(a, b NodeID) bool { return n.working.joined(a, b) }

// CutOff reports whether it is only faults that keep two end systems apart.
func (n *Network) CutOff(a, b NodeID) bool { return !n.Reaches(a, b) && n.built.joined(a, b) }

// Split reports whether faults may keep any two end systems apart.
func (n *Network) Split() bool { return !slices.EqualFunc(n.working, n.built, slices.Equal) }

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
	for queue := append(make([]NodeID, 0, len(n.Nodes)), from); len(queue) > 0; queue = queue[1:] {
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
