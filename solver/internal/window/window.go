// Package window is the default planning method. It places one flow at a time
// among the windows already booked: first a route, then a queue and offsets.
// A flow that needs no windows gets only the route.
// Effort is counted in steps, never in time, so its answers are reproducible.
package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxRoutes bounds the routes tried for one request.
const maxRoutes = 8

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
	return &Planner{net: net, tables: t, ledger: ledger, routes: route.NewFinder(net), search: search{net: net, tables: t}}
}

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
	for direct := false; len(obstacles) < maxRoutes; {
		tree, found := p.route(r, obstacles, direct)
		if !found || slices.ContainsFunc(tried, func(t []topo.LinkID) bool { return slices.Equal(t, tree) }) {
			if direct || r.Along != nil {
				break
			}
			direct = true
			continue
		}
		tried = append(tried, tree)

		booking, hit := p.book(r, tree)
		if booking != nil {
			return booking
		}
		obstacles = append(obstacles, hit)
		direct = direct || hit.kind == tooSlow
		if hit.kind > crowded && !p.avoidable(r, hit.link) {
			stop = p.explain(r, hit, true)
			break
		}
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

// route finds the next route to try. The first choice spreads load and shares
// links among listeners; a direct one is the fastest. Both avoid the links
// where earlier routes failed.
func (p *Planner) route(r Request, obstacles []obstacle, direct bool) ([]topo.LinkID, bool) {
	flow := &p.net.Flows[r.Flow]
	request := route.Request{Source: r.Source, Listeners: r.Listeners, Keep: r.Keep, Direct: direct}
	if r.Barred != nil && slices.ContainsFunc(r.Keep, r.Barred) {
		return nil, false
	}
	if r.Along != nil {
		return p.routeAlong(request, r)
	}

	request.Cost = func(id topo.LinkID) int64 {
		cost := p.transitNs(flow, id)
		if !direct {
			cost = p.loaded(cost, id)
		}
		if r.Barred != nil && r.Barred(id) {
			return route.Forbidden
		}
		// The first route may be too full, so that a failure has a link to name.
		if r.Routed && len(obstacles) > 0 && p.tables.Port(id).Load+tables.RoutedLoad(flow, &p.net.Links[id]) > tables.FullLoad {
			p.tooFull = append(p.tooFull, id)
			return route.Forbidden
		}
		for _, o := range obstacles {
			switch {
			case o.link != id:
			case o.kind > crowded:
				return route.Forbidden
			case o.kind == crowded, o.kind == overdue:
				cost += 2 * flow.DeadlineNs
			}
		}
		return cost
	}
	return p.routes.Tree(request)
}

// Cost prices a link for a flow's first choice of route.
func (p *Planner) Cost(flow topo.FlowID, id topo.LinkID) int64 {
	return p.loaded(p.transitNs(&p.net.Flows[flow], id), id)
}

// loaded makes a full link cost nine times as much as an empty one.
func (p *Planner) loaded(cost int64, id topo.LinkID) int64 {
	load := p.tables.Port(id).Load * 256 / tables.FullLoad
	return cost + cost*(load*load*load/8192)/256
}

// transitNs returns the least time that a hop adds to the flow's latency.
func (p *Planner) transitNs(flow *topo.Flow, id topo.LinkID) int64 {
	l := &p.net.Links[id]
	length := p.net.Length(flow, l)
	if p.net.Nodes[l.To].Switch {
		return min((length+l.Forward)*p.net.TickNs, maxTransitNs)
	}
	return min(length*p.net.TickNs+l.PropagationNs, maxTransitNs)
}

// maxTransitNs is longer than any deadline, and keeps a path's cost in range.
const maxTransitNs = periodic.Never >> 19

func (p *Planner) routeAlong(request route.Request, r Request) ([]topo.LinkID, bool) {
	along, trunks := r.Along, 0
	for _, h := range along {
		if p.net.Links[h.Link].Trunk {
			trunks++
		}
	}
	request.Cost = func(id topo.LinkID) int64 {
		switch {
		case r.Barred != nil && r.Barred(id):
			return route.Forbidden
		case slices.ContainsFunc(along, func(h tables.Hop) bool { return h.Link == id }):
			return 1
		case p.net.Links[id].Trunk:
			return route.Forbidden
		}
		return int64(len(along)) + 1
	}
	tree, found := p.routes.Tree(request)
	for _, id := range tree {
		if p.net.Links[id].Trunk {
			trunks--
		}
	}
	return tree, found && trunks == 0
}

// avoidable reports whether any route does without the link.
func (p *Planner) avoidable(r Request, link topo.LinkID) bool {
	_, found := p.routes.Tree(route.Request{Source: r.Source, Listeners: r.Listeners, Cost: func(id topo.LinkID) int64 {
		if id == link {
			return route.Forbidden
		}
		return 1
	}})
	return found
}
