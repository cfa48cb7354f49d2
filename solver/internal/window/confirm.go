package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Confirm returns the booking of a replica at the given links and offsets, or
// nil if the rules or the booked windows do not allow it. Lengths are worked out
// afresh, and reservations left to the caller. It is far cheaper than a search.
func (p *Planner) Confirm(flow topo.FlowID, hops []tables.Hop, queue int) *tables.Booking {
	return p.Reconfirm(flow, &tables.Booking{Queue: queue, Hops: hops})
}

// Reconfirm is Confirm for a booking of one replica, which it returns itself if
// nothing in it has changed.
func (p *Planner) Reconfirm(flow topo.FlowID, b *tables.Booking) *tables.Booking {
	s, hops, queue := &p.search, b.Hops, b.Queue
	s.tree = s.tree[:0]
	for i := range hops {
		s.tree = append(s.tree, hops[i].Link)
	}
	s.layOut(&p.net.Flows[flow], s.tree)

	first := int64(periodic.Never)
	for i := range hops {
		s.legs[i].offset, first = hops[i].Offset, min(first, hops[i].Offset)
	}
	unchanged := true
	for i := range s.legs {
		l := &s.legs[i]
		if !s.inTime(l, first) || !s.hasRoom(l, queue) {
			return nil
		}
		unchanged = unchanged && hops[i] == s.hop(l, hops[i].Replica)
	}
	if unchanged {
		return b
	}
	return &tables.Booking{Queue: queue, Hops: s.hops(hops[0].Replica)}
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
	phase := l.offset % period
	if !spaced(phase) || !spaced(period-phase-l.length) {
		return false
	}

	lead := l.offset - s.queuedAt(l)
	for k := range port.Groups {
		g := &port.Groups[k]
		gcd, windows := periodic.GCD(period, g.Period), g.Windows
		at := phase % gcd
		// Unless the group folds or the neighbourhood wraps, only neighbours can object.
		from, to := at-max(lead, minGap)-g.Longest, at+l.length+max(g.LongestLead, minGap)
		if gcd == g.Period && from >= 0 && to <= gcd {
			windows = windows[tables.Find(windows, from):]
		} else {
			to = periodic.Never
		}
		for i := 0; i < len(windows) && windows[i].Offset < to; i++ {
			w := &windows[i]
			d := periodic.Mod(at-w.Offset, gcd)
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
