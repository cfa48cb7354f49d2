package reserve

import (
	"math/big"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Fits reports, exactly, whether a link has the bandwidth for all that is
// booked, with b as the flow's booking.
func (l *Ledger) Fits(id topo.LinkID, flow topo.FlowID, b *tables.Booking) bool {
	type use struct{ amount, per, period int64 }
	var uses []use
	link, port, reserved := &l.net.Links[id], l.tables.Port(id), false
	window := func(length, period int64) {
		uses = append(uses, use{length*l.net.TickNs + int64(l.net.Timing.GuardBand), 1, period * l.net.TickNs})
	}
	passage := func(f *topo.Flow) {
		if f.RoutedClass() != model.BE {
			uses, reserved = append(uses, use{f.BurstBits() * 1e9, link.Speed, int64(f.Spec.Period)}), true
		}
	}

	for _, h := range b.Hops {
		if h.Link == id && b.Routed {
			passage(&l.net.Flows[flow])
		} else if h.Link == id {
			window(h.Length, l.net.Flows[flow].Period)
		}
	}
	for _, x := range port.Passages {
		if x.Flow != flow {
			passage(&l.net.Flows[x.Flow])
		}
	}
	if !reserved {
		return true
	}
	for _, g := range port.Groups {
		for _, w := range g.Windows {
			if w.Flow != flow {
				window(w.Length, g.Period)
			}
		}
	}

	// Floating point is quick, and right unless the link is all but full.
	var load float64
	for _, u := range uses {
		load += float64(u.amount) / float64(u.per) / float64(u.period)
	}
	if load < 0.999999 || load > 1.000001 {
		return load < 1
	}
	var sum big.Rat
	for _, u := range uses {
		share := big.NewRat(u.amount, u.per)
		sum.Add(&sum, share.Mul(share, big.NewRat(1, u.period)))
	}
	return sum.Cmp(big.NewRat(1, 1)) <= 0
}
