// Package reserve admits traffic beside the flows that have no windows. It
// checks their bandwidth, and bounds their latency by total flow analysis, as
// rule 10 in docs/rules.md sets out.
package reserve

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Unbounded is the delay of a queue that may grow without end.
const Unbounded = periodic.Never

// delays holds the longest wait in each of a port's queues, in nanoseconds.
type delays [8]int64

// Ledger keeps the latency bounds of one set of tables. Taking a flow away
// never raises a bound, so a deleted flow never displaces another.
type Ledger struct {
	net    *topo.Network
	tables *tables.Tables

	// ports is nil until a bound is first needed.
	ports []delays
	// loose is set once a flow has gone, and the delays may be higher than need be.
	loose  bool
	listed []bool
	work   []topo.LinkID
	// visits holds the ports that the last settling looked at, as they were.
	visits []visit
}

type visit struct {
	link topo.LinkID
	was  delays
}

// New returns the ledger of the tables. They can have only one.
func New(net *topo.Network, t *tables.Tables) *Ledger { return &Ledger{net: net, tables: t} }

// Reset forgets every bound, and the changes that would have brought them up to date.
func (l *Ledger) Reset() {
	l.tables.TakeChanges()
	*l = Ledger{net: l.net, tables: l.tables}
}

// Refusal says what a booking would break.
type Refusal struct {
	Link topo.LinkID
	// Late is the flow that would miss its deadline, with a bound of BoundNs. It
	// is topo.None if the link lacks the bandwidth.
	Late    topo.FlowID
	BoundNs int64
}

// Check returns nil if the flow may have the booking in place of its present one.
func (l *Ledger) Check(flow topo.FlowID, b *tables.Booking) *Refusal {
	if !l.net.Routes || !b.Routed && !slices.ContainsFunc(b.Hops, func(h tables.Hop) bool { return len(l.tables.Port(h.Link).Passages) > 0 }) {
		return nil
	}
	for _, h := range b.Hops {
		if !l.Fits(h.Link, flow, b) {
			return &Refusal{Link: h.Link, Late: topo.None}
		}
	}
	if !l.net.Bounded {
		return nil
	}

	defer l.tables.Rollback(l.tables.Mark())
	l.tables.Book(flow, nil)
	// Delays that are too high will do, as long as they meet every deadline.
	if l.settle(false); !l.loose || l.firstLate(flow) == topo.None {
		if refusal := l.try(flow, b); refusal == nil || !l.loose {
			return refusal
		}
	}
	l.settle(true)
	return l.try(flow, b)
}

// try books a flow for a moment, and leaves the delays as it found them.
func (l *Ledger) try(flow topo.FlowID, b *tables.Booking) (refusal *Refusal) {
	mark := l.tables.Mark()
	l.tables.Book(flow, b)
	l.settle(false)
	if late := l.firstLate(flow); late != topo.None {
		refusal = &Refusal{Link: l.blame(b, l.tables.Booking(late)), Late: late, BoundNs: l.bound(l.tables.Booking(late))}
	}

	l.tables.Rollback(mark)
	l.tables.TakeChanges()
	for _, v := range slices.Backward(l.visits) {
		l.ports[v.link] = v.was
	}
	return refusal
}

// Bound returns the latency bound of a routed flow, or Unbounded.
func (l *Ledger) Bound(flow topo.FlowID) int64 {
	l.settle(true)
	return l.bound(l.tables.Booking(flow))
}

// Wait returns the longest wait in a queue that is in use, or Unbounded.
func (l *Ledger) Wait(link topo.LinkID, queue int) int64 {
	l.settle(true)
	return l.ports[link][queue]
}

func (l *Ledger) bound(b *tables.Booking) (bound int64) {
	for _, tree := range b.Replicas() {
		for i, h := range tree {
			if !l.net.Nodes[l.net.Links[h.Link].To].Switch {
				bound = max(bound, l.elapsed(tree, int32(i), b.Queue))
			}
		}
	}
	return bound
}

// elapsed returns the longest time from the talker to the far end of a hop.
func (l *Ledger) elapsed(tree []tables.Hop, hop int32, queue int) (ns int64) {
	for ; hop != topo.None; hop = tree[hop].Parent {
		link := tree[hop].Link
		ns = min(ns+l.ports[link][queue]+l.net.Links[link].CrossingNs, Unbounded)
	}
	return ns
}

// firstLate returns a flow that misses its deadline, among those on the ports
// that the last settling looked at, or topo.None. It prefers the one given.
func (l *Ledger) firstLate(preferred topo.FlowID) topo.FlowID {
	var suspects []topo.FlowID
	for _, v := range l.visits {
		for _, x := range l.tables.Port(v.link).Passages {
			suspects = append(suspects, x.Flow)
		}
	}
	slices.Sort(suspects)
	for _, id := range slices.Insert(slices.Compact(suspects), 0, preferred) {
		if f, b := &l.net.Flows[id], l.tables.Booking(id); b != nil && b.Routed && f.Bounded() && l.bound(b) > f.DeadlineNs {
			return id
		}
	}
	return topo.None
}

// blame returns the link of b on which the late flow waits longest.
func (l *Ledger) blame(b, late *tables.Booking) topo.LinkID {
	worst, longest := b.Hops[0].Link, int64(0)
	for _, h := range b.Hops {
		shared := slices.ContainsFunc(late.Hops, func(other tables.Hop) bool { return other.Link == h.Link })
		if wait := l.ports[h.Link][late.Queue]; shared && wait > longest {
			worst, longest = h.Link, wait
		}
	}
	return worst
}

// settle brings the delays up to date. A delay makes flows burstier downstream,
// which on a ring comes back to the same port. So it raises delays until none
// is too low, and ends at the least such solution whatever the order. Only
// a tight settling lowers delays, by starting again from zero.
func (l *Ledger) settle(tight bool) {
	changes := l.tables.TakeChanges()
	if l.ports == nil {
		l.ports, l.listed, l.loose, tight = make([]delays, len(l.net.Links)), make([]bool, len(l.net.Links)), true, true
	}
	if l.loose = l.loose || changes.Shrunk; l.loose && tight {
		l.loose = false
		clear(l.ports)
		for id := range l.net.Links {
			l.enlist(topo.LinkID(id))
		}
	}
	for _, id := range changes.Grown {
		l.enlist(id)
	}

	for l.visits = l.visits[:0]; len(l.work) > 0; l.work = l.work[1:] {
		id := l.work[0]
		l.listed[id] = false
		was := l.ports[id]
		l.visits = append(l.visits, visit{id, was})
		waits, _ := l.analyse(id)
		for queue, wait := range waits {
			l.ports[id][queue] = max(was[queue], wait)
		}
		for _, x := range l.tables.Port(id).Passages {
			if l.ports[id][x.Queue] != was[x.Queue] && l.net.Nodes[l.net.Links[id].To].Switch {
				for _, later := range x.Tree[x.Hop+1:] {
					l.enlist(later.Link)
				}
			}
		}
	}
}

func (l *Ledger) enlist(id topo.LinkID) {
	if !l.listed[id] && len(l.tables.Port(id).Passages) > 0 {
		l.listed[id], l.work = true, append(l.work, id)
	}
}
