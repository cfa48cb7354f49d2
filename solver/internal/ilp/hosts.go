package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// overload is a set of movers that a core cannot take, by less than the tolerance.
type overload struct {
	seat   tables.Seat
	movers []int
}

// placeMovers gives each mover one seat, within capacity and apartFrom.
func (p *program) placeMovers() {
	loads := map[tables.Seat]milp.Expr{}
	var seats []tables.Seat
	for i, mover := range p.Movers {
		p.seats = append(p.seats, p.oneOf(len(mover.Seats), milp.Const(1)))
		for j, seat := range mover.Seats {
			if _, known := loads[seat]; !known {
				seats, loads[seat] = append(seats, seat), milp.Const(capacity.Percent(p.tasks(seat)))
			}
			loads[seat] = milp.Sum(loads[seat], milp.Times(capacity.Percent([]capacity.Task{p.task(mover.App)}), p.seats[i][j]))
		}
		for other := range i {
			if !p.apart(i, other) {
				continue
			}
			for _, node := range p.hosts(End{Mover: i}) {
				p.m.AtMost(milp.Sum(p.at(End{Mover: i}, node), p.at(End{Mover: other}, node)), milp.Const(1))
			}
		}
	}
	for _, seat := range seats {
		// The loads of a core that is exactly full may sum to a little more.
		p.m.AtMost(loads[seat], milp.Const(100+1e-10))
	}
	for _, o := range p.overloads {
		var there []milp.Expr
		for _, mover := range o.movers {
			there = append(there, p.seats[mover][slices.Index(p.Movers[mover].Seats, o.seat)])
		}
		p.m.AtMost(milp.Sum(there...), milp.Const(len(there)-1))
	}
}

// at returns what is 1 if an end is on a node.
func (p *program) at(e End, node topo.NodeID) (there milp.Expr) {
	if e.Mover == topo.None {
		if e.Node == node {
			return milp.Const(1)
		}
		return there
	}
	for i, seat := range p.Movers[e.Mover].Seats {
		if seat.Node == node {
			there = milp.Sum(there, p.seats[e.Mover][i])
		}
	}
	return there
}

// seatsOf returns each mover's seat in a solution.
func (p *program) seatsOf(s *milp.Solution) (seats []tables.Seat) {
	for i, mover := range p.Movers {
		seats = append(seats, mover.Seats[slices.IndexFunc(p.seats[i], s.Holds)])
	}
	return seats
}

// overloaded checks the movers' cores in exact arithmetic.
func (p *Problem) overloaded(seats []tables.Seat) (overloads []overload) {
	for i, seat := range seats {
		o, tasks := overload{seat: seat}, p.tasks(seat)
		for mover, other := range seats {
			if other == seat {
				o.movers, tasks = append(o.movers, mover), append(tasks, p.task(p.Movers[mover].App))
			}
		}
		if o.movers[0] == i && !capacity.Fits(tasks) {
			overloads = append(overloads, o)
		}
	}
	return overloads
}
