package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/gates"
	"github.com/timetable-tsn/timetable/solver/internal/parallel"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// emit writes the tables out as a plan, without revision, change, ports or shapers.
func (s *step) emit() *plan.Plan {
	p := &plan.Plan{
		APIVersion: plan.APIVersion, Kind: plan.Kind, Network: s.net.Name,
		Applications: make([]plan.Application, len(s.net.Apps)),
	}
	for id, app := range s.net.Apps {
		if seat := s.tables.Seat(topo.AppID(id)); seat != tables.Unseated {
			p.Applications[id] = plan.Application{
				Name: app.Name, State: plan.Running, EndSystem: s.net.Nodes[seat.Node].Name, Core: new(seat.Core),
				PeriodNs: int64(s.tables.Period(topo.AppID(id))), WCETNs: int64(app.WCET),
			}
			if s.tables.Compressed(topo.AppID(id)) {
				p.Applications[id].State = plan.Compressed
			}
		}
	}
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated {
			stop := s.homeless(&m)
			p.Applications[m.app] = plan.Application{Name: s.net.Apps[m.app].Name, State: plan.Stopped, Reason: stop.Reason, Message: stop.Message, LastEndSystem: m.last}
		}
	}

	if s.whole {
		p.Flows = make([]plan.Flow, len(s.net.Flows))
	} else {
		p.Flows = slices.Clone(s.previous.entries)
	}
	touched := s.touched()
	parallel.For(len(touched), 512, func(i int) { s.emitFlow(touched[i], &p.Flows[touched[i]]) })
	// These work things out, in the ledger and in the placer.
	for _, id := range touched {
		if b := s.tables.Booking(id); b.Routed && len(b.Hops) > 0 {
			s.emitBound(id, &p.Flows[id])
		}
	}
	s.diagnose(p.Flows)
	return p
}

func (s *step) emitFlow(id topo.FlowID, f *plan.Flow) {
	flow, booking := &s.net.Flows[id], s.tables.Booking(id)
	spec := flow.Spec
	*f = plan.Flow{Name: spec.Name, State: plan.Scheduled, PeriodNs: int64(spec.Period), FrameBytes: spec.FrameBytes, FramesPerPeriod: spec.FramesPerPeriod}
	if s.streams[id].rival == "" {
		f.Streams = s.streams[id].replicas
	}
	for _, t := range s.silent(id) {
		set := plan.Talker{EndSystem: s.net.Nodes[t.node].Name, OffsetNs: t.offset * s.net.TickNs, Priority: s.priority(t.queue), Replica: t.replica}
		if t.replica == 0 {
			f.Talker = &set
		} else {
			f.ReplicaTalkers = append(f.ReplicaTalkers, set)
		}
	}
	if booking.Stop != nil {
		f.State, f.Reason, f.Message = plan.Stopped, booking.Stop.Reason, booking.Stop.Message
		return
	}

	var room [8]topo.NodeID
	if f.Unserved = s.demandIn(id, room[:0]).unserved; booking.Routed {
		f.State, f.Class = plan.Routed, string(flow.RoutedClass())
	}
	if len(booking.Hops) == 0 {
		f.Routes = []plan.Route{{Hops: []plan.Hop{}}}
		return
	}
	f.Priority, f.Routes = s.priority(booking.Queue), s.routesOf(id)

	if booking.NoWindows != nil {
		remark(f, plan.Fallback, "it is carried as RC until it can have windows: "+booking.NoWindows.Message)
	}
	if booking.Short != nil {
		remark(f, booking.Short.Reason, booking.Short.Message)
	}
	if !booking.Routed {
		s.emitTimes(booking, f)
	}
}

// routesOf returns a flow's routes. Those that have not changed are the previous plan's own.
func (s *step) routesOf(id topo.FlowID) (routes []plan.Route) {
	booking, past := s.tables.Booking(id), &s.past[id]
	if booking == past.was && past.verbatim {
		return s.previous.find(int(id), s.net.Flows[id].Spec.Name).Routes
	}
	for replica, tree := range booking.Replicas() {
		hops := make([]plan.Hop, len(tree))
		for i, h := range tree {
			link := &s.net.Links[h.Link]
			hops[i] = plan.Hop{From: s.net.Nodes[link.From].Name, To: s.net.Nodes[link.To].Name, OffsetNs: h.Offset * s.net.TickNs, LengthNs: h.Length * s.net.TickNs}
		}
		routes = append(routes, plan.Route{Replica: replica, Hops: hops})
	}
	return routes
}

// remark adds to what a flow that runs lacks. The first reason stands.
func remark(f *plan.Flow, reason plan.Reason, message string) {
	if f.Reason != "" {
		reason, message = f.Reason, f.Message+"; "+message
	}
	f.Reason, f.Message = reason, message
}

func (s *step) emitTimes(b *tables.Booking, f *plan.Flow) {
	var skew int64
	for _, tree := range b.Replicas() {
		first := tree[0].Offset
		for i := range tree {
			first = min(first, tree[i].Offset)
		}
		for _, h := range tree {
			to := s.net.Links[h.Link].To
			if s.net.Nodes[to].Switch {
				continue
			}
			f.LatencyNs = max(f.LatencyNs, s.arrivalNs(h)-first*s.net.TickNs)
			for i := 0; len(f.Routes) > 1 && i < len(b.Hops); i++ {
				if s.net.Links[b.Hops[i].Link].To == to {
					skew = max(skew, s.arrivalNs(h)-s.arrivalNs(b.Hops[i]))
				}
			}
		}
	}
	if len(f.Routes) > 1 {
		f.SkewNs = new(skew)
	}
}

func (s *step) arrivalNs(h tables.Hop) int64 {
	return (h.Offset+h.Length)*s.net.TickNs + s.net.Links[h.Link].PropagationNs
}

func (s *step) emitBound(id topo.FlowID, f *plan.Flow) {
	spec := s.net.Flows[id].Spec
	if spec.Class == model.BE {
		if spec.Deadline != nil {
			remark(f, plan.NoBound, "class BE has no latency bound, so nothing holds it to its deadline: use RC or AVB")
		}
		return
	}
	if bound := s.ledger.Bound(id); bound != reserve.Unbounded {
		// One replica may meet no queue at all, and another the longest.
		if f.LatencyNs = bound; len(f.Routes) > 1 {
			f.SkewNs = &bound
		}
		return
	}
	b := s.tables.Booking(id)
	worst := b.Hops[slices.IndexFunc(b.Hops, func(h tables.Hop) bool { return s.ledger.Wait(h.Link, b.Queue) == reserve.Unbounded })]
	remark(f, plan.NoBound, "its bandwidth is reserved, but its wait on link "+s.net.LinkName(worst.Link)+" has no bound: give it a deadline to demand one")
}

func (s *step) priority(queue int) *int {
	if !s.net.Qbv {
		return nil
	}
	return new(queue)
}

// gateLists returns every port's. It builds only those whose windows have changed.
func (b *Board) gateLists() (ports []plan.Port) {
	if !b.net.Qbv {
		return nil
	}
	if b.lists == nil {
		b.lists = make([]plan.Port, len(b.net.Links))
	}
	stale, count := b.tables.TakeStale(), 0
	parallel.For(len(stale), 96, func(i int) {
		if id := stale[i]; len(b.tables.Port(id).Groups) == 0 {
			b.lists[id] = plan.Port{}
		} else {
			b.lists[id] = gates.Port(b.net, id, b.tables.Port(id))
		}
	})
	for id := range b.lists {
		if b.lists[id].Gates != nil {
			count++
		}
	}
	ports = slices.Grow(ports, count)
	for id := range b.lists {
		if b.lists[id].Gates != nil {
			ports = append(ports, b.lists[id])
		}
	}
	return ports
}

func (b *Board) shapers() (shapers []plan.Shaper) {
	for id := topo.LinkID(0); b.net.Routes && int(id) < len(b.net.Links); id++ {
		shapers = append(shapers, b.ledger.Shapers(id)...)
	}
	return shapers
}
