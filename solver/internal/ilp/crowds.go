package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// crowd is a set of replicas that were too much for a link, in some answer. A gate
// list's length depends on its cycle, and so on who is there, which is not linear.
// Nor are latency bounds. So each gets its row only when an answer calls for it.
type crowd struct {
	link     topo.LinkID
	replicas []*Replica
	// barred is set if no offsets can help, as far as is known.
	barred bool
}

func (c crowd) same(other crowd) bool {
	return c.link == other.link && c.barred == other.barred && slices.Equal(c.replicas, other.replicas)
}

// limitCrowds states the known crowds of a link, and the likeliest others.
func (p *program) limitCrowds(link topo.LinkID) {
	hops := p.onLink[link]
	if p.Net.Qbv {
		for i := 0; len(hops) > 1 && i < len(hops); i++ {
			p.limitGates(hops[i : i+1])
		}
		p.limitGates(hops)
	}
	for _, c := range p.crowds {
		if c.link != link {
			continue
		}
		members := slices.DeleteFunc(slices.Clone(hops), func(h *hop) bool { return !slices.Contains(c.replicas, h.Replica) })
		if p.restricted = true; c.barred {
			p.bar(members)
		} else {
			p.limitGates(members)
		}
	}
}

func (p *program) bar(hops []*hop) { p.m.AtMost(count(hops), milp.Const(len(hops)-1)) }

// overflow returns the gate list with the hops, if none touches anything, and how
// many entries too long it is. It fails if the cycle would pass maxCycle.
func (p *program) overflow(hops []*hop) (t tables.Tally, excess int64, ok bool) {
	t = p.Tables.Port(hops[0].link).Tally
	for _, h := range hops {
		if periodic.LCM(max(t.Cycle, 1), h.spec.Period) > p.Net.MaxCycle {
			return t, 0, false
		}
		t = t.Grown(h.spec.Period)
	}
	return t, t.Entries(p.Net.Timing.GuardBand > 0) - p.Net.Links[hops[0].link].MaxEntries, true
}

// limitGates is rule 8 for when all the hops are used: windows that touch must
// save the entries that are too many.
func (p *program) limitGates(hops []*hop) {
	t, excess, ok := p.overflow(hops)
	if !ok || excess > t.Windows {
		p.bar(hops)
	}
	if !ok || excess <= 0 || excess > t.Windows {
		return
	}

	port := p.Tables.Port(hops[0].link)
	var saved, onCycleEdge []milp.Expr
	for i, h := range hops {
		period := h.spec.Period
		for _, e := range h.edges {
			with := port.TallyWith(period, e.phase, h.length)
			saved = append(saved, milp.Times((with.Touches-port.Tally.Grown(period).Touches)*(t.Cycle/with.Cycle), e.taken))
			if e.phase == 0 || e.phase+h.length == period {
				onCycleEdge = append(onCycleEdge, e.taken)
			}
		}
		for _, earlier := range hops[:i] {
			saved = append(saved, milp.Times(t.Cycle/periodic.LCM(period, earlier.spec.Period), p.touching[[2]*hop{earlier, h}]))
		}
	}
	if !t.OpensCycle && !t.ClosesCycle {
		once := p.m.Binary()
		p.m.AtMost(once, milp.Sum(onCycleEdge...))
		saved = append(saved, once)
	}
	p.m.AtMost(milp.Times(excess, milp.Sum(count(hops), milp.Const(1-len(hops)))), milp.Sum(saved...))
}

// newCrowds returns the crowds of a refused solution that are not yet known. full
// is a link that the flows without windows need, or None.
func (p *program) newCrowds(s *milp.Solution, full topo.LinkID) (crowds []crowd) {
	for link := range topo.LinkID(len(p.onLink)) {
		hops := slices.DeleteFunc(slices.Clone(p.onLink[link]), func(h *hop) bool { return !s.Holds(h.used) })
		c := crowd{link: link, barred: link == full}
		for _, h := range hops {
			c.replicas = append(c.replicas, h.Replica)
		}
		if len(hops) == 0 || slices.ContainsFunc(p.crowds, c.same) {
			continue
		}
		if _, excess, ok := p.overflow(hops); c.barred || p.Net.Qbv && full == topo.None && (!ok || excess > 0) {
			crowds = append(crowds, c)
		}
	}
	return crowds
}
