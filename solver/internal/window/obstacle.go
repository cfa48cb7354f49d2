package window

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// obstacleKind says why a route failed. Kinds above crowded rule out their
// link, whatever the rest of the route is. Those above noGap do so however its
// windows are arranged.
type obstacleKind int

const (
	tooSlow obstacleKind = iota
	holdsQueue
	overdue
	crowded
	noGap
	tooLong
	linkFull
	periodConflict
	cycleTooLong
	listFull
)

type obstacle struct {
	kind obstacleKind
	link topo.LinkID
	// amount is the time or count that passes the limit.
	amount int64
	rival  tables.Window
	// feeder is the link before, whose speed decides how long a queue is held.
	feeder topo.LinkID
}

// ruledOut looks for a reason, short of searching, why the legs cannot be scheduled.
func (s *search) ruledOut() (obstacle, bool) {
	for i := range s.legs {
		if hit, blocked := s.portLimit(&s.legs[i]); blocked {
			return hit, true
		}
	}
	return s.tooSlow()
}

// tooSlow looks for a reason why they could not be, even on empty ports.
func (s *search) tooSlow() (obstacle, bool) {
	for i := range s.legs {
		l := &s.legs[i]
		if l.depth > l.reach || s.flow.Earliest+l.depth > l.high {
			return obstacle{kind: tooSlow, link: l.link}, true
		}
		if stay := l.delay - l.queued + l.length; s.net.Qbv && stay > s.flow.Period {
			return obstacle{kind: holdsQueue, link: l.link, amount: stay, feeder: s.legs[max(l.parent, 0)].link}, true
		}
	}
	return obstacle{}, false
}

func (s *search) portLimit(l *leg) (obstacle, bool) {
	period, port := s.flow.Period, s.tables.Port(l.link)
	if l.low+l.length > period {
		return obstacle{kind: tooLong, link: l.link, amount: l.length}, true
	}
	if load := l.length * tables.FullLoad / period; port.Load+load > tables.FullLoad {
		return obstacle{kind: linkFull, link: l.link, amount: load}, true
	}
	for i := range port.Groups {
		g := &port.Groups[i]
		if room := periodic.GCD(period, g.Period) - l.length; g.Longest > room {
			rival := g.Windows[slices.IndexFunc(g.Windows, func(w tables.Window) bool { return w.Length > room })]
			return obstacle{kind: periodConflict, link: l.link, amount: l.length, rival: rival}, true
		}
	}
	if s.net.Qbv {
		return s.gateLimit(l)
	}
	return obstacle{}, false
}

// gateLimit checks the port's cycle and gate list, and notes whether it is tight.
func (s *search) gateLimit(l *leg) (obstacle, bool) {
	tally, limit := s.tables.Port(l.link).Tally, s.net.Links[l.link].MaxEntries
	if cycle := periodic.LCM(max(tally.Cycle, 1), s.flow.Period); cycle > s.net.MaxCycle {
		return obstacle{kind: cycleTooLong, link: l.link, amount: tally.Cycle}, true
	}
	tally = tally.Grown(s.flow.Period)
	if l.entries, l.tight = limit, s.entries(tally) > limit; !l.tight {
		return obstacle{}, false
	}

	// At best, every repetition fills a gap exactly.
	tally.Touches, tally.OpensCycle = min(tally.Windows, tally.Touches+2*tally.Cycle/s.flow.Period), true
	least := s.entries(tally)
	return obstacle{kind: listFull, link: l.link, amount: least}, least > limit
}

// busiest returns the leg that other flows pushed furthest, of those that pass the test.
func (s *search) busiest(among func(*leg) bool) (worst *leg) {
	for i := range s.legs {
		if l := &s.legs[i]; among(l) && (worst == nil || l.pushed > worst.pushed) {
			worst = l
		}
	}
	return worst
}

func (s *search) blame(kind obstacleKind, l *leg) obstacle {
	hit := obstacle{kind: kind, link: l.link}
	if l.tight {
		hit.amount = s.net.Links[l.link].MaxEntries
	}
	return hit
}

// giveUp explains why no route worked.
func (p *Planner) giveUp(r Request, obstacles []obstacle, tried [][]topo.LinkID) *tables.Stop {
	if len(obstacles) == 0 {
		return &tables.Stop{Reason: notFound(r), Message: "no route keeps the links that the flow must keep", Blamed: topo.None}
	}
	if r.Routed {
		only := obstacles[0].kind == overdue && !slices.ContainsFunc(tried[0], func(id topo.LinkID) bool { return p.avoidable(r, id) })
		return p.explain(r, obstacles[0], only)
	}
	if stop := p.tooLate(r); stop != nil {
		return stop
	}
	hit := obstacles[0]
	for _, o := range obstacles {
		if o.kind != tooSlow {
			hit = o
			break
		}
	}
	return p.explain(r, hit, hit.kind == holdsQueue && !p.avoidable(r, hit.link) && !p.avoidable(r, hit.feeder))
}

func notFound(r Request) plan.Reason {
	if r.Routed {
		return plan.RouteNotFound
	}
	return plan.SlotNotFound
}

// tooLate returns a Stop if even the fastest route misses a listener's deadline.
func (p *Planner) tooLate(r Request) *tables.Stop {
	flow := &p.net.Flows[r.Flow]
	tree, _ := p.routes.Tree(route.Request{Source: r.Source, Listeners: r.Listeners, Direct: true, Floor: p.floor(flow), Cost: func(id topo.LinkID) int64 {
		return p.transitNs(flow, id)
	}})
	p.search.layOut(flow, tree)
	for _, l := range p.search.legs {
		link := &p.net.Links[l.link]
		if p.net.Nodes[link.To].Switch {
			continue
		}
		latency := (l.depth+l.length)*p.net.TickNs + link.PropagationNs
		message := fmt.Sprintf("the fastest route from %s to %s takes %s", p.net.Nodes[r.Source].Name, p.net.Nodes[link.To].Name, text.Duration(latency))
		switch start := flow.Earliest * p.net.TickNs; {
		case latency > flow.DeadlineNs:
			message += ", and the deadline is " + text.Duration(flow.DeadlineNs)
		case start+latency > flow.DueNs:
			message += fmt.Sprintf(", but the flow is released at %s and due at %s", text.Duration(start), text.Duration(flow.DueNs))
		default:
			continue
		}
		return &tables.Stop{Reason: plan.DeadlineTooShort, Message: message, Blamed: topo.None}
	}
	return nil
}

func (p *Planner) emptyRelease(flow *topo.Flow) *tables.Stop {
	return &tables.Stop{Reason: plan.ReleaseEmpty, Blamed: topo.None, Message: fmt.Sprintf(
		"the release range from %s holds no multiple of the granularity, %s", text.Duration(flow.Spec.Earliest), text.Duration(p.net.TickNs))}
}

// explain puts an obstacle into words. It is a proof only if it stands on
// every route.
func (p *Planner) explain(r Request, o obstacle, proof bool) *tables.Stop {
	flow, link := &p.net.Flows[r.Flow], p.net.LinkName(o.link)
	ticks := func(t int64) string { return text.Duration(t * p.net.TickNs) }
	percent := func(load int64) int64 { return (load*100 + tables.FullLoad/2) / tables.FullLoad }
	period := ticks(flow.Period)

	stop := &tables.Stop{Reason: notFound(r), Blamed: o.link}
	reason := stop.Reason
	switch o.kind {
	case tooLong:
		reason, stop.Message = plan.WindowTooLong, fmt.Sprintf("its window of %s on link %s does not fit between its release and the end of its period, %s", ticks(o.amount), link, period)
	case holdsQueue:
		reason, stop.Message = plan.WindowTooLong, fmt.Sprintf("it would hold its queue on link %s for %s, longer than its period, %s", link, ticks(o.amount), period)
	case linkFull:
		reason, stop.Message = plan.LinkFull, fmt.Sprintf("link %s is %d%% full, and the flow needs %d%% of it", link, percent(p.tables.Port(o.link).Load), max(1, percent(o.amount)))
		if p.tables.Port(o.link).Load+o.amount <= tables.FullLoad && p.net.Timing.GuardBand > 0 {
			stop.Message += "; guard bands take the rest"
		}
	case overdue:
		reason, stop.Message = plan.BoundTooLong, p.explainOverdue(r, o)
	case periodConflict:
		rival := &p.net.Flows[o.rival.Flow]
		reason, stop.Message = plan.PeriodConflict, fmt.Sprintf("on link %s it always collides with flow %s: windows of %s and %s do not fit in gcd(%s, %s) = %s",
			link, rival.Spec.Name, ticks(o.amount), ticks(o.rival.Length), period, ticks(rival.Period), ticks(periodic.GCD(flow.Period, rival.Period)))
	case cycleTooLong:
		reason, stop.Message = plan.CycleTooLong, fmt.Sprintf("its period, %s, would push the cycle of port %s past maxCycle, %s", period, link, text.Duration(p.net.Timing.MaxCycle))
	case listFull:
		reason, stop.Message = plan.GateListFull, fmt.Sprintf("the gate list of port %s would need at least %d entries, and maxGateEntries is %d", link, o.amount, p.net.Links[o.link].MaxEntries)
	case tooSlow, crowded, noGap:
		stop.Message = fmt.Sprintf("no free windows were found in time; most in the way is link %s, %d%% full", link, percent(p.tables.Port(o.link).Load))
		if o.amount > 0 {
			stop.Message += fmt.Sprintf(", whose gate list is near maxGateEntries, %d", o.amount)
		}
	}
	if proof {
		stop.Reason = reason
	} else if o.kind != tooSlow && o.kind != crowded && o.kind != noGap {
		stop.Message += "; no other route was found to work"
	}
	return stop
}
