package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Confirm returns the booking of a replica at the given links and offsets, or
// nil if the rules or the booked windows do not allow it. Lengths are worked out
// afresh, and reservations left to the caller. It is far cheaper than a search,
// since it folds and sorts nothing.
func (p *Planner) Confirm(flow topo.FlowID, hops []tables.Hop, queue int) *tables.Booking {
	s := &p.search
	s.tree = s.tree[:0]
	for _, h := range hops {
		s.tree = append(s.tree, h.Link)
	}
	s.layOut(&p.net.Flows[flow], s.tree)

	first := int64(periodic.Never)
	for i, h := range hops {
		s.legs[i].offset, first = h.Offset, min(first, h.Offset)
	}
	for i := range s.legs {
		if l := &s.legs[i]; !s.inTime(l, first) || !s.hasRoom(l, queue) {
			return nil
		}
	}
	booking := &tables.Booking{Queue: queue, Hops: s.hops()}
	for i, h := range hops {
		booking.Hops[i].Replica = h.Replica
	}
	return booking
}

func (s *search) inTime(l *leg, first int64) bool {
	if l.parent != topo.None && l.offset < s.legs[l.parent].offset+l.delay {
		return false
	}
	return l.low <= l.offset && l.offset <= l.high && l.offset-first <= l.reach
}

func (s *search) hasRoom(l *leg, queue int) bool {
	period, port, minGap := s.flow.Period, s.tables.Port(l.link), s.net.Links[l.link].MinGap
	spaced := func(gap int64) bool { return gap == 0 || gap >= minGap }
	if phase := l.offset % period; !spaced(phase) || !spaced(period-phase-l.length) {
		return false
	}

	lead := l.offset - s.queuedAt(l)
	for _, g := range port.Groups {
		gcd := periodic.GCD(period, g.Period)
		for i := range g.Windows {
			w := &g.Windows[i]
			d := periodic.Mod(l.offset-w.Offset, gcd)
			before, after := d-w.Length, gcd-d-l.length
			if !spaced(before) || !spaced(after) || s.net.Qbv && int(w.Queue) == queue && (before < lead || after < w.Lead) {
				return false
			}
		}
	}
	if !s.net.Qbv {
		return true
	}
	if _, blocked := s.gateLimit(l); blocked || lead+l.length > period || !slices.Contains(s.net.Queues, queue) {
		return false
	}
	return !l.tight || s.listHolds(l, l.offset)
}
