package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// global moves an application anywhere, and reroutes and reschedules its flows.
type global struct{}

func (global) choices(s *step, m *mover) []choice {
	return s.freeSeats(m, func(topo.NodeID) bool { return true })
}

// requests keeps the branches that still work, then, for a multicast flow, only
// the last windows to the listeners that did not move, and then nothing.
func (global) requests(s *step, free window.Request) []window.Request {
	requests := make([]window.Request, 0, 3)
	past := s.pastHops(free)

	if kept, _ := s.surviving(past, demand{source: free.Source, listeners: free.Listeners}); len(kept) > 0 {
		r := s.pinned(free, kept)
		r.Keep = make([]topo.LinkID, len(kept))
		for i, h := range kept {
			r.Keep[i] = h.Link
		}
		requests = append(requests, r)
	}
	last := s.lastHops(past, free.Listeners)
	if len(last) > 0 && !free.Routed && len(s.net.Flows[free.Flow].Listeners) > 1 {
		requests = append(requests, s.pinned(free, last))
	}
	return append(requests, free)
}

// lastHops returns the hops that reach one of the listeners over a working link.
func (s *step) lastHops(hops []tables.Hop, listeners []topo.NodeID) []tables.Hop {
	return s.hopsWhere(hops, func(l *topo.Link) bool { return !l.Down && slices.Contains(listeners, l.To) })
}
