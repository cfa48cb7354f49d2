package ladder

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Bounds on comparing sets of victims: all sets of up to allSubsets rivals, else
// maxSingles of one each, and in one step maxComparisons placements in all.
const (
	allSubsets     = 6
	maxSingles     = 24
	maxSparings    = 3
	maxComparisons = 3000
)

// maxSwept is the most flows among which all lesser ones are taken out at once.
const maxSwept = 1000

// outranked reports whether a flow is stopped for lack of room that a less
// critical flow may hold.
func (s *step) outranked(id topo.FlowID) bool {
	stop := s.tables.Booking(id).Stop
	return stop != nil && contested(stop.Reason) && s.net.Flows[id].Criticality > s.leastFlow
}

// displaced reports whether a flow has lost something that it could have kept.
func (s *step) displaced(id topo.FlowID) bool {
	return s.bumped[id] && !s.tables.Booking(id).Holds(s.intact(s.past[id].resumed, s.demand(id)))
}

// rescueFlows lets the stopped flows displace less critical ones, most critical
// first. A victim then has its own turn.
func (s *step) rescueFlows() {
	if !slices.ContainsFunc(s.open, s.outranked) {
		return
	}
	s.displacing = true
	for done := 0; done < len(s.open); done++ {
		// Victims are less urgent, so they join the list further on.
		if stop := s.tables.Booking(s.open[done]).Stop; stop != nil && contested(stop.Reason) {
			s.place(s.open[done], strategies())
		}
	}
}

// displacement is the search for the flows that make way for one.
type displacement struct {
	*step
	flow topo.FlowID
	// rivals are the less critical flows in its way, and held their bookings.
	rivals []topo.FlowID
	held   map[topo.FlowID]*tables.Booking
	// found is a booking that is known to work with some of them out. A new search
	// may miss it, since its routes depend on the load.
	found *tables.Booking

	best     map[topo.FlowID]*tables.Booking
	bestLoss loss
	compared [][]topo.FlowID
}

// displaceFor makes room for a stopped flow, if less critical flows can. It
// returns what they lose.
func (s *step) displaceFor(id topo.FlowID) loss {
	x := &displacement{step: s, flow: id, held: map[topo.FlowID]*tables.Booking{}}
	// A stopped flow of the same unmanaged talker holds its first window on every
	// port, so taking it out can leave less room.
	siblings := s.fixed[s.demand(id).source]
	if !x.findRivals(siblings) && (len(siblings) == 0 || !x.findRivals(nil)) {
		return nil
	}
	// Spare the most critical first, and among those the smallest.
	slices.SortFunc(x.rivals, func(a, b topo.FlowID) int { return cmp.Or(s.moreCritical(a, b), s.lighter(a, b)) })
	x.compare(x.leastVictims(x.rivals))
	x.compareOthers()
	if x.best == nil {
		return nil
	}

	changed := slices.Sorted(maps.Keys(x.best))
	for _, flow := range changed {
		s.tables.Book(flow, nil)
	}
	for _, flow := range changed {
		s.tables.Book(flow, x.best[flow])
	}
	victims := without(changed, []topo.FlowID{id})
	for _, victim := range victims {
		s.bumped[victim] = true
	}
	s.reopen(victims...)
	// Spare replicas displace nothing, so they come last.
	for _, flow := range slices.SortedFunc(slices.Values(changed), s.moreUrgent) {
		if x.runs(flow) && !s.waits(flow) {
			s.fit(flow, strategies(), s.net.Flows[flow].Spec.Redundancy)
		}
	}
	return s.lossOf(victims)
}

func (x *displacement) runs(id topo.FlowID) bool {
	b := x.tables.Booking(id)
	return b != nil && b.Stop == nil
}

// fits places the flow afresh, with one replica.
func (x *displacement) fits() bool {
	x.tables.Book(x.flow, nil)
	x.fit(x.flow, strategies(), 1)
	// The search for all of them tries further routes, and may find one that works.
	if all := x.net.Flows[x.flow].Spec.Redundancy; all > 1 && !x.runs(x.flow) {
		x.fit(x.flow, strategies(), all)
	}
	return x.runs(x.flow)
}

// findRivals clears each route that fails of less critical flows, but for those
// spared, and reports whether the flow then fits.
func (x *displacement) findRivals(spared []topo.FlowID) bool {
	defer x.tables.Rollback(x.tables.Mark())
	x.rivals = nil
	for {
		known, stop := len(x.rivals), x.tables.Booking(x.flow).Stop
		suspects, links := slices.Clone(stop.Rivals), slices.Clone(stop.Tried)
		// What delays a late flow may lie anywhere on its route.
		for _, late := range stop.Rivals {
			for _, hops := range x.tables.Booking(late).Replicas() {
				for _, h := range hops {
					links = append(links, h.Link)
				}
			}
		}
		for _, link := range links {
			suspects = x.tables.Port(link).AppendFlows(suspects)
		}
		x.takeOut(without(suspects, spared))
		// Load on other links may have steered it away from a route that works.
		if len(x.rivals) == known && !stop.Reason.Impossible() && len(x.net.Flows) <= maxSwept {
			x.takeOut(without(x.allFlows(), spared))
		}
		if len(x.rivals) == known {
			return false
		}
		if x.fits() {
			return true
		}
	}
}

// takeOut releases the suspects that are less critical, as rivals.
func (x *displacement) takeOut(suspects []topo.FlowID) {
	for _, id := range suspects {
		if b := x.tables.Booking(id); b.Count() > 0 && x.net.Flows[id].Criticality < x.net.Flows[x.flow].Criticality {
			x.rivals, x.held[id] = append(x.rivals, id), b
			x.tables.Book(id, nil)
		}
	}
}

// leastVictims takes all rivals out, and puts them back in the given order for
// as long as the flow still fits. It returns those left out.
func (x *displacement) leastVictims(order []topo.FlowID) (victims []topo.FlowID) {
	defer x.tables.Rollback(x.tables.Mark())
	for _, id := range order {
		x.tables.Book(id, nil)
	}
	x.fits()
	for _, id := range order {
		start := x.tables.Mark()
		if x.rebook(id, x.held[id], x.admissible) {
			continue
		}
		x.tables.Book(x.flow, nil)
		if x.tables.Book(id, x.held[id]); !x.fits() {
			x.tables.Rollback(start)
			victims = append(victims, id)
		}
	}
	x.found = x.tables.Booking(x.flow)
	return victims
}

// compareOthers looks for victims that lose less, since one that can be
// rerouted is better than a smaller one that cannot.
func (x *displacement) compareOthers() {
	before := x.placements
	defer func() { x.comparisons += x.placements - before }()
	worthwhile := func() bool {
		return (len(x.bestLoss) != 1 || len(x.rivals) <= allSubsets) && x.comparisons+x.placements-before < maxComparisons && x.ctx.Err() == nil
	}

	if len(x.rivals) <= allSubsets {
		for members := 1; members < 1<<len(x.rivals) && worthwhile(); members++ {
			var victims []topo.FlowID
			for i, id := range x.rivals {
				if members>>i&1 == 1 {
					victims = append(victims, id)
				}
			}
			x.compare(victims)
		}
		return
	}

	order := slices.Clone(x.rivals)
	for i := 0; i < maxSparings && worthwhile(); i++ {
		lost := func(id topo.FlowID) bool { return x.best[id] != nil && x.best[id].Stop != nil }
		order = slices.Concat(only(order, lost), only(order, not(lost)))
		x.compare(x.leastVictims(order))
	}
	for i := len(x.rivals) - 1; i >= max(0, len(x.rivals)-maxSingles) && worthwhile(); i-- {
		x.compare(x.rivals[i : i+1])
	}
}

// compare tries a set of victims, unless it has been tried.
func (x *displacement) compare(victims []topo.FlowID) {
	victims = slices.SortedFunc(slices.Values(victims), x.moreUrgent)
	if slices.ContainsFunc(x.compared, func(known []topo.FlowID) bool { return slices.Equal(known, victims) }) {
		return
	}
	x.compared = append(x.compared, victims)

	// Moving one that could stay may spare another from being stopped.
	if x.try(victims, true) && len(victims) > 1 {
		x.try(victims, false)
	}
}

// try takes some rivals out, places the flow, and finds them new places; with
// restore, their old ones first. It keeps the outcome if that is the best so
// far, and reports whether one of them was stopped.
func (x *displacement) try(victims []topo.FlowID, restore bool) (stops bool) {
	defer x.tables.Rollback(x.tables.Mark())
	for _, id := range victims {
		x.tables.Book(id, nil)
	}
	if !x.fits() {
		if x.tables.Book(x.flow, nil); x.found.Stop != nil || !x.rebook(x.flow, x.found, x.admissible) {
			return false
		}
		x.tables.Book(x.flow, x.found)
	}
	var moved []topo.FlowID
	for _, id := range victims {
		if restore && x.rebook(id, x.held[id], x.admissible) {
			x.tables.Book(id, x.held[id])
		} else {
			moved = append(moved, id)
		}
	}
	outcome := map[topo.FlowID]*tables.Booking{x.flow: x.tables.Booking(x.flow)}
	l := x.setback(x.flow, nil)
	for _, id := range moved {
		criticality := x.net.Flows[id].Criticality
		// One whose application has yet to move is placed when it has.
		if l = l.with(displaced.of(criticality)); !x.waits(id) {
			if x.fit(id, strategies(), 1); x.runs(id) {
				l = l.with(x.setback(id, x.held[id])...)
			} else {
				l, stops = l.with(stopped.of(criticality)), true
			}
		}
		outcome[id] = x.tables.Booking(id)
	}
	if x.best == nil || l.less(x.bestLoss) {
		x.best, x.bestLoss = outcome, l
	}
	return stops
}
