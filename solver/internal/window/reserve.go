package window

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// book finds a booking on one route, or what stands in the way.
func (p *Planner) book(r Request, tree []topo.LinkID) (booking *tables.Booking, hit obstacle) {
	if r.Routed {
		booking = p.unscheduled(tree, r)
	} else if booking, hit = p.search.schedule(r, tree); booking == nil {
		return nil, hit
	}

	refusal := p.ledger.Check(r.Flow, p.tables.Booking(r.Flow).With(booking))
	switch {
	case refusal == nil:
		return booking, obstacle{}
	case refusal.Late != topo.None:
		return nil, obstacle{kind: overdue, link: refusal.Link, amount: refusal.BoundNs, rival: tables.Window{Flow: refusal.Late}}
	}
	flow, link := &p.net.Flows[r.Flow], &p.net.Links[refusal.Link]
	hit = obstacle{kind: linkFull, link: refusal.Link, amount: tables.RoutedLoad(flow, link)}
	if !r.Routed {
		hit.amount = p.net.Length(flow, link) * tables.FullLoad / flow.Period
	}
	return nil, hit
}

// unscheduled returns the booking of a tree with no windows.
func (p *Planner) unscheduled(tree []topo.LinkID, r Request) *tables.Booking {
	b := &tables.Booking{Queue: r.Queue, Routed: true, Hops: make([]tables.Hop, len(tree))}
	for i, id := range tree {
		feeds := func(in topo.LinkID) bool { return p.net.Links[in].To == p.net.Links[id].From }
		b.Hops[i] = tables.Hop{Link: id, Replica: r.Replica, Parent: int32(slices.IndexFunc(tree[:i], feeds))}
	}
	return b
}

func (p *Planner) explainOverdue(r Request, o obstacle) string {
	late, bound := &p.net.Flows[o.rival.Flow], "no latency bound"
	if o.amount != reserve.Unbounded {
		bound = "a latency bound of " + text.Duration(o.amount)
	}
	whose := "flow " + late.Spec.Name
	if o.rival.Flow == r.Flow {
		whose = "it"
	}
	message := fmt.Sprintf("%s would have %s, and its deadline is %s; most in the way is link %s", whose, bound, text.Duration(late.DeadlineNs), p.net.LinkName(o.link))
	if len(p.net.OpenQueues) == 1 {
		message += ", where scheduledPriorities leaves only the best-effort queue"
	}
	return message
}
