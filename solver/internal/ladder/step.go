package ladder

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// step is one pass from a previous plan to the next.
type step struct {
	ctx    context.Context
	net    *topo.Network
	tables *tables.Tables
	method Method
	// checker confirms given times, whichever method finds new ones.
	checker *window.Planner

	past    []history
	streams []stream
	// fixed lists the flows of each unmanaged talker that has been set up.
	fixed map[topo.NodeID][]topo.FlowID

	// movers are the affected applications, in the order of their turns. A mover
	// is pending until its turn has come.
	movers    []mover
	pending   []bool
	newcomers []topo.AppID
	// open lists the flows that may change, most urgent first.
	open []topo.FlowID
	// evicted is set if an application has lost its core in this step.
	evicted bool

	distances map[topo.NodeID][]int32
	// placements counts calls of place, as a measure of effort.
	placements int
}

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

// meets reports whether the flow's booking is exactly what it needs.
func (s *step) meets(id topo.FlowID, d demand) bool {
	b := s.tables.Booking(id)
	if b == nil || b.Stop != nil || d.served == 0 {
		return false
	}
	kept, reached := s.surviving(b.Hops, d)
	return len(kept) == len(b.Hops) && reached == len(d.listeners)
}

// waits reports whether one of the flow's applications has yet to be placed.
func (s *step) waits(id topo.FlowID) bool {
	flow := &s.net.Flows[id]
	pending := func(e topo.Endpoint) bool { return e.App != topo.None && s.pending[e.App] }
	return pending(flow.Source) || slices.ContainsFunc(flow.Listeners, pending)
}

// moreUrgent orders flows: by criticality, then those that were running, then
// the least free to move.
func (s *step) moreUrgent(a, b topo.FlowID) int {
	return cmp.Or(s.moreCritical(a, b), falseFirst(!s.past[a].ran, !s.past[b].ran), s.lessFree(a, b))
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

func (s *step) moreCritical(a, b topo.FlowID) int {
	return cmp.Compare(s.net.Flows[b].Criticality, s.net.Flows[a].Criticality)
}

func (s *step) lessFree(a, b topo.FlowID) int {
	x, y := &s.net.Flows[a], &s.net.Flows[b]
	return cmp.Or(cmp.Compare(x.Latest-x.Earliest, y.Latest-y.Earliest), cmp.Compare(bulk(y), bulk(x)), cmp.Compare(a, b))
}

// bulk is a rough measure of the link time that a flow takes in one period.
func bulk(f *topo.Flow) int64 {
	return f.WireBits * int64(f.Spec.FramesPerPeriod) * int64(1+len(f.Listeners))
}

// place gives a flow the windows that it needs, or stops it. The rungs say how
// much it may change; with none, its past is disregarded.
func (s *step) place(id topo.FlowID, rungs []strategy) {
	d := s.demand(id)
	if s.meets(id, d) {
		return
	}
	s.placements++
	s.tables.Book(id, nil)

	booking := &tables.Booking{Stop: s.idle(id, d)}
	if booking.Stop == nil && len(d.listeners) > 0 {
		booking = s.placeFromTalker(window.Request{Flow: id, Source: d.source, Listeners: d.listeners, Queue: topo.None, Start: topo.None}, rungs)
	}
	s.tables.Book(id, booking)
}

func (s *step) climb(free window.Request, rungs []strategy) (booking *tables.Booking) {
	if len(rungs) == 0 || !s.past[free.Flow].ran {
		return s.method.Place(free)
	}
	for _, rung := range rungs {
		for _, request := range rung.requests(s, free) {
			if booking = s.method.Place(request); booking.Stop == nil || booking.Stop.Reason.Impossible() {
				return booking
			}
		}
	}
	return booking
}

// idle says why a flow is not even worth routing, or returns nil.
func (s *step) idle(id topo.FlowID, d demand) *tables.Stop {
	flow := &s.net.Flows[id]
	switch {
	case s.ctx.Err() != nil:
		return &tables.Stop{Reason: plan.SlotNotFound}
	case s.streams[id].rival != "":
		return &tables.Stop{Reason: plan.StreamInUse, Message: fmt.Sprintf(
			"flow %s already has VLAN %d and address %s: give another in spec.stream", s.streams[id].rival, s.streams[id].VLAN, s.streams[id].DestinationMAC)}
	case d.source == topo.None && flow.Source.App != topo.None:
		return &tables.Stop{Reason: plan.SourceStopped, Message: "its source, application " + flow.Source.Name + ", is stopped"}
	case d.source == topo.None:
		return &tables.Stop{Reason: plan.SourceStopped, Message: "its source, end system " + flow.Source.Name + ", has failed"}
	case d.served > 0:
		return nil
	}
	for _, listener := range flow.Listeners {
		if node := s.locate(listener); node != topo.None {
			return &tables.Stop{Reason: plan.NoRoute, Message: fmt.Sprintf(
				"no route over working links and switches leads from %s to %s", s.net.Nodes[d.source].Name, s.net.Nodes[node].Name)}
		}
	}
	return &tables.Stop{Reason: plan.DestinationsStopped, Message: "every destination is stopped or has failed: " + text.List(d.unserved, ", ", 5)}
}
