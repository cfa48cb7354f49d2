package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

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

	request.Floor = p.floor(flow)
	request.Cost = func(id topo.LinkID) int64 {
		cost := p.transitNs(flow, id)
		if !direct {
			cost = p.loaded(cost, flow, id)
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
	return p.loaded(p.transitNs(&p.net.Flows[flow], id), &p.net.Flows[flow], id)
}

// loaded makes a full link cost nine times as much as an empty one. A link counts as
// fuller for windows whose period and the flow's do not divide one another, since
// each of those is in the way several times over.
func (p *Planner) loaded(cost int64, flow *topo.Flow, id topo.LinkID) int64 {
	strain := p.tables.Strain(id)
	if !p.net.Harmonic && flow.Scheduled() {
		strain = min(strain+clash(p.tables.Port(id), flow.Period), tables.FullStrain)
	}
	return cost + cost*(strain*strain*strain/8192)/256
}

// clash returns the strain that a port's windows add for a period that theirs do not divide.
func clash(port *tables.Port, period int64) (strain int64) {
	var load int64
	for i := range port.Groups {
		g := &port.Groups[i]
		load += g.Load * min(min(period, g.Period)/periodic.GCD(period, g.Period)-1, 256) / 4
	}
	return load * tables.FullStrain / tables.FullLoad
}

// transitNs returns the least time that a hop adds to the flow's latency.
func (p *Planner) transitNs(flow *topo.Flow, id topo.LinkID) int64 {
	l := &p.net.Links[id]
	length := p.search.times.Length(flow, l)
	if l.Trunk || p.net.Nodes[l.To].Switch {
		return min((length+l.Forward)*p.net.TickNs, maxTransitNs)
	}
	return min(length*p.net.TickNs+l.PropagationNs, maxTransitNs)
}

// floor returns the least that transitNs can be between two switches.
func (p *Planner) floor(flow *topo.Flow) int64 {
	l := &p.net.FastestTrunk
	return min((p.search.times.Length(flow, l)+l.Forward)*p.net.TickNs, maxTransitNs)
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
	_, found := p.routes.Tree(route.Request{Source: r.Source, Listeners: r.Listeners, Floor: 1, Cost: func(id topo.LinkID) int64 {
		if id == link {
			return route.Forbidden
		}
		return 1
	}})
	return found
}
