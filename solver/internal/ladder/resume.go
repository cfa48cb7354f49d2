package ladder

import (
	"context"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// resume fills new tables with all that is still right in the previous plan.
func resume(ctx context.Context, net *topo.Network, previous *plan.Plan) *step {
	s := &step{
		ctx: ctx, net: net, tables: tables.New(net), leastApp: math.MaxInt, leastFlow: math.MaxInt,
		past: make([]history, len(net.Flows)), turns: make([]turn, len(net.Apps)), newcomer: make([]bool, len(net.Apps)),
		fixed: map[topo.NodeID][]topo.FlowID{}, distances: map[topo.NodeID][]int32{},
	}
	s.ledger = reserve.New(net, s.tables)
	s.placer = window.New(net, s.tables, s.ledger)

	byName := flowsByName(previous)
	before := make([]*plan.Flow, len(net.Flows))
	for id := range net.Flows {
		before[id], s.leastFlow = byName[net.Flows[id].Spec.Name], min(s.leastFlow, net.Flows[id].Criticality)
		s.recall(topo.FlowID(id), before[id])
	}
	s.streams = allocateStreams(net, before)
	s.resumeApplications(previous)
	s.resumeFlows()
	return s
}

// resumeFlows books each flow as it was, as far as that still holds, and lists
// those that need more.
func (s *step) resumeFlows() {
	order := s.allFlows()
	slices.SortFunc(order, s.moreUrgent)
	pass := func(due func(*history) bool, admits admission) {
		for _, id := range order {
			if past := &s.past[id]; past.was != nil && due(past) && s.streams[id].rival == "" && s.ctx.Err() == nil {
				s.resumeFlow(id, admits)
			}
		}
	}

	// Where two flows now collide, the one that was edited gives way. That goes
	// for an edited deadline too, so bounds are checked once the rest is booked.
	pass(func(past *history) bool { return !past.edited && !past.was.Routed }, s.admissible)
	pass(func(past *history) bool { return !past.edited && past.was.Routed }, s.hasBandwidth)
	s.releaseLate()
	pass(func(past *history) bool { return past.edited }, s.admissible)

	moving := make([]bool, len(order))
	for _, m := range s.movers {
		for _, id := range s.net.Apps[m.app].Flows {
			moving[id] = true
		}
	}
	for _, id := range order {
		s.past[id].resumed = s.tables.Booking(id)
		if d := s.demand(id); moving[id] || len(d.unserved) > 0 || !s.meets(id, d) {
			s.open = append(s.open, id)
		}
	}
}

func (s *step) resumeFlow(id topo.FlowID, admits admission) {
	past := &s.past[id]
	wanted := *past.was
	// A flow whose application may move holds all its windows until that is
	// decided, since a move within the cluster needs them.
	if !s.waits(id) {
		d := s.demand(id)
		wanted.Hops = nil
		for _, hops := range past.was.Replicas() {
			kept, _ := s.surviving(hops, d)
			wanted.Hops = append(wanted.Hops, kept...)
		}
	}
	if len(wanted.Hops) == 0 {
		s.tables.Book(id, &wanted)
		return
	}

	queues := []int{wanted.Queue}
	if wanted.Queue == topo.None && wanted.Routed {
		queues[0] = s.net.OpenQueue(s.net.Flows[id].RoutedClass())
	} else if wanted.Queue == topo.None {
		queues = s.net.Queues
	}
	for _, wanted.Queue = range queues {
		if wanted.Queue != topo.None && s.tables.Booking(id) == nil {
			s.rebook(id, &wanted, admits)
		}
	}
	for _, t := range past.talkers {
		t.negotiable = t.negotiable || wanted.Replica(t.replica) != nil && s.tables.Booking(id).Replica(t.replica) == nil
	}
}

// admission reports whether the reservations allow a booking.
type admission func(topo.FlowID, *tables.Booking) bool

func (s *step) admissible(id topo.FlowID, b *tables.Booking) bool {
	return s.ledger.Check(id, b) == nil
}

func (s *step) hasBandwidth(id topo.FlowID, b *tables.Booking) bool {
	return !slices.ContainsFunc(b.Hops, func(h tables.Hop) bool { return !s.ledger.Fits(h.Link, id, b) })
}

// rebook gives a flow that holds nothing those of the wanted replicas that
// there is room for, and reports whether that is all of them.
func (s *step) rebook(id topo.FlowID, wanted *tables.Booking, admits admission) bool {
	var booked *tables.Booking
	for _, hops := range wanted.Replicas() {
		var replica *tables.Booking
		if wanted.Routed {
			replica = &tables.Booking{Queue: wanted.Queue, Routed: true, Hops: hops}
		} else if replica = s.placer.Confirm(id, hops, wanted.Queue); replica == nil {
			continue
		}
		if more := booked.With(replica); admits(id, more) {
			booked = more
			s.tables.Book(id, booked)
		}
	}
	return booked.Count() == wanted.Count()
}

// releaseLate releases the routed flows whose bounds pass their deadlines.
func (s *step) releaseLate() {
	var late []topo.FlowID
	for id := range topo.FlowID(len(s.net.Flows)) {
		if flow, b := &s.net.Flows[id], s.tables.Booking(id); b != nil && b.Routed && flow.Bounded() && s.ledger.Bound(id) > flow.DeadlineNs {
			late = append(late, id)
		}
	}
	for _, id := range late {
		s.tables.Book(id, nil)
	}
}
