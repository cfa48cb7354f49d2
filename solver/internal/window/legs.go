package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// leg is one hop of the route being scheduled, with its constraints.
type leg struct {
	link   topo.LinkID
	parent int32
	length int64
	// delay runs from the parent's offset to this hop's earliest, and queued
	// from the parent's offset to the earliest place in this hop's queue. On a
	// first hop, queued counts from its own offset.
	delay, queued int64
	// depth is the offset when nothing waits, counted from the first hop's.
	depth int64
	// low and high bound the offset. reach bounds it from the first hop's offset.
	low, high, reach int64
	// entries is the most that the gate list may have with the window in it. tight
	// is set when that allows only offsets at which it touches another.
	entries int64
	tight   bool

	lanes []lane
	// spared is a stretch to keep off, unless its length is zero.
	spared [1]tables.Window

	// The search's present offset, the last one found free, that of the best
	// solution, and how far other flows have pushed this hop.
	offset, free, best, pushed int64
}

// lead returns how long before its window a leg holds its queue, if it does not wait.
func (l *leg) lead() int64 { return l.delay - l.queued }

// layOut sets up the legs of a tree, whose links come parents first.
func (s *search) layOut(flow *topo.Flow, tree []topo.LinkID) {
	s.flow, s.legs = flow, slices.Grow(s.legs[:0], len(tree))[:len(tree)]
	for i, id := range tree {
		link, l := &s.net.Links[id], &s.legs[i]
		*l = leg{link: id, parent: topo.None, length: s.times.Length(flow, link), high: periodic.Never, reach: periodic.Never}
		for j := i - 1; j >= 0 && l.parent == topo.None; j-- {
			if in := &s.net.Links[tree[j]]; in.To == link.From {
				l.parent, l.delay, l.queued = int32(j), s.legs[j].length+in.Forward, s.times.Queued(flow, in)
				l.depth = s.legs[j].depth + l.delay
			}
		}
		if l.parent == topo.None {
			l.low, l.high, l.queued = flow.Earliest, min(flow.Latest, flow.Period-l.length), -s.net.TalkerLead()
		}
		if !s.net.Nodes[link.To].Switch {
			l.reach = periodic.Floor(flow.DeadlineNs-link.PropagationNs, s.net.TickNs) - l.length
			l.high = min(l.high, periodic.Floor(flow.DueNs-link.PropagationNs, s.net.TickNs)-l.length)
		}
	}
}

// pin narrows the legs to the offsets that the request fixes.
func (s *search) pin(r Request) {
	for i := range s.legs {
		l := &s.legs[i]
		offset := int64(topo.None)
		if l.parent == topo.None {
			offset = r.Start
		}
		if at := slices.IndexFunc(r.Pins, func(h tables.Hop) bool { return h.Link == l.link }); at >= 0 {
			offset = r.Pins[at].Offset
		}
		if offset != topo.None {
			l.low, l.high = max(l.low, offset), min(l.high, offset)
		}
	}
}

// hops returns the legs at their present offsets.
func (s *search) hops(replica int) []tables.Hop {
	hops := make([]tables.Hop, len(s.legs))
	for i := range s.legs {
		hops[i] = s.hop(&s.legs[i], replica)
	}
	return hops
}

func (s *search) hop(l *leg, replica int) tables.Hop {
	return tables.Hop{Link: l.link, Parent: l.parent, Replica: replica, Offset: l.offset, Length: l.length, Lead: l.offset - s.queuedAt(l)}
}

// queuedAt returns when the leg starts to occupy its queue.
func (s *search) queuedAt(l *leg) int64 {
	if l.parent == topo.None {
		return l.offset + l.queued
	}
	return s.legs[l.parent].offset + l.queued
}

// fold gives each leg the lanes of its port.
func (s *search) fold() {
	s.lanes, s.effort = s.lanes[:0], s.effort+legEffort*int64(len(s.legs))
	for i := range s.legs {
		l, first := &s.legs[i], len(s.lanes)
		like := lane{depth: l.depth, length: l.length, minGap: s.net.Links[l.link].MinGap}
		if s.lanes = appendLanes(s.lanes, s.tables.Port(l.link), s.flow.Period, like); l.spared[0].Length > 0 {
			s.lanes = append(s.lanes, s.sparedLane(l, like))
		}
		l.lanes = s.lanes[first:]
	}
	// Appending may have moved them.
	rest := s.lanes
	for i := range s.legs {
		l := &s.legs[i]
		l.lanes, rest = rest[:len(l.lanes)], rest[len(l.lanes):]
	}
}
