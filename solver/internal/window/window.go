// Package window is the default planning method. It places one flow at a time
// among the windows already booked: first a route, then a queue and offsets.
// Effort is counted in steps, never in time, so its answers are reproducible.
package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxRoutes bounds the routes tried for one request.
const maxRoutes = 8

// Request asks for windows for a flow that holds none.
type Request struct {
	Flow   topo.FlowID
	Source topo.NodeID
	// Listeners are other end systems, which the source can reach.
	Listeners []topo.NodeID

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
	routes *route.Finder
	search search
}

// New returns a planner for the tables.
func New(net *topo.Network, t *tables.Tables) *Planner {
	return &Planner{net: net, tables: t, routes: route.NewFinder(net), search: search{net: net, tables: t}}
}

// Place returns a booking for the request. If it finds none, the booking's
// Stop says why.
func (p *Planner) Place(r Request) *tables.Booking {
	flow := &p.net.Flows[r.Flow]
	if flow.Earliest > flow.Latest {
		return &tables.Booking{Stop: p.emptyRelease(flow)}
	}

	var tried [][]topo.LinkID
	var obstacles []obstacle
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

		booking, hit := p.search.schedule(r, tree)
		if booking != nil {
			return booking
		}
		obstacles = append(obstacles, hit)
		direct = direct || hit.kind == tooSlow
		if hit.kind > crowded && !p.avoidable(r, hit.link) {
			return &tables.Booking{Stop: p.explain(r, hit, true)}
		}
	}
	return &tables.Booking{Stop: p.giveUp(r, obstacles)}
}

// route finds the next route to try. The first choice spreads load and shares
// links among listeners; a direct one is the fastest. Both avoid the links
// where earlier routes failed.
func (p *Planner) route(r Request, obstacles []obstacle, direct bool) ([]topo.LinkID, bool) {
	flow := &p.net.Flows[r.Flow]
	request := route.Request{Source: r.Source, Listeners: r.Listeners, Keep: r.Keep, Direct: direct}
	if r.Along != nil {
		return p.routeAlong(request, r.Along)
	}

	request.Cost = func(id topo.LinkID) int64 {
		cost := p.transitNs(flow, id)
		if !direct {
			// A full link costs nine times as much as an empty one.
			load := p.tables.Port(id).Load * 256 / tables.FullLoad
			cost += cost * (load * load * load / 8192) / 256
		}
		for _, o := range obstacles {
			switch {
			case o.link != id:
			case o.kind > crowded:
				return route.Forbidden
			case o.kind == crowded:
				cost += 2 * flow.DeadlineNs
			}
		}
		return cost
	}
	return p.routes.Tree(request)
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

func (p *Planner) routeAlong(request route.Request, along []tables.Hop) ([]topo.LinkID, bool) {
	trunks := 0
	for _, h := range along {
		if p.net.Links[h.Link].Trunk {
			trunks++
		}
	}
	request.Cost = func(id topo.LinkID) int64 {
		switch {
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
