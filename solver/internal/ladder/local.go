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
	if !s.mayKeepTrunks(past, free) {
		return nil
	}
	free.Along = append([]tables.Hop{}, past...)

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

// mayKeepTrunks spares the search for a route with the same trunks where that is
// plainly in vain: one has failed, or the talker or a listener is on none of them.
func (s *step) mayKeepTrunks(past []tables.Hop, r window.Request) bool {
	switches := make([]topo.NodeID, 0, 32)
	for _, h := range past {
		if l := &s.net.Links[h.Link]; l.Trunk && l.Down {
			return false
		} else if l.Trunk {
			switches = append(switches, l.From, l.To)
		}
	}
	apart := func(node topo.NodeID) bool {
		return !slices.ContainsFunc(s.net.Nodes[node].Out, func(id topo.LinkID) bool {
			to := s.net.Links[id].To
			return slices.Contains(switches, to) || node != r.Source && (to == r.Source || s.net.LinkID(r.Source, to) != topo.None)
		})
	}
	return (len(switches) == 0 || !apart(r.Source)) && !slices.ContainsFunc(r.Listeners, apart)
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
