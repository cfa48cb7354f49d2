package ladder

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/ilp"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// posing turns a scope into a problem for the ILP methods.
type posing struct {
	*step
	movers  []mover
	problem *ilp.Problem
}

// pose takes a scope out of the tables, and returns the problem of putting it back.
func (s *step) pose(what scope) *ilp.Problem {
	x := &posing{step: s, movers: slices.Clone(what.movers), problem: &ilp.Problem{Net: s.net}}
	flows := slices.Clone(what.flows)
	for _, w := range what.wishes {
		if w.app == topo.None {
			flows = append(flows, w.flow)
			continue
		}
		x.movers = append(x.movers, s.movers[slices.IndexFunc(s.movers, func(m mover) bool { return m.app == w.app })])
		flows = append(flows, only(s.net.Apps[w.app].Flows, s.scheduled)...)
	}
	slices.SortFunc(flows, s.moreUrgent)
	flows = slices.Compact(flows)

	hosts := make([][]topo.NodeID, len(x.movers))
	for i := range x.movers {
		hosts[i] = x.hosts(&x.movers[i])
	}
	for _, id := range flows {
		x.release(id)
	}
	for _, m := range x.movers {
		for _, id := range without(s.net.Apps[m.app].Flows, flows) {
			s.tables.Book(id, nil)
		}
	}

	// The method sees the windows of silent talkers, but they are not to stay booked.
	start := s.tables.Mark()
	for _, node := range slices.Sorted(maps.Keys(s.fixed)) {
		s.holdFirstWindows(node, flows...)
	}
	x.problem.Tables = s.tables.Clone()
	s.tables.Rollback(start)

	for _, m := range x.movers {
		s.tables.Move(m.app, tables.Unseated)
		x.problem.Tables.Move(m.app, tables.Unseated)
	}
	for i := range x.movers {
		x.problem.Movers = append(x.problem.Movers, ilp.Mover{App: x.movers[i].app, Seats: x.seats(&x.movers[i], hosts[i])})
	}
	x.problem.Admit = x.admit
	return x.problem
}

func (x *posing) end(e topo.Endpoint) ilp.End {
	return ilp.End{Mover: slices.IndexFunc(x.movers, func(m mover) bool { return m.app == e.App }), Node: x.locate(e)}
}

// hosts returns the end systems that reach all that a mover reaches now, nearest
// first. To go back to where it ran would leave its flows with no cause to change.
func (x *posing) hosts(m *mover) []topo.NodeID {
	home := x.tables.Seat(m.app).Node
	hosts := x.allHosts(m, func(host topo.NodeID) bool {
		for _, peer := range x.peers(m.app, x.net.Apps[m.app].Flows...) {
			if home != topo.None && x.net.Reaches(home, peer) && !x.net.Reaches(host, peer) {
				return false
			}
		}
		return true
	})
	if m.wasStopped && m.origin.Node != topo.None {
		hosts = slices.Insert(hosts, 0, m.origin.Node)
	}
	return only(hosts, func(host topo.NodeID) bool { return !x.net.Nodes[host].Unmanaged })
}

// seats returns the emptiest cores of each host: enough for every mover to have one.
func (x *posing) seats(m *mover, hosts []topo.NodeID) (seats []tables.Seat) {
	for _, host := range only(hosts, func(host topo.NodeID) bool { return x.mayMoveTo(host, m) }) {
		loads, cores := x.coreLoads(host, m.app), x.coresWithRoom(host, m.app)
		slices.SortStableFunc(cores, func(a, b int) int { return cmp.Compare(loads[a], loads[b]) })
		for _, core := range cores[:min(len(cores), len(x.movers))] {
			seats = append(seats, tables.Seat{Node: host, Core: core})
		}
	}
	return seats
}

// release adds a flow to the problem, and leaves it only the replicas that need not change.
func (x *posing) release(id topo.FlowID) {
	flow, b, d := &x.net.Flows[id], x.tables.Booking(id), x.demand(id)
	f := ilp.Flow{ID: id, Source: x.end(flow.Source), Queue: topo.None, PastQueue: topo.None}
	if was := x.past[id].was; was != nil {
		f.PastQueue = was.Queue
	}
	// settled is the demand of the ends that the method does not move.
	settled := demand{source: d.source}
	if f.Source.Mover != topo.None {
		settled.source = topo.None
	}
	for _, listener := range flow.Listeners {
		switch e := x.end(listener); {
		case e.Node != topo.None && !x.net.Reaches(d.source, e.Node):
		case e.Mover != topo.None:
			f.Listeners = append(f.Listeners, e)
		case e.Node != topo.None && e.Node != settled.source && !slices.Contains(settled.listeners, e.Node):
			f.Listeners, settled.listeners = append(f.Listeners, e), append(settled.listeners, e.Node)
		}
	}
	slices.Sort(settled.listeners)

	var kept *tables.Booking
	if !x.scheduled(id) || b.Count() == 0 {
		b = nil
	}
	resumed := x.intact(x.past[id].resumed, d)
	for i, hops := range b.Replicas() {
		if replica := (&tables.Booking{Queue: b.Queue, Hops: hops}); flow.Spec.Redundancy > 1 && resumed != nil && resumed.Holds(replica) {
			kept, f.Queue = kept.With(replica), b.Queue
		} else {
			f.Replicas = append(f.Replicas, x.replica(&f, i, settled, b))
		}
	}
	if b == nil {
		f.Replicas = []ilp.Replica{x.replica(&f, 0, settled, nil)}
	}
	if b.Count() > 1 {
		f.Claim = new(route.FindBottlenecks(x.net, d.source, d.listeners).NewClaim())
		for _, hops := range kept.Replicas() {
			stake(*f.Claim, hops)
		}
	}
	if len(f.Replicas) > 0 {
		x.problem.Flows = append(x.problem.Flows, f)
		x.tables.Book(id, kept)
	}
}

// replica says what one replica is bound to, and what it should keep: as much as
// window kept in its booking or, if there is none, all that still works.
func (x *posing) replica(f *ilp.Flow, index int, settled demand, b *tables.Booking) ilp.Replica {
	r := ilp.Replica{Index: index, Start: topo.None}
	if t := x.talker(f.ID, index); t != nil && t.node == settled.source {
		first := func(h tables.Hop) bool { return h.Parent == topo.None && h.Offset == t.offset }
		if b == nil && !t.negotiable || b != nil && b.Queue == t.queue && slices.ContainsFunc(b.Replica(index), first) {
			r.Start, f.Queue = t.offset, t.queue
		}
	}

	past := x.pastHops(window.Request{Flow: f.ID, Replica: index})
	keepable := func(hops []tables.Hop) []tables.Hop {
		switch {
		case b == nil:
			return hops
		case b.Queue != f.PastQueue:
			return nil
		}
		return among(hops, b.Replica(index))
	}
	if branches, _ := x.surviving(past, settled); len(branches) > 0 && len(keepable(branches)) == len(branches) {
		for _, h := range branches {
			r.Branches = append(r.Branches, h.Link)
		}
		r.Pins = branches
	} else if len(x.net.Flows[f.ID].Listeners) > 1 {
		r.Pins = keepable(x.lastHops(past, settled.listeners))
	}
	return r
}

// admit books an answer with the checks that window's own get, or books nothing.
func (x *posing) admit(a *ilp.Answer) (ok bool, full topo.LinkID) {
	start, full := x.tables.Mark(), topo.LinkID(topo.None)
	reserved := func(id topo.FlowID, b *tables.Booking) bool {
		refusal := x.ledger.Check(id, b)
		if refusal != nil {
			full = refusal.Link
		}
		return refusal == nil
	}

	ok = true
	for i, seat := range a.Seats {
		m := &x.movers[i]
		ok = ok && x.mayMoveTo(seat.Node, m) && x.hasRoom(seat, m.app, x.net.Apps[m.app].Period)
		x.tables.Move(m.app, seat)
	}
	for i, b := range a.Bookings {
		id := x.problem.Flows[i].ID
		wanted := x.tables.Booking(id).With(b)
		x.tables.Book(id, &tables.Booking{})
		ok = ok && x.rebook(id, wanted, reserved)
	}
	if !ok {
		x.tables.Rollback(start)
	}
	return ok, full
}
