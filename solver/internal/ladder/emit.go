package ladder

import (
	"github.com/timetable-tsn/timetable/solver/internal/gates"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// emit writes the tables out as a plan, without revision, change or ports.
func (s *step) emit() *plan.Plan {
	p := &plan.Plan{
		APIVersion: plan.APIVersion, Kind: plan.Kind, Network: s.net.Name,
		Applications: make([]plan.Application, len(s.net.Apps)), Flows: make([]plan.Flow, len(s.net.Flows)),
	}
	for id, app := range s.net.Apps {
		if seat := s.tables.Seat(topo.AppID(id)); seat != tables.Unseated {
			p.Applications[id] = plan.Application{
				Name: app.Name, State: plan.Running, EndSystem: s.net.Nodes[seat.Node].Name, Core: new(seat.Core),
				PeriodNs: int64(app.Period), WCETNs: int64(app.WCET),
			}
		}
	}
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated {
			stop := s.homeless(&m)
			p.Applications[m.app] = plan.Application{Name: s.net.Apps[m.app].Name, State: plan.Stopped, Reason: stop.Reason, Message: stop.Message, LastEndSystem: m.last}
		}
	}
	for id := range p.Flows {
		p.Flows[id] = s.emitFlow(topo.FlowID(id))
	}
	return p
}

func (s *step) emitFlow(id topo.FlowID) plan.Flow {
	spec, booking := s.net.Flows[id].Spec, s.tables.Booking(id)
	f := plan.Flow{Name: spec.Name, State: plan.Scheduled, PeriodNs: int64(spec.Period), FrameBytes: spec.FrameBytes, FramesPerPeriod: spec.FramesPerPeriod}
	if s.streams[id].rival == "" {
		f.Streams = []plan.Stream{s.streams[id].Stream}
	}
	if len(booking.Hops) > 0 {
		f.Priority = s.priority(booking.Queue)
	} else if t := s.past[id].talker; s.keepsTalker(id) {
		f.Talker = &plan.Talker{EndSystem: s.net.Nodes[t.node].Name, OffsetNs: t.offset * s.net.TickNs, Priority: s.priority(t.queue)}
	}
	if booking.Stop != nil {
		f.State, f.Reason, f.Message = plan.Stopped, booking.Stop.Reason, booking.Stop.Message
		return f
	}

	hops := make([]plan.Hop, len(booking.Hops))
	first, last := int64(periodic.Never), int64(0)
	for i, h := range booking.Hops {
		link := &s.net.Links[h.Link]
		hops[i] = plan.Hop{From: s.net.Nodes[link.From].Name, To: s.net.Nodes[link.To].Name, OffsetNs: h.Offset * s.net.TickNs, LengthNs: h.Length * s.net.TickNs}
		first, last = min(first, hops[i].OffsetNs), max(last, hops[i].OffsetNs+hops[i].LengthNs+link.PropagationNs)
	}
	f.Routes, f.LatencyNs, f.Unserved = []plan.Route{{Hops: hops}}, max(0, last-first), s.demand(id).unserved
	return f
}

func (s *step) priority(queue int) *int {
	if !s.net.Qbv {
		return nil
	}
	return &queue
}

func (s *step) ports() (ports []plan.Port) {
	for id := range s.net.Links {
		if port := s.tables.Port(topo.LinkID(id)); s.net.Qbv && len(port.Groups) > 0 {
			ports = append(ports, gates.Port(s.net, topo.LinkID(id), port))
		}
	}
	return ports
}
