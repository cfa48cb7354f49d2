// Package window is the default planning method. It places one flow at a time
// among the windows already booked: first a route, then a queue and offsets.
// A flow that needs no windows gets only the route.
// Effort is counted in steps, never in time, so its answers are reproducible.
package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// The routes tried for one request: as many as its allowance pays for, within bounds.
const minRoutes, maxRoutes = 2, 8

// Request asks for one replica of a flow. The tables hold its other replicas,
// if it has any, and nothing else of it.
type Request struct {
	Flow    topo.FlowID
	Replica int
	// Routed asks for a route with no windows. Queue must then be set.
	Routed bool
	Source topo.NodeID
	// Listeners are other end systems, which the source can reach.
	Listeners []topo.NodeID

	// Barred, if set, tells the links that the route must keep off.
	Barred func(topo.LinkID) bool
	// Keep is a tree from the source that the route must extend.
	Keep []topo.LinkID
	// Along, if set, is an earlier route. The new one must have exactly the
	// same switch-to-switch links.
	Along []tables.Hop
	// Pins fix the offset on each of their links that the route uses.
	Pins []tables.Hop
	// Queue and Start fix the queue and the first offset, unless topo.None.
	Queue int
	Start int64

	// Tentative is set if the caller will go on to another request. A failure is
	// then not explained, which can cost more than the search.
	Tentative bool
}

// Planner places flows in one set of tables. It reads them, and leaves booking
// to its caller.
type Planner struct {
	net    *topo.Network
	tables *tables.Tables
	ledger *reserve.Ledger
	routes *route.Finder
	search search
	// tooFull collects the links that one request's routes had to go round.
	tooFull []topo.LinkID
}

// New returns a planner for the tables.
func New(net *topo.Network, t *tables.Tables, ledger *reserve.Ledger) *Planner {
	p := &Planner{net: net, tables: t, ledger: ledger, routes: route.NewFinder(net), search: search{net: net, tables: t, times: net.NewTimes()}}
	p.ShareAmong(1)
	return p
}

// unexplained is the answer to a tentative request that fails.
var unexplained = &tables.Booking{Stop: &tables.Stop{Reason: plan.SlotNotFound, Blamed: topo.None}}

// Place returns a booking for the request. If it finds none, the booking's
// Stop says why.
func (p *Planner) Place(r Request) *tables.Booking {
	flow := &p.net.Flows[r.Flow]
	if flow.Earliest > flow.Latest && !r.Routed {
		return &tables.Booking{Stop: p.emptyRelease(flow)}
	}

	var tried [][]topo.LinkID
	var obstacles []obstacle
	var stop *tables.Stop
	p.tooFull = p.tooFull[:0]
	for direct, end := false, p.Effort()+p.search.allowance; len(obstacles) < maxRoutes && (p.Effort() < end || len(obstacles) < minRoutes); {
		tree, found := p.route(r, obstacles, direct)
		if !found || slices.ContainsFunc(tried, func(t []topo.LinkID) bool { return slices.Equal(t, tree) }) {
			if direct || r.Along != nil {
				break
			}
			direct = true
			continue
		}
		booking, hit := p.book(r, tree)
		if booking != nil {
			return booking
		}
		tried, obstacles = append(tried, tree), append(obstacles, hit)
		direct = direct || hit.kind == tooSlow
		if hit.kind > noGap && !r.Tentative && !p.avoidable(r, hit.link) {
			stop = p.explain(r, hit, true)
			break
		}
	}

	if r.Tentative {
		return unexplained
	}
	if stop == nil {
		stop = p.giveUp(r, obstacles, tried)
	}
	stop.Tried = append(slices.Concat(tried...), p.tooFull...)
	for _, o := range obstacles {
		if o.kind == overdue {
			stop.Rivals = append(stop.Rivals, o.rival.Flow)
		}
	}
	return &tables.Booking{Stop: stop}
}
