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
	flow := &s.net.Flows[id]
	d := demand{source: s.locate(flow.Source)}
	if d.source == topo.None {
		return d
	}
	d.listeners = make([]topo.NodeID, 0, len(flow.Listeners))
	for _, listener := range flow.Listeners {
		node := s.locate(listener)
		if node == topo.None || !s.net.Reaches(d.source, node) {
			d.unserved = append(d.unserved, listener.Name)
			continue
		}
		if d.served++; node != d.source {
			d.listeners = append(d.listeners, node)
		}
	}
	slices.Sort(d.listeners)
	d.listeners = slices.Compact(d.listeners)
	return d
}

// surviving returns the hops that lie on a working path from the source to a
// listener, and how many listeners they reach.
func (s *step) surviving(hops []tables.Hop, d demand) (kept []tables.Hop, reached int) {
	needed := make([]bool, len(hops))
	for i, h := range hops {
		if _, wanted := slices.BinarySearch(d.listeners, s.net.Links[h.Link].To); !wanted {
			continue
		}
		first := h
		for first.Parent != topo.None && !s.net.Links[first.Link].Down {
			first = hops[first.Parent]
		}
		if l := &s.net.Links[first.Link]; !l.Down && l.From == d.source {
			reached++
			for at := int32(i); at != topo.None; at = hops[at].Parent {
				needed[at] = true
			}
		}
	}
	if !slices.Contains(needed, false) {
		return hops, reached
	}

	index := make([]int32, len(hops))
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
func (s *step) meets(id topo.FlowID, d demand) bool {
	b, spec := s.tables.Booking(id), s.net.Flows[id].Spec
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
