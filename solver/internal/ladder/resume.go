package ladder

import (
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// history is a flow in the previous plan.
type history struct {
	ran bool
	// hops holds as much of its route as still exists, failed or not.
	hops []tables.Hop
	// queue is None if the flow had none, or one that is no longer scheduled.
	queue int
	// edited is set if its period, size, lengths or queue are not what they were.
	edited bool
	talker *talker
	// resumed is what it held when the step began.
	resumed *tables.Booking
}

// resume fills new tables with all that is still right in the previous plan.
func resume(ctx context.Context, net *topo.Network, previous *plan.Plan, method NewMethod, yieldBelow int) *step {
	s := &step{
		ctx: ctx, net: net, tables: tables.New(net),
		past: make([]history, len(net.Flows)), pending: make([]bool, len(net.Apps)),
		fixed: map[topo.NodeID][]topo.FlowID{}, distances: map[topo.NodeID][]int32{},
	}
	s.method, s.checker = method(net, s.tables), window.New(net, s.tables)

	byName := flowsByName(previous)
	before := make([]*plan.Flow, len(net.Flows))
	for id := range net.Flows {
		before[id] = byName[net.Flows[id].Spec.Name]
		s.recall(topo.FlowID(id), before[id])
	}
	s.streams = allocateStreams(net, before)
	s.resumeApplications(previous, yieldBelow)
	s.resumeFlows()
	return s
}

func (s *step) recall(id topo.FlowID, was *plan.Flow) {
	flow, past := &s.net.Flows[id], &s.past[id]
	if was == nil {
		return
	}
	spec := flow.Spec
	past.ran, past.queue = was.State == plan.Scheduled, s.queueOf(was.Priority)
	past.edited = was.PeriodNs != 0 && (was.PeriodNs != int64(spec.Period) || was.FrameBytes != spec.FrameBytes || was.FramesPerPeriod != spec.FramesPerPeriod)
	if past.ran && len(was.Routes) > 0 {
		past.hops = s.recallRoute(was.Routes[0].Hops)
	}
	for _, h := range past.hops {
		past.edited = past.edited || past.queue == topo.None || h.Length != s.net.Length(flow, &s.net.Links[h.Link])
	}
	if past.talker = s.recallTalker(flow, was); past.talker != nil {
		past.talker.negotiable = past.edited && !past.ran
		s.fixed[past.talker.node] = append(s.fixed[past.talker.node], id)
	}
}

func (s *step) queueOf(priority *int) int {
	if !s.net.Qbv {
		return s.net.Queues[0]
	}
	if queue := optional.Or(priority, topo.None); slices.Contains(s.net.Queues, queue) {
		return queue
	}
	return topo.None
}

// recallRoute returns the hops that still form a tree, at times on the
// granularity. A previous plan is input, so nothing in it is taken on trust.
func (s *step) recallRoute(route []plan.Hop) []tables.Hop {
	hops := make([]tables.Hop, 0, len(route))
	for _, h := range route {
		from, to := s.net.NodeID(h.From), s.net.NodeID(h.To)
		link := s.net.LinkID(from, to)
		into := func(node topo.NodeID) int {
			return slices.IndexFunc(hops, func(h tables.Hop) bool { return s.net.Links[h.Link].To == node })
		}
		if link == topo.None || h.OffsetNs < 0 || h.OffsetNs >= periodic.Never/2 || h.OffsetNs%s.net.TickNs != 0 || h.To == route[0].From || into(to) >= 0 {
			continue
		}
		hop := tables.Hop{Link: link, Parent: topo.None, Offset: h.OffsetNs / s.net.TickNs}
		if h.LengthNs%s.net.TickNs == 0 {
			hop.Length = h.LengthNs / s.net.TickNs
		}
		if s.net.Nodes[from].Switch {
			if hop.Parent = int32(into(from)); hop.Parent < 0 {
				continue
			}
		} else if h.From != route[0].From {
			continue
		}
		hops = append(hops, hop)
	}
	return hops
}

// resumeFlows books each flow at its previous times, as far as they still
// hold, and lists those that need more.
func (s *step) resumeFlows() {
	order := s.allFlows()
	slices.SortFunc(order, s.moreUrgent)

	// Where two flows now collide, the one that was edited gives way.
	for _, edited := range []bool{false, true} {
		for _, id := range order {
			if past := &s.past[id]; past.ran && past.edited == edited && s.streams[id].rival == "" && s.ctx.Err() == nil {
				past.resumed = s.confirm(id)
				s.tables.Book(id, past.resumed)
			}
		}
	}

	moving := make([]bool, len(order))
	for _, m := range s.movers {
		for _, id := range s.net.Apps[m.app].Flows {
			moving[id] = true
		}
	}
	for _, id := range order {
		if moving[id] || !s.meets(id, s.demand(id)) {
			s.open = append(s.open, id)
		}
	}
}

func (s *step) confirm(id topo.FlowID) *tables.Booking {
	past := &s.past[id]
	// A flow whose application may move holds all its windows until that is
	// decided, since a move within the cluster needs them.
	hops := past.hops
	if !s.waits(id) {
		hops, _ = s.surviving(hops, s.demand(id))
	}
	for _, queue := range s.net.Queues {
		if past.queue != topo.None && past.queue != queue {
			continue
		}
		if booking := s.checker.Confirm(id, hops, queue); booking != nil {
			return booking
		}
	}
	if past.talker != nil {
		past.talker.negotiable = true
	}
	return nil
}

func flowsByName(p *plan.Plan) map[string]*plan.Flow {
	byName := make(map[string]*plan.Flow, len(p.Flows))
	for i := range p.Flows {
		byName[p.Flows[i].Name] = &p.Flows[i]
	}
	return byName
}

func applicationsByName(p *plan.Plan) map[string]*plan.Application {
	byName := make(map[string]*plan.Application, len(p.Applications))
	for i := range p.Applications {
		byName[p.Applications[i].Name] = &p.Applications[i]
	}
	return byName
}
