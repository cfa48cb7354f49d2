// Package ladder takes one planning step: it keeps what the previous plan still
// has right, and answers the rest with the mildest strategy that works.
package ladder

import (
	"cmp"
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// strategy is a rung of the ladder.
type strategy interface {
	// hosts lists the end systems that an application may move to, best first.
	hosts(s *step, m *mover) []topo.NodeID
	// requests lists the ways to place a flow, from the one that changes least.
	requests(s *step, free window.Request) []window.Request
}

// strategies returns the rungs, in the order in which they are tried.
func strategies() []strategy { return []strategy{local{}, global{}} }

// Method finds windows for a flow among those in the tables.
type Method interface {
	Place(window.Request) *tables.Booking
}

// NewMethod makes a Method that works on the given tables.
type NewMethod func(*topo.Network, *tables.Tables) Method

// Plan returns the plan that follows previous, which may be nil. With nothing
// to improve it returns previous itself.
func Plan(ctx context.Context, net *topo.Network, previous *plan.Plan, method NewMethod) (*plan.Plan, error) {
	origin := cmp.Or(previous, &plan.Plan{})
	s, trail := converge(ctx, net, origin, method)

	// An application that left and came back did not move, so its flows must not
	// change either. Start over with the old flows and the final placement.
	// This ends, because every move from there must lower placementLoss.
	for roundTrip(origin, trail) && ctx.Err() == nil {
		restart := &plan.Plan{Applications: trail[len(trail)-1].Applications, Flows: origin.Flows}
		s, trail = converge(ctx, net, restart, method)
		trail = slices.Insert(trail, 0, restart)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	next := trail[len(trail)-1]
	next.Ports = s.ports()
	return revise(net, previous, next), nil
}

// converge takes steps until one moves nothing, since a step can free what an
// earlier part of it lacked. That makes sure that planning again changes
// nothing. It ends, because each further step must lose less than the one
// before. It returns the last step, and every step's plan.
func converge(ctx context.Context, net *topo.Network, from *plan.Plan, method NewMethod) (s *step, trail []*plan.Plan) {
	for settled := sameEntries; ; settled = unmoved {
		s = decide(ctx, net, from, method)
		next := s.emit()
		if trail = append(trail, next); next.Complete() || settled(from, next) || ctx.Err() != nil {
			return s, trail
		}
		from = next
	}
}

// roundTrip reports whether an application ends up on the end system where it
// began, after being elsewhere or stopped.
func roundTrip(origin *plan.Plan, trail []*plan.Plan) bool {
	before := applicationsByName(origin)
	for i, end := range trail[len(trail)-1].Applications {
		away := func(p *plan.Plan) bool { return p.Applications[i].EndSystem != end.EndSystem }
		if was := before[end.Name]; was != nil && was.EndSystem == end.EndSystem && slices.ContainsFunc(trail, away) {
			return true
		}
	}
	return false
}

func decide(ctx context.Context, net *topo.Network, previous *plan.Plan, method NewMethod) *step {
	attempt := func(yieldBelow int) *step {
		s := resume(ctx, net, previous, method, yieldBelow)
		s.placeApplications()
		s.reorderFlows()
		return s
	}
	s := attempt(noYield)
	// A new application has no claim to its core yet, so it gives way to a more
	// critical one that found none.
	if criticality, outranks := s.outranksNewcomer(); outranks {
		if other := attempt(criticality); other.loss().less(s.loss()) {
			return other
		}
	}
	return s
}
