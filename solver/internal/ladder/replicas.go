package ladder

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxRouteSets bounds the sets of disjoint routes tried for one count and queue.
const maxRouteSets = 4

// replication is the search for one flow's replicas.
type replication struct {
	*step
	free        window.Request
	rungs       []strategy
	wanted      int
	bottlenecks *route.Bottlenecks
	// oneRoute is set if every link is a bottleneck. Only a shortfall needs it.
	oneRoute bool
	// failure is why the first replica that failed did, with all links tried since.
	failure *tables.Stop
}

// replicate adds replicas to those kept, until there are as many as wanted.
func (s *step) replicate(free window.Request, kept *tables.Booking, rungs []strategy, wanted int) *tables.Booking {
	for _, t := range s.past[free.Flow].talkers {
		if !free.Routed && t.node == free.Source && !t.negotiable {
			free.Queue = t.queue
		}
	}
	r := &replication{step: s, free: free, rungs: rungs, wanted: wanted, bottlenecks: route.FindBottlenecks(s.net, free.Source, free.Listeners)}
	best := r.oneByOne(kept)
	if best.Count() >= wanted {
		return &tables.Booking{Queue: best.Queue, Routed: best.Routed, Hops: best.Hops}
	}
	if best == nil && (r.failure.Reason.Impossible() || !anywhere(rungs)) {
		return &tables.Booking{Stop: r.failure}
	}

	claim := r.bottlenecks.NewClaim()
	for _, id := range r.disjoint(nil, free.Listeners, 1, nil)[0] {
		claim.Add(id)
	}
	r.oneRoute = claim.Whole()
	most := r.routes(nil)
	if anywhere(rungs) && most > best.Count() {
		best = r.together(kept, best)
		if kept != nil && most > best.Count() && most > r.routes(best) && !r.spares() {
			best = r.together(nil, best)
		}
	}
	if best == nil {
		return &tables.Booking{Stop: r.failure}
	}
	return &tables.Booking{Queue: best.Queue, Routed: best.Routed, Hops: best.Hops, Short: r.shortfall(best, most)}
}

// spares reports whether the replicas that run must stay, even if they stand in
// the way of another: a fault on one must leave the others untouched.
func (r *replication) spares() bool {
	past := &r.past[r.free.Flow]
	survivors := r.intact(past.resumed, r.demand(r.free.Flow)).Count()
	fallback := r.free.Routed && r.net.Flows[r.free.Flow].Spec.Class == model.TT
	return survivors > 0 && (past.trapped || survivors < past.replicas || fallback)
}

func (r *replication) claim(b *tables.Booking) route.Claim {
	claim := r.bottlenecks.NewClaim()
	for _, hops := range b.Replicas() {
		stake(claim, hops)
	}
	return claim
}

// add places one more replica, and returns the booking with it, or why it failed.
func (r *replication) add(b *tables.Booking, request window.Request, rungs []strategy) (*tables.Booking, *tables.Stop) {
	defer r.tables.Rollback(r.tables.Mark())
	if b != nil {
		request.Queue = b.Queue
		r.tables.Book(request.Flow, b)
	}
	replica := r.placeFromTalker(request, rungs)
	if replica.Stop == nil {
		return b.With(replica), nil
	}
	if r.failure == nil || len(r.failure.Tried) == 0 {
		r.failure = new(*replica.Stop)
	} else {
		r.failure.Tried, r.failure.Rivals = slices.Concat(r.failure.Tried, replica.Stop.Tried), slices.Concat(r.failure.Rivals, replica.Stop.Rivals)
	}
	return b, replica.Stop
}

// missing lists the replicas that a booking lacks.
func (r *replication) missing(b *tables.Booking) (replicas []int) {
	for i := range r.net.Flows[r.free.Flow].Spec.Redundancy {
		if b.Replica(i) == nil {
			replicas = append(replicas, i)
		}
	}
	return replicas
}

// oneByOne places each missing replica clear of those before it. That keeps the
// most of their past, but the first may take a route that leaves no second.
func (r *replication) oneByOne(b *tables.Booking) *tables.Booking {
	for _, i := range r.missing(b) {
		claim := r.claim(b)
		if b.Count() >= r.wanted || b != nil && claim.Whole() {
			break
		}
		request := r.free
		request.Replica, request.Barred = i, claim.Bars
		b, _ = r.add(b, request, r.rungs)
	}
	return b
}

// disjoint returns count routes that are disjoint from one another and from
// those kept, or nil. A link costs more for each time that it has been blamed.
func (r *replication) disjoint(kept *tables.Booking, listeners []topo.NodeID, count int, blamed map[topo.LinkID]int64) [][]topo.LinkID {
	claim := r.claim(kept)
	return r.bottlenecks.Disjoint(route.Request{Source: r.free.Source, Listeners: listeners, Cost: func(id topo.LinkID) int64 {
		if claim.Bars(id) {
			return route.Forbidden
		}
		return r.placer.Cost(r.free.Flow, id) + blamed[id]*2*r.net.Flows[r.free.Flow].DeadlineNs
	}}, count)
}

// routes returns how many of the wanted replicas the topology allows, with
// those kept where they are.
func (r *replication) routes(kept *tables.Booking) int {
	if r.oneRoute {
		return max(1, kept.Count())
	}
	count := r.wanted - kept.Count()
	for count > 0 && r.disjoint(kept, r.free.Listeners, count, nil) == nil {
		count--
	}
	return kept.Count() + count
}

// together routes the missing replicas all at once, and returns the booking if
// it has more of them than best.
func (r *replication) together(kept, best *tables.Booking) *tables.Booking {
	queues := []int{r.free.Queue}
	if kept == nil && r.free.Queue == topo.None {
		queues = r.net.Queues
	}
	for count := r.routes(kept); count > best.Count(); count-- {
		for _, queue := range queues {
			blamed := map[topo.LinkID]int64{}
			for try := 0; try < maxRouteSets && count > best.Count(); try++ {
				b, missing := kept, r.missing(kept)
				for i, tree := range r.disjoint(kept, r.free.Listeners, count-kept.Count(), blamed) {
					request := r.free
					request.Replica, request.Keep, request.Queue = missing[i], tree, queue
					var stop *tables.Stop
					if b, stop = r.add(b, request, nil); stop != nil {
						blamed[stop.Blamed]++
					}
				}
				if b.Count() > best.Count() {
					best = b
				}
			}
		}
	}
	return best
}

// shortfall says why a booking has too few replicas, or returns nil.
func (r *replication) shortfall(b *tables.Booking, most int) *tables.Stop {
	have := b.Count()
	if have >= r.wanted {
		return nil
	}
	say := func(reason plan.Reason, why string) *tables.Stop {
		return &tables.Stop{Reason: reason, Message: fmt.Sprintf("it has %d of %d replicas: %s", have, r.wanted, why)}
	}
	switch {
	case most > have && most > r.routes(b) && r.spares():
		return say(plan.ReplicaKept, "there is no further disjoint route, unless one that runs is moved")
	case most > have && r.failure != nil && len(r.failure.Tried) > 0:
		stop := say(plan.ReplicaNotFound, "for another, "+r.failure.Message)
		stop.Tried = r.failure.Tried
		return stop
	}
	for _, listener := range r.free.Listeners {
		if most <= have && (r.oneRoute || r.disjoint(nil, []topo.NodeID{listener}, have+1, nil) == nil) {
			return say(plan.TooFewRoutes, fmt.Sprintf("the working links give only %s from %s to %s",
				text.Count(most, "disjoint route"), r.net.Nodes[r.free.Source].Name, r.net.Nodes[listener].Name))
		}
	}
	return say(plan.ReplicaNotFound, "no further disjoint route to all listeners was found")
}
