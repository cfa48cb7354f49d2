package window

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// Fixed is the price of a flow that must stay where it is.
	Fixed = 1 << 32
	// blockedRoutes is how many routes are compared.
	blockedRoutes = 2
)

// Blockers returns the cheapest set of flows without which a request would fit, or
// nil if it finds none. price gives what it costs to move each.
func (p *Planner) Blockers(r Request, price func(topo.FlowID) int64) []topo.FlowID {
	var best []topo.FlowID
	var obstacles []obstacle
	least := int64(Fixed)
	for try, direct := 0, false; try < blockedRoutes; try++ {
		tree, found := p.route(r, obstacles, direct)
		if !found {
			break
		}
		s := &p.search
		s.layOut(&p.net.Flows[r.Flow], tree)
		if _, slow := s.tooSlow(); slow {
			direct = true
			continue
		}
		s.pin(r)
		s.choose(r)
		flows, cost, worst := s.cheapestOverlap(price)
		if len(flows) > 0 && cost < least {
			best, least = flows, cost
		}
		obstacles = append(obstacles, obstacle{kind: crowded, link: worst})
	}
	return best
}

// cheapestOverlap sweeps over the first offsets of frames that never wait. It returns the
// flows in the way of the cheapest, their price, and the link with the most of them.
func (s *search) cheapestOverlap(price func(topo.FlowID) int64) (flows []topo.FlowID, least int64, worst topo.LinkID) {
	from, to := s.unwaitingRange(0, periodic.Never)
	if from > to || len(s.legs) >= maxEdges {
		return nil, Fixed, s.legs[0].link
	}
	edges, rivals := s.edges(from, to, price)

	var cost [noQueue + 1]int64
	count := func(e edge, sign int32) {
		x := &rivals[e.rival]
		charge := func(sign int64) {
			if x.collisions > 0 {
				cost[noQueue] += sign * x.price
			} else if x.sharings > 0 {
				cost[x.queue] += sign * x.price
			}
		}
		if charge(-1); e.queue == noQueue {
			x.collisions += sign * int32(e.change)
		} else {
			x.sharings += sign * int32(e.change)
		}
		charge(1)
	}

	least, best, phase, queue := int64(Fixed), -1, int64(0), 0
	for i, e := range edges {
		if count(e, 1); i+1 < len(edges) && edges[i+1].at == e.at {
			continue
		}
		for _, q := range s.queues {
			// Of two that cost the same, the lower phase stacks better.
			if c := cost[noQueue] + cost[q]; c > 0 && (c < least || c == least && e.at%s.net.BasePeriod < phase) {
				least, best, phase, queue = c, i, e.at%s.net.BasePeriod, q
			}
		}
	}
	if best < 0 {
		return nil, Fixed, s.legs[len(s.legs)/2].link
	}

	for _, e := range edges[best+1:] {
		count(e, -1)
	}
	for _, x := range rivals {
		if x.collisions > 0 || x.sharings > 0 && int(x.queue) == queue {
			flows = append(flows, x.flow)
		}
	}
	for _, e := range edges[:best+1] {
		s.legs[e.leg].pushed += int64(e.change)
	}
	return flows, least, s.busiest(func(*leg) bool { return true }).link
}
