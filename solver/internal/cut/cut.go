// Package cut shows by counting that flows cannot all have windows: all must cross
// the same few links, and they need more time than those have.
package cut

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Traffic is a TT flow, with the end systems that it joins.
type Traffic struct {
	Flow      topo.FlowID
	Source    topo.NodeID
	Listeners []topo.NodeID
}

// Cut is the working links that lead out of a set of nodes.
type Cut struct {
	Links  []topo.LinkID
	net    *topo.Network
	inside []bool
}

func around(net *topo.Network, inside []bool) *Cut {
	c := &Cut{net: net, inside: inside}
	for id := range net.Links {
		if l := &net.Links[id]; inside[l.From] && !inside[l.To] && !l.Down {
			c.Links = append(c.Links, topo.LinkID(id))
		}
	}
	return c
}

// Crosses reports whether every route of the traffic takes one of the links.
func (c *Cut) Crosses(t Traffic) bool {
	return c.inside[t.Source] && slices.ContainsFunc(t.Listeners, func(node topo.NodeID) bool { return !c.inside[node] })
}

// length returns the flow's shortest window on any of the links.
func (c *Cut) length(flow *topo.Flow) int64 {
	shortest := c.net.Length(flow, &c.net.Links[c.Links[0]])
	for _, id := range c.Links[1:] {
		shortest = min(shortest, c.net.Length(flow, &c.net.Links[id]))
	}
	return shortest
}

// alone returns the nodes with only one of them inside, or only one outside.
func alone(net *topo.Network, node topo.NodeID, inside bool) []bool {
	nodes := slices.Repeat([]bool{!inside}, len(net.Nodes))
	nodes[node] = inside
	return nodes
}

// behind returns the nodes that are nearer to the start of a link than to its end.
// That is one side of a bridge, half a ring, or a straight cut through a grid.
func behind(net *topo.Network, link topo.LinkID) []bool {
	near, far := net.Distances(net.Links[link].From), net.Distances(net.Links[link].To)
	nodes := make([]bool, len(net.Nodes))
	for id := range nodes {
		nodes[id] = near[id] < far[id]
	}
	return nodes
}

// flipped returns the nodes inside, with a switch and its end systems on the other side.
func (c *Cut) flipped(node topo.NodeID) []bool {
	nodes := slices.Clone(c.inside)
	nodes[node] = !nodes[node]
	for _, id := range c.net.Nodes[node].Out {
		if l := &c.net.Links[id]; !l.Trunk {
			nodes[l.To] = nodes[node]
		}
	}
	return nodes
}
