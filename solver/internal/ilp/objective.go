package ilp

import (
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
)

// setObjective asks only OJILP for the best solution. For the others the first will do.
func (p *program) setObjective() {
	var costs []milp.Expr
	for _, hops := range p.onLink {
		for i, h := range hops {
			if p.compatible {
				costs = append(costs, p.incompatibility(h, hops[:i]))
			} else {
				costs = append(costs, p.hint(h))
			}
		}
	}
	cost := milp.Sum(costs...)
	if p.compatible {
		p.m.Minimise(cost)
	} else {
		p.m.Steer(cost)
	}

	// Keeping a listener's times comes before all that.
	least, most := p.m.Range(cost)
	for _, s := range p.streams {
		p.m.Minimise(milp.Times(-2*(most-least)-1, s.kept))
	}
}

// hint points the solver to short routes, light links and early offsets. With no
// objective at all, its relaxations are far from whole, and it takes far longer.
func (p *program) hint(h *hop) milp.Expr {
	// Equal routes would be mixed, so each link gets a little more of its own.
	cost := 1 + float64(p.Tables.Port(h.link).Load)/tables.FullLoad + float64(h.link*37%101)/1000
	return milp.Sum(milp.Times(cost, h.used), milp.Times(0.1/float64(h.spec.Period), h.offset))
}

// incompatibility is OJILP's objective for one hop: 1/SC for each flow on its
// link. A pair with an SC of zero is ruled out elsewhere.
func (p *program) incompatibility(h *hop, others []*hop) milp.Expr {
	own, booked := shape{h.spec.Period, h.length}, 0.0
	for _, g := range p.Tables.Port(h.link).Groups {
		for _, w := range g.Windows {
			if sc := compatibility(own, shape{g.Period, w.Length}); sc > 0 {
				booked += 1 / sc
			}
		}
	}
	costs := []milp.Expr{milp.Times(booked, h.used)}
	for _, other := range others {
		if sc := compatibility(own, shape{other.spec.Period, other.length}); sc > 0 {
			both := p.m.Continuous(0, 1)
			p.m.AtMost(milp.Sum(h.used, other.used), milp.Sum(both, milp.Const(1)))
			costs = append(costs, milp.Times(1/sc, both))
		}
	}
	return milp.Sum(costs...)
}
