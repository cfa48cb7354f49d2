package ladder

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func (s *step) placeFlows(flows []topo.FlowID, rungs []strategy) {
	for _, id := range flows {
		s.place(id, rungs)
	}
}

// place gives a flow what it needs, or stops it. The rungs say how much it may
// change; with none, its past is disregarded. It returns what other flows lose
// by making way.
func (s *step) place(id topo.FlowID, rungs []strategy) loss {
	s.fit(id, rungs, s.net.Flows[id].Spec.Redundancy)
	if s.displacing && anywhere(rungs) && s.outranked(id) {
		return s.displaceFor(id)
	}
	return nil
}

// fit books a flow in the room that is free. It adds replicas until the flow has
// the number given.
func (s *step) fit(id topo.FlowID, rungs []strategy, replicas int) {
	d := s.demand(id)
	if s.meets(id, d) {
		return
	}
	s.placements++
	kept := s.intact(s.tables.Booking(id), d)
	s.tables.Book(id, nil)

	spec := s.net.Flows[id].Spec
	booking := &tables.Booking{Routed: spec.Class != model.TT, Stop: s.idle(id, d)}
	if booking.Stop == nil && len(d.listeners) > 0 {
		free := window.Request{Flow: id, Routed: booking.Routed, Source: d.source, Listeners: d.listeners, Queue: topo.None, Start: topo.None}
		// A device that is set up by hand cannot be told to change its class.
		if booking = s.carry(free, kept, rungs, replicas); booking.Stop != nil && spec.Fallback != "" && !s.net.Nodes[d.source].Unmanaged {
			free.Routed = true
			booking = fallBack(booking.Stop, s.carry(free, kept, rungs, replicas))
		}
	}
	s.tables.Book(id, booking)
}

// fallBack joins why a flow got no windows with what became of it as RC.
func fallBack(noWindows *tables.Stop, routed *tables.Booking) *tables.Booking {
	if routed.Stop == nil {
		return &tables.Booking{Queue: routed.Queue, Routed: true, Hops: routed.Hops, NoWindows: noWindows, Short: routed.Short}
	}
	both := *noWindows
	both.Message += "; as RC, " + routed.Stop.Message
	both.Tried, both.Rivals = slices.Concat(both.Tried, routed.Stop.Tried), slices.Concat(both.Rivals, routed.Stop.Rivals)
	if contested(routed.Stop.Reason) && (!contested(both.Reason) || !routed.Stop.Reason.Impossible()) {
		both.Reason = routed.Stop.Reason
	}
	return &tables.Booking{Stop: &both}
}

// carry finds a flow its replicas, with or without windows, beside those kept.
func (s *step) carry(free window.Request, kept *tables.Booking, rungs []strategy, replicas int) *tables.Booking {
	flow, was := &s.net.Flows[free.Flow], s.past[free.Flow].was
	if kept != nil && kept.Routed != free.Routed {
		kept = nil
	}
	inQueue := func(queue int) *tables.Booking {
		switch free.Queue = queue; {
		case flow.Spec.Redundancy > 1:
			return s.replicate(free, kept, rungs, replicas)
		case kept != nil:
			return kept
		}
		return s.placeFromTalker(free, rungs)
	}
	if !free.Routed {
		return inQueue(topo.None)
	}

	usual := s.net.OpenQueue(flow.RoutedClass())
	if usual == topo.None {
		return &tables.Booking{Stop: &tables.Stop{Reason: plan.NoPriority, Message: fmt.Sprintf(
			"scheduledPriorities holds all eight priorities, and class %s needs one outside it", flow.RoutedClass())}}
	}
	if was != nil && was.Routed && was.Queue != topo.None && was.Queue != usual {
		if booking := inQueue(was.Queue); booking.Stop == nil {
			return booking
		}
	}
	return inQueue(usual)
}

// climb places one replica, on the lowest rung that works.
func (s *step) climb(free window.Request, rungs []strategy) *tables.Booking {
	if len(rungs) == 0 || !s.past[free.Flow].ran {
		return s.placer.Place(free)
	}
	var requests []window.Request
	for _, rung := range rungs {
		if more := rung.requests(s, free); requests == nil {
			requests = more
		} else {
			requests = append(requests, more...)
		}
	}
	for i, request := range requests {
		last := i+1 == len(requests)
		request.Tentative = request.Tentative || !last
		if booking := s.placer.Place(request); booking.Stop == nil || last {
			return booking
		}
	}
	return &tables.Booking{Stop: &tables.Stop{Reason: plan.SlotNotFound, Message: "no route keeps the links that the flow must keep", Blamed: topo.None}}
}

// contested reports whether a reason might not hold if other flows were not in
// the way.
func contested(reason plan.Reason) bool {
	return slices.Contains([]plan.Reason{
		plan.SlotNotFound, plan.RouteNotFound, plan.Infeasible,
		plan.LinkFull, plan.PeriodConflict, plan.CycleTooLong, plan.GateListFull, plan.BoundTooLong,
	}, reason)
}

// idle says why a flow is not even worth routing, or returns nil.
func (s *step) idle(id topo.FlowID, d demand) *tables.Stop {
	flow := &s.net.Flows[id]
	switch {
	case s.ctx.Err() != nil:
		return &tables.Stop{Reason: plan.SlotNotFound}
	case s.streams[id].rival != "":
		return &tables.Stop{Reason: plan.StreamInUse, Message: fmt.Sprintf(
			"flow %s already has VLAN %d and address %s: give another in spec.stream", s.streams[id].rival, s.streams[id].replicas[0].VLAN, s.streams[id].replicas[0].DestinationMAC)}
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
