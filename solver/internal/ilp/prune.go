package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// pruner rules out the links that no route of one flow can use.
type pruner struct {
	*Problem
	// sources and listeners hold the end systems where each end may be.
	sources   []topo.NodeID
	listeners [][]topo.NodeID
	// sends and receives say the same by node.
	sends, receives []bool
	gone            []bool
}

// pruningRules returns the paper's eight rules, in its order.
func pruningRules() []func(*pruner) {
	return []func(*pruner){
		(*pruner).fullClusters, (*pruner).otherEndSystems, (*pruner).wrongWay, (*pruner).failed,
		(*pruner).pastListener, (*pruner).backToSource, (*pruner).deadEnds, (*pruner).siblings,
	}
}

// candidates returns the links that the rules leave to a flow.
func (p *Problem) candidates(f *Flow, rules []func(*pruner)) (links []topo.LinkID) {
	nodes := len(p.Net.Nodes)
	x := &pruner{Problem: p, sources: p.hosts(f.Source), sends: make([]bool, nodes), receives: make([]bool, nodes), gone: make([]bool, len(p.Net.Links))}
	for _, node := range x.sources {
		x.sends[node] = true
	}
	for _, end := range f.Listeners {
		hosts := p.hosts(end)
		for _, node := range hosts {
			x.receives[node] = true
		}
		x.listeners = append(x.listeners, hosts)
	}

	for _, rule := range rules {
		rule(x)
	}
	for id, gone := range x.gone {
		if !gone {
			links = append(links, topo.LinkID(id))
		}
	}
	return links
}

func (x *pruner) drop(useless func(*topo.Link) bool) {
	for id := range x.gone {
		x.gone[id] = x.gone[id] || useless(&x.Net.Links[id])
	}
}

// stranger reports whether a node is an end system that holds no end of the flow.
func (x *pruner) stranger(node topo.NodeID) bool {
	return !x.Net.Nodes[node].Switch && !x.sends[node] && !x.receives[node]
}

// fullClusters is rule 1: the links inside a cluster with no room for a mover.
// It spares those of the flow's own ends.
func (x *pruner) fullClusters() {
	room := make([]bool, len(x.Net.Nodes))
	for mover := range x.Movers {
		for _, host := range x.hosts(End{Mover: mover}) {
			for _, id := range x.Net.Nodes[host].Out {
				room[x.Net.Links[id].To] = true
			}
		}
	}
	x.drop(func(l *topo.Link) bool { return x.stranger(l.From) && !room[l.To] || x.stranger(l.To) && !room[l.From] })
}

// otherEndSystems is rule 2: the links of end systems that can be neither source
// nor listener.
func (x *pruner) otherEndSystems() {
	x.drop(func(l *topo.Link) bool { return x.stranger(l.From) || x.stranger(l.To) })
}

// wrongWay is rule 3: links into the source, and out of a listener.
func (x *pruner) wrongWay() {
	x.drop(func(l *topo.Link) bool {
		return x.sends[l.To] && (len(x.sources) == 1 || !x.receives[l.To]) || x.receives[l.From] && !x.sends[l.From]
	})
}

// failed is rule 4.
func (x *pruner) failed() { x.drop(func(l *topo.Link) bool { return l.Down }) }

// access returns the switch of an end that has one place and one link, or None.
// With two links, a route may well pass one switch on its way to the other.
func (x *pruner) access(hosts []topo.NodeID) topo.NodeID {
	if len(hosts) == 1 && len(x.Net.Nodes[hosts[0]].Out) == 1 {
		if to := x.Net.Links[x.Net.Nodes[hosts[0]].Out[0]].To; x.Net.Nodes[to].Switch {
			return to
		}
	}
	return topo.None
}

func (x *pruner) unicast() bool { return len(x.listeners) == 1 }

// pastListener is rule 5: the other links out of an only listener's switch.
func (x *pruner) pastListener() {
	if x.unicast() {
		last := x.access(x.listeners[0])
		x.drop(func(l *topo.Link) bool { return l.From == last && l.To != x.listeners[0][0] })
	}
}

// backToSource is rule 6: the other links into the source's switch.
func (x *pruner) backToSource() {
	first := x.access(x.sources)
	x.drop(func(l *topo.Link) bool { return l.To == first && l.From != x.sources[0] })
}

// deadEnds is rule 7: the links of a switch that has no way in, or no way out.
// The links of the flow's own ends count as ways.
func (x *pruner) deadEnds() {
	for changed := true; changed; {
		in, out := make([]bool, len(x.Net.Nodes)), make([]bool, len(x.Net.Nodes))
		for id, l := range x.Net.Links {
			if !x.gone[id] {
				out[l.From], in[l.To] = true, true
			}
		}
		dead := func(node topo.NodeID) bool { return x.Net.Nodes[node].Switch && in[node] != out[node] }
		changed = false
		x.drop(func(l *topo.Link) bool {
			changed = changed || dead(l.From) || dead(l.To)
			return dead(l.From) || dead(l.To)
		})
	}
}

// siblings is rule 8: where a trunk cannot be avoided, the other links into its
// far switch and, since a multicast may branch, only for a unicast those out of
// its near one.
func (x *pruner) siblings() {
	for _, hosts := range x.listeners {
		path, _ := x.path(hosts, topo.None)
		for _, id := range path {
			needed := &x.Net.Links[id]
			if _, avoidable := x.path(hosts, id); needed.Trunk && !avoidable {
				x.drop(func(l *topo.Link) bool {
					return l != needed && (l.To == needed.To || x.unicast() && l.From == needed.From)
				})
			}
		}
	}
	x.deadEnds()
}

// path returns some path from a source to one of the hosts that avoids a link.
func (x *pruner) path(hosts []topo.NodeID, avoid topo.LinkID) (links []topo.LinkID, found bool) {
	via := slices.Repeat([]topo.LinkID{topo.None}, len(x.Net.Nodes))
	for queue := slices.Clone(x.sources); len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if _, arrived := slices.BinarySearch(hosts, node); arrived {
			for ; via[node] != topo.None; node = x.Net.Links[via[node]].From {
				links = append(links, via[node])
			}
			return links, true
		}
		for _, id := range x.Net.Nodes[node].Out {
			to := x.Net.Links[id].To
			if !x.gone[id] && id != avoid && via[to] == topo.None && !x.sends[to] && (x.sends[node] || x.Net.Nodes[node].Switch) {
				via[to], queue = id, append(queue, to)
			}
		}
	}
	return nil, false
}
