package ladder

import (
	"cmp"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxHosts bounds the end systems that one rung tries for one application.
const maxHosts = 32

// freeSeats returns the best core with room on each end system that passes the filter.
func (s *step) freeSeats(m *mover, filter func(topo.NodeID) bool) (choices []choice) {
	for _, node := range s.rankHosts(m, func(node topo.NodeID) bool { return filter(node) && len(s.cores(node, m)) > 0 }) {
		choices = append(choices, choice{seat: tables.Seat{Node: node, Core: s.cores(node, m)[0]}})
	}
	return choices
}

// rankHosts returns the first few of allHosts.
func (s *step) rankHosts(m *mover, filter func(topo.NodeID) bool) []topo.NodeID {
	hosts := s.allHosts(m, filter)
	return hosts[:min(len(hosts), maxHosts)]
}

// allHosts returns the end systems, other than a mover's origin, that pass the
// filter. Those nearest to its peers come first.
func (s *step) allHosts(m *mover, filter func(topo.NodeID) bool) []topo.NodeID {
	var distances [][]int32
	for peer, node := range s.peers(m.app, s.net.Apps[m.app].Flows...) {
		if !s.undecided(peer) {
			distances = append(distances, s.distancesFrom(node))
		}
	}

	type host struct {
		node topo.NodeID
		// A device that runs no agent cannot be told when to send.
		unmanaged       bool
		unreached, hops int32
		linkLoad        int64
	}
	var hosts []host
	helps := s.helpful(m)
	for id := range s.net.Nodes {
		h := host{node: topo.NodeID(id), unmanaged: s.net.Nodes[id].Unmanaged}
		if h.node == m.origin.Node || s.net.Nodes[id].Switch || !helps(h.node) || !filter(h.node) {
			continue
		}
		for _, from := range distances {
			if from[id] == topo.None {
				h.unreached++
			} else {
				h.hops += from[id]
			}
		}
		for _, link := range s.net.Nodes[id].Out {
			h.linkLoad += s.tables.Port(link).Load
		}
		hosts = append(hosts, h)
	}
	slices.SortStableFunc(hosts, func(a, b host) int {
		return cmp.Or(cmp.Compare(a.unreached, b.unreached), falseFirst(a.unmanaged, b.unmanaged), cmp.Compare(a.hops, b.hops), cmp.Compare(a.linkLoad, b.linkLoad))
	})

	nodes := make([]topo.NodeID, len(hosts))
	for i := range nodes {
		nodes[i] = hosts[i].node
	}
	return nodes
}

// helpful returns a test for the moves worth making. An application that could
// stay moves only towards a lost peer. It leaves an unaffected one, which would
// then have to follow, only for the sake of a more critical flow.
func (s *step) helpful(m *mover) func(topo.NodeID) bool {
	if !m.seated {
		return func(topo.NodeID) bool { return true }
	}
	flows, atStake := s.net.Apps[m.app].Flows, math.MinInt
	var lost, kept []topo.NodeID
	for _, id := range flows {
		for _, node := range s.lostPeers(m.app, id) {
			lost, atStake = append(lost, node), max(atStake, s.net.Flows[id].Criticality)
		}
	}
	for _, id := range flows {
		for peer, node := range s.peers(m.app, id) {
			if s.bystander(peer) && s.net.Reaches(m.origin.Node, node) && max(s.net.Flows[id].Criticality, s.net.Apps[peer.App].Criticality) >= atStake {
				kept = append(kept, node)
			}
		}
	}
	return func(host topo.NodeID) bool {
		return slices.ContainsFunc(lost, func(node topo.NodeID) bool { return s.net.Reaches(host, node) }) &&
			!slices.ContainsFunc(kept, func(node topo.NodeID) bool { return !s.net.Reaches(host, node) })
	}
}

// bystander reports whether an endpoint is an application that was not affected.
func (s *step) bystander(e topo.Endpoint) bool {
	return e.App != topo.None && !slices.ContainsFunc(s.movers, func(m mover) bool { return m.app == e.App && !m.ousted })
}

// leaveBehind notes the bystanders that a mover has cut itself off from.
func (s *step) leaveBehind(m *mover) {
	for peer := range s.lostPeers(m.app, s.net.Apps[m.app].Flows...) {
		if s.bystander(peer) {
			s.ousted = append(slices.Clip(s.ousted), ousting{peer.App, true})
		}
	}
}

func (s *step) distancesFrom(node topo.NodeID) []int32 {
	if s.distances[node] == nil {
		s.distances[node] = s.net.Distances(node)
	}
	return s.distances[node]
}
