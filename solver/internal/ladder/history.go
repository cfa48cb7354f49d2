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
	// verbatim is set if was has windows, and is just what the plan says.
	verbatim bool
	// edited is set if its period, size, lengths or queue are not what they were.
	edited bool
	// replicas is how many it had, and trapped is set if that was too few so as
	// to spare one that ran.
	replicas int
	trapped  bool
	talkers  []*talker

	// resumed is what it held when the step began.
	resumed *tables.Booking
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
	s.forgetTalkers(id)
	if *past = (history{}); was == nil {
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
		past.verbatim = true
		for i, r := range was.Routes {
			var hops []tables.Hop
			if replica := was.Replica(i); replica < spec.Redundancy {
				hops = s.recallRoute(flow, r.Hops, replica, routed)
			}
			if past.was.Hops != nil {
				past.was.Hops = append(past.was.Hops, hops...)
			} else {
				past.was.Hops = hops
			}
			past.verbatim = past.verbatim && !routed && len(hops) > 0 && len(hops) == len(r.Hops) && r.Replica == was.Replica(i)
		}
		for i := range past.was.Hops {
			h := &past.was.Hops[i]
			past.edited = past.edited || past.was.Queue == topo.None || !routed && h.Length != s.times.Length(flow, &s.net.Links[h.Link])
		}
	}
	if spec.Class == model.TT && !routed && s.net.Unmanaged {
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
func (s *step) recallRoute(flow *topo.Flow, route []plan.Hop, replica int, routed bool) []tables.Hop {
	if len(route) == 0 {
		return nil
	}
	hops, source, tick := make([]tables.Hop, 0, len(route)), s.net.NodeID(route[0].From), s.net.TickNs
	into := func(node topo.NodeID) int32 {
		for i := range slices.Backward(hops) {
			if s.net.Links[hops[i].Link].To == node {
				return int32(i)
			}
		}
		return topo.None
	}
	to := source
	for i := range route {
		// Most hops go on from the one before, which spares a look-up.
		h, from := &route[i], to
		if i > 0 && h.From != route[i-1].To {
			from = s.net.NodeID(h.From)
		}
		to = s.net.NodeID(h.To)
		hop := tables.Hop{Link: s.net.LinkID(from, to), Parent: topo.None, Replica: replica}
		if hop.Link == topo.None || to == source || into(to) != topo.None {
			continue
		}
		if s.net.Nodes[from].Switch {
			if hop.Parent = into(from); hop.Parent == topo.None {
				continue
			}
		} else if from != source {
			continue
		}
		if !routed {
			if h.OffsetNs < 0 || h.OffsetNs >= periodic.Never/2 || h.OffsetNs%tick != 0 {
				continue
			}
			if hop.Offset, hop.Lead = h.OffsetNs/tick, s.net.TalkerLead(); h.LengthNs%tick == 0 {
				hop.Length = h.LengthNs / tick
			}
			if hop.Parent != topo.None {
				in := &hops[hop.Parent]
				hop.Lead = hop.Offset - in.Offset - s.times.Queued(flow, &s.net.Links[in.Link])
			}
		}
		hops = append(hops, hop)
	}
	return hops
}
