package ladder

import (
	"fmt"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// talker is how an unmanaged end system has been set up to send a flow.
type talker struct {
	node   topo.NodeID
	offset int64
	queue  int
	// negotiable is set when an edit, not a fault, has put the times in doubt.
	// Someone who edits a flow can set the device up again.
	negotiable bool
}

func (s *step) recallTalker(flow *topo.Flow, was *plan.Flow) *talker {
	set := was.Talker
	if len(was.Routes) > 0 {
		for _, h := range was.Routes[0].Hops {
			if set == nil || h.OffsetNs < set.OffsetNs {
				set = &plan.Talker{EndSystem: h.From, OffsetNs: h.OffsetNs, Priority: was.Priority}
			}
		}
	}
	if set == nil || set.OffsetNs%s.net.TickNs != 0 {
		return nil
	}
	node := s.net.NodeID(set.EndSystem)
	if node == topo.None || !s.net.Nodes[node].Unmanaged {
		return nil
	}
	t := &talker{node: node, offset: set.OffsetNs / s.net.TickNs, queue: s.queueOf(set.Priority)}
	if t.queue == topo.None || t.offset < flow.Earliest || t.offset > flow.Latest {
		return nil
	}
	return t
}

// placeFromTalker places a flow, minding what its talker cannot change.
func (s *step) placeFromTalker(free window.Request, rungs []strategy) *tables.Booking {
	if t := s.past[free.Flow].talker; t != nil && t.node == free.Source {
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
	defer s.tables.Rollback(s.tables.Mark())
	s.holdFirstWindows(free.Source, free.Flow)
	return s.climb(free, rungs)
}

// holdFirstWindows books the first windows of an unmanaged talker's stopped
// flows. The device still sends in them, and they must be free after a repair.
func (s *step) holdFirstWindows(node topo.NodeID, except topo.FlowID) {
	for _, id := range s.fixed[node] {
		if b := s.tables.Booking(id); id == except || b != nil && len(b.Hops) > 0 || !s.keepsTalker(id) {
			continue
		}
		t := s.past[id].talker
		held := &tables.Booking{Queue: t.queue}
		for _, link := range s.net.Nodes[node].Out {
			if b := s.checker.Confirm(id, []tables.Hop{{Link: link, Offset: t.offset}}, t.queue); b != nil {
				held.Hops = append(held.Hops, b.Hops...)
			}
		}
		s.tables.Book(id, held)
	}
}

// keepsTalker reports whether a flow with no hops is to come back as it was.
func (s *step) keepsTalker(id topo.FlowID) bool {
	t, source := s.past[id].talker, s.net.Flows[id].Source
	if t == nil || t.negotiable {
		return false
	}
	node := source.Node
	if source.App != topo.None {
		node = s.tables.Seat(source.App).Node
	}
	return node == t.node || node == topo.None
}
