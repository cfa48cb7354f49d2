package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// shareLink keeps the streams on a link out of one another's way.
func (p *program) shareLink(link topo.LinkID) {
	hops := slices.DeleteFunc(slices.Clone(p.onLink[link]), func(h *hop) bool { return !p.detailed(h) })
	for i := 0; i < len(hops) && p.small(); i++ {
		for _, earlier := range hops[:i] {
			p.separate(earlier, hops[i])
		}
	}
	if len(hops) > 0 && !p.relaxed && p.details == nil && p.small() {
		p.limitCrowds(link)
	}
}

// separate is rules 5 and 7 for two hops. Rule 5's modulus is one integer.
func (p *program) separate(a, b *hop) {
	gcd := periodic.GCD(a.spec.Period, b.spec.Period)
	if a.length+b.length > gcd {
		p.m.AtMost(milp.Sum(a.used, b.used), milp.Const(1))
		return
	}
	least, most := p.m.Range(b.offset.Minus(a.offset))
	shift := milp.Times(gcd, p.m.Integer(periodic.Floor(int64(least), gcd), periodic.Floor(int64(most), gcd)))
	// Shifted so, b's window lies between a's and a's next repetition.
	distance := b.offset.Minus(a.offset).Minus(shift)

	// If either is unused, any distance from 0 to the gcd will do.
	both, gap := milp.Sum(a.used, b.used, milp.Const(-1)), p.gap(a.link)
	follows := func(distance milp.Expr, length int64) (touches milp.Expr) {
		if gap > 0 && !p.padded {
			touches = p.m.Binary()
			p.before(distance, milp.Sum(milp.Const(length), milp.Times(gcd, milp.Not(touches))))
		}
		p.before(milp.Times(length+gap+p.padding, both), milp.Sum(distance, milp.Times(gap, touches)))
		return touches
	}
	p.touching[[2]*hop{a, b}] = milp.Sum(follows(distance, a.length), follows(milp.Const(gcd).Minus(distance), b.length))

	if p.Net.Qbv {
		same := p.inOneQueue(a.stream, b.stream)
		end := func(h *hop) milp.Expr { return milp.Sum(h.offset, milp.Const(h.length+p.padding)) }
		p.beforeIf(end(a), b.queued.Minus(shift), a.used, b.used, same)
		p.beforeIf(end(b).Minus(shift), milp.Sum(a.queued, milp.Const(gcd)), a.used, b.used, same)
	}
}
