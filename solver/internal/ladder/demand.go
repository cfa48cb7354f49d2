package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// demand is what a flow needs, with its applications where they now are.
type demand struct {
	// source is None if the talker does not run.
	source topo.NodeID
	// listeners are the other end systems to reach, sorted.
	listeners []topo.NodeID
	unserved  []string
	// served counts the destinations that run and can be reached.
	served int
}

// locate returns the working end system where an endpoint is, or None.
func (s *step) locate(e topo.Endpoint) topo.NodeID {
	switch {
	case e.App != topo.None:
		return s.tables.Seat(e.App).Node
	case s.net.Nodes[e.Node].Failed:
		return topo.None
	}
	return e.Node
}

func (s *step) demand(id topo.FlowID) demand {
	return s.demandIn(id, make([]topo.NodeID, 0, len(s.net.Flows[id].Listeners)))
}

// demandIn is demand with room for the listeners.
func (s *step) demandIn(id topo.FlowID, listeners []topo.NodeID) demand {
	flow := &s.net.Flows[id]
	d := demand{source: s.locate(flow.Source)}
	if d.source == topo.None {
		return d
	}
	for _, listener := range flow.Listeners {
		node := s.locate(listener)
		if node == topo.None || !s.net.Reaches(d.source, node) {
			d.unserved = append(d.unserved, listener.Name)
			continue
		}
		if d.served++; node != d.source {
			listeners = append(listeners, node)
		}
	}
	d.listeners = ordered(listeners)
	return d
}

// surviving returns the hops that lie on a working path from the source to a
// listener, and how many listeners they reach.
func (s *step) surviving(hops []tables.Hop, d demand) (kept []tables.Hop, reached int) {
	needed := make([]bool, len(hops))
	for i := range hops {
		l := &s.net.Links[hops[i].Link]
		if l.Trunk {
			continue
		}
		if _, wanted := slices.BinarySearch(d.listeners, l.To); !wanted {
			continue
		}
		first := int32(i)
		for !needed[first] && hops[first].Parent != topo.None && !s.net.Links[hops[first].Link].Down {
			first = hops[first].Parent
		}
		if l := &s.net.Links[hops[first].Link]; needed[first] || !l.Down && l.From == d.source {
			reached++
			for at := int32(i); at != topo.None && !needed[at]; at = hops[at].Parent {
				needed[at] = true
			}
		}
	}
	if !slices.Contains(needed, false) {
		return hops, reached
	}

	index, kept := make([]int32, len(hops)), make([]tables.Hop, 0, len(hops)-1)
	for i, h := range hops {
		if needed[i] {
			if h.Parent != topo.None {
				h.Parent = index[h.Parent]
			}
			index[i], kept = int32(len(kept)), append(kept, h)
		}
	}
	return kept, reached
}

// intact returns the replicas of a booking that can stay as they are, or nil.
// Each reaches just the listeners, and shares only bottlenecks with those
// before it.
func (s *step) intact(b *tables.Booking, d demand) (kept *tables.Booking) {
	if len(d.listeners) == 0 {
		return nil
	}
	var claim *route.Claim
	for _, hops := range b.Replicas() {
		if alive, reached := s.surviving(hops, d); len(alive) < len(hops) || reached < len(d.listeners) {
			continue
		}
		if len(hops) == len(b.Hops) {
			return b
		}
		if claim == nil {
			claim = new(route.FindBottlenecks(s.net, d.source, d.listeners).NewClaim())
		}
		if !slices.ContainsFunc(hops, func(h tables.Hop) bool { return claim.Bars(h.Link) }) {
			stake(*claim, hops)
			kept = kept.With(&tables.Booking{Queue: b.Queue, Routed: b.Routed, Hops: hops})
		}
	}
	return kept
}

func stake(claim route.Claim, hops []tables.Hop) {
	for _, h := range hops {
		claim.Add(h.Link)
	}
}

// meets reports whether the flow's booking is exactly what it needs.
func (s *step) meets(id topo.FlowID, d demand) bool { return s.satisfies(id, s.tables.Booking(id), d) }

// content reports whether, as well, the flow serves every destination.
func (s *step) content(id topo.FlowID) bool {
	d := s.demand(id)
	return len(d.unserved) == 0 && s.meets(id, d)
}

func (s *step) satisfies(id topo.FlowID, b *tables.Booking, d demand) bool {
	spec := s.net.Flows[id].Spec
	switch {
	case b == nil || b.Stop != nil || d.served == 0 || b.Routed != (spec.Class != model.TT):
		return false
	case len(d.listeners) == 0:
		return len(b.Hops) == 0
	}
	return b.Count() == spec.Redundancy && s.intact(b, d).Count() == spec.Redundancy
}

// waits reports whether one of the flow's applications has yet to be placed.
func (s *step) waits(id topo.FlowID) bool {
	flow := &s.net.Flows[id]
	return s.undecided(flow.Source) || slices.ContainsFunc(flow.Listeners, s.undecided)
}
