// Package tables holds what is booked: each port's windows and routed flows,
// and each core's applications. A Tables value can be kept between steps,
// copied, and rolled back to a mark.
package tables

import (
	"cmp"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Seat is the core of a running application.
type Seat struct {
	Node topo.NodeID
	Core int
}

// Unseated is the seat of an application that does not run.
var Unseated = Seat{Node: topo.None}

// Tables is the planner's whole state.
type Tables struct {
	net      *topo.Network
	ports    []Port
	bookings []*Booking
	seats    []Seat
	// stretched holds the periods of compressed applications; zero for the rest.
	stretched []time.Duration
	// tenants lists each end system's applications, by id.
	tenants [][]topo.AppID
	journal []undo
	changes Changes
	// stale marks the ports whose windows have changed since TakeStale.
	stale []bool
	// strain holds each port's, apart from the port, since routing reads little else.
	strain []uint16
	// weight sums that of the flows with windows.
	weight int64
	spare  slab
}

// Changes tells what has happened to the ports that carry routed flows.
type Changes struct {
	// Grown lists the ports that have gained something, and Shrunk is set if any
	// has lost something.
	Grown  []topo.LinkID
	Shrunk bool
}

// undo restores one flow's booking or, when flow is None, one seat.
type undo struct {
	flow    topo.FlowID
	booking *Booking
	app     topo.AppID
	seat    Seat
	period  time.Duration
}

// New returns tables with nothing booked.
func New(net *topo.Network) *Tables {
	return &Tables{
		net:       net,
		ports:     make([]Port, len(net.Links)),
		bookings:  make([]*Booking, len(net.Flows)),
		seats:     slices.Repeat([]Seat{Unseated}, len(net.Apps)),
		stretched: make([]time.Duration, len(net.Apps)),
		tenants:   make([][]topo.AppID, len(net.Nodes)),
		stale:     make([]bool, len(net.Links)),
		strain:    make([]uint16, len(net.Links)),
	}
}

// Clone returns an independent copy. Marks do not carry over.
func (t *Tables) Clone() *Tables {
	c := &Tables{
		net: t.net, ports: slices.Clone(t.ports), bookings: slices.Clone(t.bookings),
		seats: slices.Clone(t.seats), stretched: slices.Clone(t.stretched), tenants: slices.Clone(t.tenants),
		stale: slices.Clone(t.stale), strain: slices.Clone(t.strain), weight: t.weight,
	}
	for i := range c.ports {
		c.ports[i].unshare()
	}
	for i := range c.tenants {
		c.tenants[i] = slices.Clone(c.tenants[i])
	}
	return c
}

// Mark is a state that Rollback can return to.
type Mark int

// Mark marks the present state.
func (t *Tables) Mark() Mark { return Mark(len(t.journal)) }

// Rollback undoes every change since the mark.
func (t *Tables) Rollback(to Mark) {
	for _, u := range slices.Backward(t.journal[to:]) {
		if u.flow != topo.None {
			t.setBooking(u.flow, u.booking)
		} else {
			t.setSeat(u.app, u.seat)
			t.stretched[u.app] = u.period
		}
	}
	t.journal = t.journal[:to]
}

// Forget drops the journal, and with it every mark.
func (t *Tables) Forget() {
	clear(t.journal)
	t.journal = t.journal[:0]
}

// Outcome is what has come of the changes since a mark.
type Outcome []undo

// Since returns the present state of all that has changed since the mark.
func (t *Tables) Since(mark Mark) Outcome {
	outcome := slices.Clone(t.journal[mark:])
	slices.SortFunc(outcome, func(a, b undo) int { return cmp.Or(cmp.Compare(a.flow, b.flow), cmp.Compare(a.app, b.app)) })
	outcome = slices.CompactFunc(outcome, func(a, b undo) bool { return a.flow == b.flow && a.app == b.app })
	for i := range outcome {
		if u := &outcome[i]; u.flow != topo.None {
			u.booking = t.bookings[u.flow]
		} else {
			u.seat, u.period = t.seats[u.app], t.stretched[u.app]
		}
	}
	return outcome
}

// Redo brings an outcome back, on tables that have been rolled back to its mark.
func (t *Tables) Redo(outcome Outcome) {
	for _, u := range outcome {
		if u.flow != topo.None {
			t.Book(u.flow, nil)
		}
	}
	for _, u := range outcome {
		if u.flow != topo.None {
			t.Book(u.flow, u.booking)
		} else {
			t.Move(u.app, u.seat)
			t.Stretch(u.app, u.period)
		}
	}
}

// TakeStale returns the ports whose windows have changed since the last call.
func (t *Tables) TakeStale() (links []topo.LinkID) {
	for id, stale := range t.stale {
		if stale {
			links = append(links, topo.LinkID(id))
		}
	}
	clear(t.stale)
	return links
}

// Weight returns the sum of topo.Flow.Weight over the flows that have windows.
func (t *Tables) Weight() int64 { return t.weight }

// Port returns the table of a link's port, for reading.
func (t *Tables) Port(link topo.LinkID) *Port { return &t.ports[link] }

// Booking returns a flow's booking, or nil if it is undecided.
func (t *Tables) Booking(flow topo.FlowID) *Booking { return t.bookings[flow] }

// Book replaces a flow's booking. nil releases its windows.
func (t *Tables) Book(flow topo.FlowID, b *Booking) {
	t.journal = append(t.journal, undo{flow: flow, booking: t.bookings[flow]})
	t.setBooking(flow, b)
}

func (t *Tables) setBooking(flow topo.FlowID, b *Booking) {
	period := t.net.Flows[flow].Period
	if old := t.bookings[flow]; old != nil {
		t.weight -= t.weigh(flow, old)
		for _, h := range old.Hops {
			port := &t.ports[h.Link]
			if len(port.Passages) > 0 {
				t.changes.Shrunk = true
			}
			if old.Routed {
				port.leave(flow)
			} else {
				port.remove(period, h.Offset%period, t.net.Qbv)
				t.stale[h.Link] = true
			}
			t.restrain(h.Link)
		}
	}
	if t.bookings[flow] = b; b == nil {
		return
	}
	t.weight += t.weigh(flow, b)
	for _, tree := range b.Replicas() {
		for i, h := range tree {
			port := &t.ports[h.Link]
			if b.Routed {
				port.enter(Passage{Flow: flow, Queue: b.Queue, Tree: tree, Hop: i, Load: RoutedLoad(&t.net.Flows[flow], &t.net.Links[h.Link])})
			} else {
				port.add(period, Window{Flow: flow, Queue: int32(b.Queue), Offset: h.Offset % period, Length: h.Length, Lead: h.Lead}, t.net.Qbv, &t.spare)
				t.stale[h.Link] = true
			}
			t.restrain(h.Link)
			if len(port.Passages) > 0 {
				t.changes.Grown = append(t.changes.Grown, h.Link)
			}
		}
	}
}

func (t *Tables) weigh(flow topo.FlowID, b *Booking) int64 {
	if b.Routed || len(b.Hops) == 0 {
		return 0
	}
	return t.net.Flows[flow].Weight
}

// TakeChanges returns the changes since the last call. It has one caller, which
// keeps the latency bounds.
func (t *Tables) TakeChanges() Changes {
	changes := t.changes
	t.changes = Changes{}
	return changes
}

// Seat returns where an application runs.
func (t *Tables) Seat(app topo.AppID) Seat { return t.seats[app] }

// Tenants returns the applications on an end system, for reading.
func (t *Tables) Tenants(node topo.NodeID) []topo.AppID { return t.tenants[node] }

// Move gives an application a seat at its own period, or takes it away.
func (t *Tables) Move(app topo.AppID, to Seat) {
	t.Stretch(app, 0)
	t.setSeat(app, to)
}

// Period returns the period that an application runs at.
func (t *Tables) Period(app topo.AppID) time.Duration {
	return max(t.stretched[app], t.net.Apps[app].Period)
}

// Compressed reports whether that is longer than its own.
func (t *Tables) Compressed(app topo.AppID) bool { return t.stretched[app] > t.net.Apps[app].Period }

// Stretch sets an application's period.
func (t *Tables) Stretch(app topo.AppID, period time.Duration) {
	t.journal = append(t.journal, undo{flow: topo.None, app: app, seat: t.seats[app], period: t.stretched[app]})
	t.stretched[app] = period
}

func (t *Tables) setSeat(app topo.AppID, to Seat) {
	if from := t.seats[app].Node; from != topo.None {
		i, _ := slices.BinarySearch(t.tenants[from], app)
		t.tenants[from] = slices.Delete(t.tenants[from], i, i+1)
	}
	if t.seats[app] = to; to.Node != topo.None {
		i, _ := slices.BinarySearch(t.tenants[to.Node], app)
		t.tenants[to.Node] = slices.Insert(t.tenants[to.Node], i, app)
	}
}
