// Package ladder takes one planning step: it keeps what the previous plan still
// has right, and answers the rest with the mildest strategy that works.
package ladder

import (
	"context"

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
	from := previous
	if from == nil {
		from = &plan.Plan{}
	}
	s := decide(ctx, net, from, method)
	next := s.emit()

	// A step can free what an earlier part of it lacked. Going on until a step
	// moves nothing makes sure that planning again changes nothing. This ends,
	// since each further step must lose less than the one before.
	for more := !next.Complete() && !sameEntries(from, next); more && ctx.Err() == nil; {
		from, s = next, decide(ctx, net, next, method)
		next = s.emit()
		more = !next.Complete() && !unmoved(from, next)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	next.Ports = s.ports()
	return revise(net, previous, next), nil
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
