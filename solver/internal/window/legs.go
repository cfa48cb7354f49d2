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
	// tight is set when the gate list has room only if the window touches another.
	tight bool

	// What the port's other flows take, folded by this flow's period.
	windows []periodic.Ring
	queues  [8][]periodic.Ring

	// The search's present offset, the last one found free, and how far other
	// flows have pushed this hop.
	offset, free, pushed int64
}

// layOut sets up the legs of a tree, whose links come parents first.
func (s *search) layOut(flow *topo.Flow, tree []topo.LinkID) {
	s.flow, s.legs = flow, slices.Grow(s.legs[:0], len(tree))
	for i, id := range tree {
		link := &s.net.Links[id]
		l := leg{link: id, parent: topo.None, length: s.net.Length(flow, link), high: periodic.Never, reach: periodic.Never}
		for j := i - 1; j >= 0 && l.parent == topo.None; j-- {
			if in := &s.net.Links[tree[j]]; in.To == link.From {
				l.parent, l.delay, l.queued = int32(j), s.legs[j].length+in.Forward, s.net.Queued(flow, in)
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
		s.legs = append(s.legs, l)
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
func (s *search) hops() []tables.Hop {
	hops := make([]tables.Hop, len(s.legs))
	for i := range s.legs {
		l := &s.legs[i]
		hops[i] = tables.Hop{Link: l.link, Parent: l.parent, Offset: l.offset, Length: l.length, Lead: l.offset - s.queuedAt(l)}
	}
	return hops
}

// queuedAt returns when the leg starts to occupy its queue.
func (s *search) queuedAt(l *leg) int64 {
	if l.parent == topo.None {
		return l.offset + l.queued
	}
	return s.legs[l.parent].offset + l.queued
}

// foldWindows gives each leg the rings of its port's windows.
func (s *search) foldWindows() {
	s.spans, s.rings = s.spans[:0], s.rings[:0]
	for i := range s.legs {
		l := &s.legs[i]
		first := len(s.rings)
		// An empty interval at 0 keeps windows off the edge of the period.
		s.spans = append(s.spans, periodic.NewSpan(0, 0, s.flow.Period))
		s.rings = append(s.rings, periodic.Fold(s.spans[len(s.spans)-1:], s.flow.Period))
		s.fold(l.link, topo.None)
		l.windows = s.rings[first:]
	}
}

// foldQueue gives each leg the rings of one queue's occupancies.
func (s *search) foldQueue(queue int) {
	for i := range s.legs {
		first := len(s.rings)
		s.fold(s.legs[i].link, queue)
		s.legs[i].queues[queue] = s.rings[first:]
	}
}

// fold adds one ring for each gcd that the flow's period has with the port's:
// of the windows or, given a queue, of its occupancies.
func (s *search) fold(link topo.LinkID, queue int) {
	groups := s.tables.Port(link).Groups
	s.gcds = s.gcds[:0]
	for _, g := range groups {
		s.gcds = append(s.gcds, periodic.GCD(s.flow.Period, g.Period))
	}
	for i, gcd := range s.gcds {
		if slices.Index(s.gcds, gcd) < i {
			continue
		}
		first := len(s.spans)
		for j := i; j < len(groups); j++ {
			if s.gcds[j] != gcd {
				continue
			}
			for _, w := range groups[j].Windows {
				if queue == topo.None {
					s.spans = append(s.spans, periodic.NewSpan(w.Offset, w.Length, gcd))
				} else if int(w.Queue) == queue {
					s.spans = append(s.spans, periodic.NewSpan(w.Offset-w.Lead, w.Lead+w.Length, gcd))
				}
			}
		}
		if len(s.spans) > first {
			s.rings = append(s.rings, periodic.Fold(s.spans[first:], gcd))
		}
	}
}
