package ladder

import (
	"context"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// resume fills the board with all that is still right in the previous plan.
func (b *Board) resume(ctx context.Context, previous *plan.Plan) *step {
	b.Settle()
	if flows, ok := b.differences(previous); ok {
		// If flows collide, which gives way depends on the order in which all are booked.
		if s := b.newStep(ctx, previous); s.resumeAmong(previous, append(flows, b.doubtful...)) {
			return s
		}
	}
	b.clear()
	s := b.newStep(ctx, previous)
	s.whole, s.streams = true, allocateStreams(b.net, s.previous)
	s.resumeAmong(previous, s.allFlows())
	return s
}

func (b *Board) newStep(ctx context.Context, previous *plan.Plan) *step {
	b.entries = nil
	return &step{
		Board: b, ctx: ctx, previous: flowsOf(previous), leastApp: math.MaxInt,
		turns: make([]turn, len(b.net.Apps)), newcomer: make([]bool, len(b.net.Apps)), distances: map[topo.NodeID][]int32{},
	}
}

// resumeAmong resumes all applications, their flows if they are not where the board
// had them, and the flows given. It reports whether all that still works found room.
func (s *step) resumeAmong(previous *plan.Plan, flows []topo.FlowID) bool {
	hosts := make([]topo.NodeID, len(s.net.Apps))
	for id := range topo.AppID(len(hosts)) {
		if hosts[id] = s.tables.Seat(id).Node; hosts[id] != topo.None {
			s.tables.Move(id, tables.Unseated)
		}
	}
	s.resumeApplications(previous)
	for id := topo.AppID(0); !s.whole && int(id) < len(hosts); id++ {
		if s.tables.Seat(id).Node != hosts[id] {
			flows = append(flows, s.net.Apps[id].Flows...)
		}
	}
	s.findCutOff(flows)
	s.lineUp()

	var moving []topo.FlowID
	for _, m := range s.movers {
		moving = append(moving, s.net.Apps[m.app].Flows...)
	}
	if moving = ordered(moving); !s.whole {
		flows = ordered(append(flows, moving...))
	}
	for _, id := range flows {
		if s.tables.Booking(id) != nil {
			s.tables.Book(id, nil)
		}
		s.recall(id, s.previous.find(int(id), s.net.Flows[id].Spec.Name))
	}
	s.recalled = flows
	defer s.tables.Forget()
	return s.resumeFlows(moving)
}

// resumeFlows books each recalled flow as it was, as far as that still holds, and
// lists those that need more. It reports whether all found room.
func (s *step) resumeFlows(moving []topo.FlowID) bool {
	order, fitted := slices.Clone(s.recalled), true
	slices.SortFunc(order, s.moreUrgent)
	// whole holds the flows that are known to need no more.
	whole := make([]bool, len(order))
	pass := func(due func(*history) bool, admits admission) {
		for i, id := range order {
			if past := &s.past[id]; past.was != nil && due(past) && s.streams[id].rival == "" && (i%256 > 0 || s.ctx.Err() == nil) {
				wanted := s.remains(id)
				fits := s.resumeFlow(id, wanted, admits)
				fitted, whole[i] = fitted && fits, fits && wanted == past.was && !s.waits(id)
			}
		}
	}

	// Where two flows now collide, the one that was edited gives way. That goes
	// for an edited deadline too, so bounds are checked once the rest is booked.
	pass(func(past *history) bool { return !past.edited && !past.was.Routed }, s.admissible)
	pass(func(past *history) bool { return !past.edited && past.was.Routed }, s.hasBandwidth)
	fitted = !s.releaseLate() && fitted
	pass(func(past *history) bool { return past.edited }, s.admissible)

	for i, id := range order {
		s.past[id].resumed = s.tables.Booking(id)
		_, open := slices.BinarySearch(moving, id)
		if !open && (!whole[i] || s.past[id].resumed == nil) {
			open = s.past[id].resumed == nil || !s.content(id)
		}
		if open {
			s.open = append(s.open, id)
		}
	}
	return fitted
}

// remains returns the part of a flow's past that it may have again. That is the
// past itself only if the flow waits, or needs just that.
func (s *step) remains(id topo.FlowID) *tables.Booking {
	was := s.past[id].was
	// A flow whose application may move holds all its windows until that is
	// decided, since a move within the cluster needs them.
	if s.waits(id) {
		return was
	}
	var room [8]topo.NodeID
	d := s.demandIn(id, room[:0])
	if len(d.unserved) == 0 && s.satisfies(id, was, d) {
		return was
	}
	wanted := &tables.Booking{Queue: was.Queue, Routed: was.Routed}
	for _, hops := range was.Replicas() {
		kept, _ := s.surviving(hops, d)
		wanted.Hops = append(wanted.Hops, kept...)
	}
	return wanted
}

// resumeFlow books what remains of a flow, and reports whether all of it fits.
func (s *step) resumeFlow(id topo.FlowID, wanted *tables.Booking, admits admission) (fits bool) {
	if len(wanted.Hops) == 0 {
		s.tables.Book(id, wanted)
		return true
	}

	switch {
	case wanted.Queue != topo.None:
		fits = s.rebook(id, wanted, admits)
	case wanted.Routed:
		queue := s.net.OpenQueue(s.net.Flows[id].RoutedClass())
		fits = queue != topo.None && s.rebook(id, &tables.Booking{Queue: queue, Routed: true, Hops: wanted.Hops}, admits)
	default:
		for i := 0; i < len(s.net.Queues) && s.tables.Booking(id) == nil; i++ {
			fits = s.rebook(id, &tables.Booking{Queue: s.net.Queues[i], Hops: wanted.Hops}, admits)
		}
	}
	for _, t := range s.past[id].talkers {
		t.negotiable = t.negotiable || wanted.Replica(t.replica) != nil && s.tables.Booking(id).Replica(t.replica) == nil
	}
	return fits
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
	all := true
	for _, hops := range wanted.Replicas() {
		replica := wanted
		if len(hops) < len(wanted.Hops) || wanted.Short != nil || wanted.NoWindows != nil {
			replica = &tables.Booking{Queue: wanted.Queue, Routed: wanted.Routed, Hops: hops}
		}
		if !wanted.Routed {
			replica = s.placer.Reconfirm(id, replica)
		}
		if replica == nil {
			all = false
		} else if more := booked.With(replica); admits(id, more) {
			booked = more
			s.tables.Book(id, booked)
		} else {
			all = false
		}
	}
	return all
}

// releaseLate releases the routed flows whose bounds pass their deadlines, and
// reports whether there were any.
func (s *step) releaseLate() bool {
	var late []topo.FlowID
	for id := topo.FlowID(0); s.net.Bounded && int(id) < len(s.net.Flows); id++ {
		if flow, b := &s.net.Flows[id], s.tables.Booking(id); b != nil && b.Routed && flow.Bounded() && s.ledger.Bound(id) > flow.DeadlineNs {
			late = append(late, id)
		}
	}
	for _, id := range late {
		s.tables.Book(id, nil)
	}
	return len(late) > 0
}
