package ladder

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// talker is how an unmanaged end system has been set up to send a replica.
type talker struct {
	replica int
	node    topo.NodeID
	offset  int64
	queue   int
	// negotiable is set when an edit, not a fault, has put the times in doubt.
	// Someone who edits a flow can set the device up again.
	negotiable bool
}

func (s *step) recallTalkers(id topo.FlowID, was *plan.Flow) {
	flow, past := &s.net.Flows[id], &s.past[id]
	recall := func(set plan.Talker, sending bool) {
		node := s.net.NodeID(set.EndSystem)
		if node == topo.None || !s.net.Nodes[node].Unmanaged || set.OffsetNs%s.net.TickNs != 0 || s.talker(id, set.Replica) != nil {
			return
		}
		t := &talker{set.Replica, node, set.OffsetNs / s.net.TickNs, s.queueOf(flow, set.Priority, false), past.edited && !sending}
		if t.replica < 0 || t.replica >= flow.Spec.Redundancy || t.queue == topo.None || t.offset < flow.Earliest || t.offset > flow.Latest {
			return
		}
		past.talkers = append(past.talkers, t)
		if at, listed := slices.BinarySearch(s.fixed[node], id); !listed {
			s.fixed[node] = slices.Insert(s.fixed[node], at, id)
		}
	}

	for i, r := range was.Routes {
		if len(r.Hops) > 0 {
			first := slices.MinFunc(r.Hops, func(a, b plan.Hop) int { return cmp.Compare(a.OffsetNs, b.OffsetNs) })
			recall(plan.Talker{EndSystem: first.From, OffsetNs: first.OffsetNs, Priority: was.Priority, Replica: was.Replica(i)}, true)
		}
	}
	if was.Talker != nil {
		recall(*was.Talker, false)
	}
	for _, set := range was.ReplicaTalkers {
		recall(set, false)
	}
	slices.SortFunc(past.talkers, func(a, b *talker) int { return a.replica - b.replica })
}

func (s *step) forgetTalkers(id topo.FlowID) {
	for _, t := range s.past[id].talkers {
		s.fixed[t.node] = slices.DeleteFunc(s.fixed[t.node], func(other topo.FlowID) bool { return other == id })
	}
}

// talker returns how a replica was set up, or nil.
func (s *step) talker(id topo.FlowID, replica int) *talker {
	for _, t := range s.past[id].talkers {
		if t.replica == replica {
			return t
		}
	}
	return nil
}

// placeFromTalker places a replica, minding what its talker cannot change.
func (s *step) placeFromTalker(free window.Request, rungs []strategy) *tables.Booking {
	if t := s.talker(free.Flow, free.Replica); t != nil && t.node == free.Source && (free.Queue == topo.None || free.Queue == t.queue) {
		fixed := free
		fixed.Start, fixed.Queue = t.offset, t.queue
		booking := s.climb(fixed, rungs)
		if booking.Stop != nil && !booking.Stop.Reason.Impossible() {
			booking.Stop.Message += fmt.Sprintf("; %s is not managed, so the first offset stays at %s",
				s.net.Nodes[t.node].Name, text.Duration(t.offset*s.net.TickNs))
		}
		if booking.Stop == nil || !t.negotiable {
			return booking
		}
	}
	if s.net.Unmanaged {
		defer s.tables.Rollback(s.tables.Mark())
		s.holdFirstWindows(free.Source, free.Flow)
	}
	return s.climb(free, rungs)
}

// holdFirstWindows books the first windows of an unmanaged talker's stopped
// replicas. The device still sends in them, and they must be free after a repair.
func (s *step) holdFirstWindows(node topo.NodeID, except ...topo.FlowID) {
	for _, id := range without(s.fixed[node], except) {
		for _, t := range s.silent(id) {
			held := &tables.Booking{Queue: t.queue}
			for _, link := range s.net.Nodes[node].Out {
				if b := s.placer.Confirm(id, []tables.Hop{{Link: link, Replica: t.replica, Offset: t.offset}}, t.queue); b != nil {
					held.Hops = append(held.Hops, b.Hops...)
				}
			}
			s.tables.Book(id, s.tables.Booking(id).With(held))
		}
	}
}

// silent returns the talkers of a flow's replicas that have no hops, and are to
// come back as they were.
func (s *step) silent(id topo.FlowID) (talkers []*talker) {
	source, b := s.net.Flows[id].Source, s.tables.Booking(id)
	node := source.Node
	if source.App != topo.None {
		node = s.tables.Seat(source.App).Node
	}
	for _, t := range s.past[id].talkers {
		sameQueue := b.Count() == 0 || !b.Routed && b.Queue == t.queue
		if !t.negotiable && b.Replica(t.replica) == nil && sameQueue && (node == t.node || node == topo.None) {
			talkers = append(talkers, t)
		}
	}
	return talkers
}
