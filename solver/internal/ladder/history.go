package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// history is a flow in the previous plan.
type history struct {
	// waiting is set if it was there, but had no windows.
	ran, waiting bool
	// was holds as much of its routes as still exists, failed or not. Its queue is
	// None if the flow had none, or one that its class may no longer use. It is
	// nil if the flow did not run, or not in a class that it may still have.
	was *tables.Booking
	// edited is set if its period, size, lengths or queue are not what they were.
	edited bool
	// replicas is how many it had, and trapped is set if that was too few so as
	// to spare one that ran.
	replicas int
	trapped  bool
	talkers  []*talker

	// resumed is what it held when the step began, and bumped is set if it may
	// have lost that to a more critical flow.
	resumed *tables.Booking
	bumped  bool
}

// pastHops returns the hops that a requested replica had.
func (s *step) pastHops(r window.Request) []tables.Hop {
	if was := s.past[r.Flow].was; was != nil && was.Routed == r.Routed {
		return was.Replica(r.Replica)
	}
	return nil
}

func (s *step) recall(id topo.FlowID, was *plan.Flow) {
	flow, past := &s.net.Flows[id], &s.past[id]
	if was == nil {
		return
	}
	spec, routed := flow.Spec, was.State == plan.Routed
	past.ran, past.replicas, past.trapped = was.State != plan.Stopped, len(was.Routes), was.Reason == plan.ReplicaKept
	past.waiting = was.State != plan.Scheduled
	past.edited = was.PeriodNs != 0 && (was.PeriodNs != int64(spec.Period) || was.FrameBytes != spec.FrameBytes || was.FramesPerPeriod != spec.FramesPerPeriod)

	sameClass := spec.Class == model.TT
	if routed {
		sameClass = (!sameClass || spec.Fallback != "") && (was.Class == "" || was.Class == string(flow.RoutedClass()))
	}
	if past.ran && sameClass {
		past.was = &tables.Booking{Routed: routed, Queue: s.queueOf(flow, was.Priority, routed)}
		for i, r := range was.Routes {
			if replica := was.Replica(i); replica < spec.Redundancy {
				past.was.Hops = append(past.was.Hops, s.recallRoute(r.Hops, replica, routed)...)
			}
		}
		for _, h := range past.was.Hops {
			past.edited = past.edited || past.was.Queue == topo.None || !routed && h.Length != s.net.Length(flow, &s.net.Links[h.Link])
		}
	}
	if spec.Class == model.TT && !routed {
		s.recallTalkers(id, was)
	}
}

func (s *step) queueOf(flow *topo.Flow, priority *int, routed bool) int {
	usable := s.net.Queues
	switch {
	case !s.net.Qbv && routed:
		return s.net.OpenQueue(flow.RoutedClass())
	case !s.net.Qbv:
		return usable[0]
	case routed:
		usable = s.net.OpenQueues
	}
	if queue := optional.Or(priority, topo.None); slices.Contains(usable, queue) {
		return queue
	}
	return topo.None
}

// recallRoute returns the hops that still form a tree, at times on the
// granularity. A previous plan is input, so nothing in it is taken on trust.
func (s *step) recallRoute(route []plan.Hop, replica int, routed bool) []tables.Hop {
	hops := make([]tables.Hop, 0, len(route))
	for _, h := range route {
		if routed {
			h.OffsetNs, h.LengthNs = 0, 0
		}
		from, to := s.net.NodeID(h.From), s.net.NodeID(h.To)
		link := s.net.LinkID(from, to)
		into := func(node topo.NodeID) int {
			return slices.IndexFunc(hops, func(h tables.Hop) bool { return s.net.Links[h.Link].To == node })
		}
		if link == topo.None || h.OffsetNs < 0 || h.OffsetNs >= periodic.Never/2 || h.OffsetNs%s.net.TickNs != 0 || h.To == route[0].From || into(to) >= 0 {
			continue
		}
		hop := tables.Hop{Link: link, Parent: topo.None, Replica: replica, Offset: h.OffsetNs / s.net.TickNs}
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
