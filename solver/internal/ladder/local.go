package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// local moves an application within its cluster, and changes no window between
// two switches.
type local struct{}

func (local) choices(s *step, m *mover) []choice {
	return s.freeSeats(m, s.clusterOf(m))
}

// clusterOf returns a test for the end systems in the cluster of a mover's origin.
func (s *step) clusterOf(m *mover) func(topo.NodeID) bool {
	return func(node topo.NodeID) bool {
		return m.origin.Node != topo.None && s.net.SameCluster(m.origin.Node, node)
	}
}

// requests keeps every old window, then all but the talker's, then the trunks'.
func (local) requests(s *step, free window.Request) []window.Request {
	past := s.pastHops(free)
	free.Along = append([]tables.Hop{}, past...)

	if slices.ContainsFunc(past, func(h tables.Hop) bool { return s.net.Links[h.Link].Trunk && s.net.Links[h.Link].Down }) {
		return nil
	}

	var requests []window.Request
	for _, pins := range [][]tables.Hop{
		past,
		s.hopsWhere(past, func(l *topo.Link) bool { return s.net.Nodes[l.From].Switch }),
		s.hopsWhere(past, func(l *topo.Link) bool { return l.Trunk }),
	} {
		if len(requests) == 0 || !free.Routed && len(pins) < len(requests[len(requests)-1].Pins) {
			requests = append(requests, s.pinned(free, pins))
		}
	}
	return requests
}

func (s *step) hopsWhere(hops []tables.Hop, keep func(*topo.Link) bool) []tables.Hop {
	return only(hops, func(h tables.Hop) bool { return keep(&s.net.Links[h.Link]) })
}

// pinned returns the request with old windows kept, in their old queue.
func (s *step) pinned(r window.Request, pins []tables.Hop) window.Request {
	if len(pins) > 0 {
		r.Pins = pins
		if r.Queue == topo.None {
			r.Queue = s.past[r.Flow].was.Queue
		}
	}
	return r
}
