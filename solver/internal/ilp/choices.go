package ilp

import (
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// choices is what a method decides by rule, before the integer program.
type choices struct {
	*Problem
	ctx context.Context
	// seats holds Unseated until a mover has been placed.
	seats []tables.Seat
	// routes holds each replica's tree, by flow. It is nil if the program routes.
	routes [][][]topo.LinkID

	finder *route.Finder
	// Each link's flows and load, with the routes so far.
	users [][]topo.FlowID
	loads []int64
}

func newChoices(ctx context.Context, p *Problem) *choices {
	return &choices{Problem: p, ctx: ctx, seats: slices.Repeat([]tables.Seat{tables.Unseated}, len(p.Movers))}
}

// narrowed returns the problem with each mover held to the seat chosen.
func (c *choices) narrowed() *Problem {
	p := *c.Problem
	p.Movers = slices.Clone(p.Movers)
	for i, seat := range c.seats {
		if seat != tables.Unseated {
			p.Movers[i].Seats = []tables.Seat{seat}
		}
	}
	return &p
}

// tasksOn returns a core's load, with the movers placed so far.
func (c *choices) tasksOn(seat tables.Seat) []capacity.Task {
	tasks := c.tasks(seat)
	for i, taken := range c.seats {
		if taken == seat {
			tasks = append(tasks, c.task(c.Movers[i].App))
		}
	}
	return tasks
}

// free returns the first seat on each end system that can still take a mover.
func (c *choices) free(mover int) (seats []tables.Seat) {
	for _, seat := range c.Movers[mover].Seats {
		barred := len(seats) > 0 && seats[len(seats)-1].Node == seat.Node
		for other, taken := range c.seats {
			barred = barred || taken.Node == seat.Node && c.apart(mover, other)
		}
		if !barred && capacity.Fits(append(c.tasksOn(seat), c.task(c.Movers[mover].App))) {
			seats = append(seats, seat)
		}
	}
	return seats
}

// seatAll gives each mover that has none the seat that pick takes from the free ones.
func (c *choices) seatAll(pick func(mover int, free []tables.Seat) tables.Seat) bool {
	for i := range c.seats {
		if c.seats[i] != tables.Unseated {
			continue
		}
		free := c.free(i)
		if len(free) == 0 {
			return false
		}
		c.seats[i] = pick(i, free)
	}
	return true
}

// router is a rule for routes.
type router interface {
	// tree routes one replica, or returns a nil rank. Lower ranks are better.
	tree(flow topo.FlowID, r route.Request) (tree []topo.LinkID, rank []int64)
	// cost prices a link, for replicas that are routed together.
	cost(flow topo.FlowID, link topo.LinkID) int64
}

// routeAll routes the flows in order. The first of an application's flows picks
// its host: the one that gives that flow the best route.
func (c *choices) routeAll(rule router, order []int) bool {
	c.routes, c.finder = make([][][]topo.LinkID, len(c.Flows)), route.NewFinder(c.Net)
	c.users, c.loads = make([][]topo.FlowID, len(c.Net.Links)), make([]int64, len(c.Net.Links))
	for id := range c.Net.Links {
		port := c.Tables.Port(topo.LinkID(id))
		for _, g := range port.Groups {
			for _, w := range g.Windows {
				c.users[id] = append(c.users[id], w.Flow)
			}
		}
		c.loads[id] = port.Load
	}

	for _, i := range order {
		f := &c.Flows[i]
		for _, end := range append([]End{f.Source}, f.Listeners...) {
			if c.locate(end) == topo.None && !c.seatByRoute(rule, f, end.Mover) {
				return false
			}
		}
		if c.routes[i], _ = c.route(rule, f); c.routes[i] == nil || c.ctx.Err() != nil {
			return false
		}
		for _, link := range slices.Concat(c.routes[i]...) {
			c.users[link], c.loads[link] = append(c.users[link], f.ID), c.loadWith(f.ID, link)
		}
	}
	return c.seatAll(func(_ int, free []tables.Seat) tables.Seat { return free[0] })
}

// inOrder lists the flows as the problem has them.
func (c *choices) inOrder() []int {
	order := make([]int, len(c.Flows))
	for i := range order {
		order[i] = i
	}
	return order
}

func (c *choices) locate(e End) topo.NodeID {
	if e.Mover == topo.None {
		return e.Node
	}
	return c.seats[e.Mover].Node
}

func (c *choices) loadWith(flow topo.FlowID, link topo.LinkID) int64 {
	s := shapeOn(c.Net, flow, link)
	return c.loads[link] + min(s.length, s.period)*tables.FullLoad/s.period
}

// burden sums the load on some links. Wherever the paper leaves a tie open, every
// method takes the lesser burden.
func (c *choices) burden(links []topo.LinkID) (load int64) {
	for _, link := range links {
		load += c.loads[link]
	}
	return load
}

func (c *choices) seatByRoute(rule router, f *Flow, mover int) bool {
	best, least := tables.Unseated, []int64(nil)
	for _, c.seats[mover] = range c.free(mover) {
		if c.ctx.Err() != nil {
			break
		}
		trees, rank := c.route(rule, f)
		// Its other flows will need the end system's own links.
		links, host := slices.Concat(trees...), c.seats[mover].Node
		for _, out := range c.Net.Nodes[host].Out {
			links = append(links, out, c.Net.LinkID(c.Net.Links[out].To, host))
		}
		if rank = append(rank, c.burden(links)); trees != nil && (least == nil || slices.Compare(rank, least) < 0) {
			best, least = c.seats[mover], rank
		}
	}
	c.seats[mover] = best
	return least != nil
}

// route returns each replica's tree to the listeners that have a place, or nil.
func (c *choices) route(rule router, f *Flow) (trees [][]topo.LinkID, rank []int64) {
	r := route.Request{Direct: true}
	r.Source, r.Listeners = c.ends(f)
	if f.Claim != nil {
		r.Cost = func(link topo.LinkID) int64 {
			if f.Claim.Bars(link) {
				return route.Forbidden
			}
			return rule.cost(f.ID, link)
		}
		return f.Claim.Disjoint(r, len(f.Replicas)), nil
	}
	r.Keep = f.Replicas[0].Branches
	tree, rank := rule.tree(f.ID, r)
	if rank == nil {
		return nil, nil
	}
	return [][]topo.LinkID{tree}, rank
}
