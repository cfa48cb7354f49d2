// Package tables holds what is booked: each port's windows, and each core's
// applications. A Tables value can be kept between steps, copied, and rolled
// back to a mark.
package tables

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Hop is one window of a flow.
type Hop struct {
	Link topo.LinkID
	// Parent indexes the hop that feeds this one; topo.None on a first hop.
	Parent         int32
	Offset, Length int64
	// Lead is how long before the window the flow holds its queue.
	Lead int64
}

// Booking is what became of a flow: its hops, parents first, or why it has
// none. It is never changed once booked.
type Booking struct {
	Queue int
	Hops  []Hop
	Stop  *Stop
}

// Stop says why something does not run.
type Stop struct {
	Reason  plan.Reason
	Message string
}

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
	// tenants lists each end system's applications, by id.
	tenants [][]topo.AppID
	journal []undo
}

// undo restores one flow's booking or, when flow is None, one seat.
type undo struct {
	flow    topo.FlowID
	booking *Booking
	app     topo.AppID
	seat    Seat
}

// New returns tables with nothing booked.
func New(net *topo.Network) *Tables {
	return &Tables{
		net:      net,
		ports:    make([]Port, len(net.Links)),
		bookings: make([]*Booking, len(net.Flows)),
		seats:    slices.Repeat([]Seat{Unseated}, len(net.Apps)),
		tenants:  make([][]topo.AppID, len(net.Nodes)),
	}
}

// Clone returns an independent copy. Marks do not carry over.
func (t *Tables) Clone() *Tables {
	c := &Tables{net: t.net, ports: slices.Clone(t.ports), bookings: slices.Clone(t.bookings), seats: slices.Clone(t.seats), tenants: slices.Clone(t.tenants)}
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
		}
	}
	t.journal = t.journal[:to]
}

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
		for _, h := range old.Hops {
			t.ports[h.Link].remove(period, flow, t.net.Qbv)
		}
	}
	if t.bookings[flow] = b; b != nil {
		for _, h := range b.Hops {
			t.ports[h.Link].add(period, Window{Flow: flow, Queue: int32(b.Queue), Offset: h.Offset % period, Length: h.Length, Lead: h.Lead}, t.net.Qbv)
		}
	}
}

// Seat returns where an application runs.
func (t *Tables) Seat(app topo.AppID) Seat { return t.seats[app] }

// Tenants returns the applications on an end system, for reading.
func (t *Tables) Tenants(node topo.NodeID) []topo.AppID { return t.tenants[node] }

// Move gives an application a seat, or takes it away.
func (t *Tables) Move(app topo.AppID, to Seat) {
	t.journal = append(t.journal, undo{flow: topo.None, app: app, seat: t.seats[app]})
	t.setSeat(app, to)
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
