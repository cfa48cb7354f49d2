// Package ladder takes one planning step: it keeps what the previous plan still
// has right, and answers the rest with the mildest strategy that works.
package ladder

import (
	"cmp"
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// strategy is a rung of the ladder.
type strategy interface {
	// choices lists the seats that an application may move to, best first.
	choices(s *step, m *mover) []choice
	// requests lists the ways to place a flow, from the one that changes least.
	requests(s *step, free window.Request) []window.Request
}

// strategies returns the rungs, in the order in which they are tried.
func strategies() []strategy { return []strategy{local{}, elastic{}, global{}, degraded{}} }

// gentle returns the rungs that touch nothing unaffected.
func gentle() []strategy { return []strategy{local{}, global{}} }

// anywhere reports whether the rungs let a flow take any route.
func anywhere(rungs []strategy) bool {
	return len(rungs) == 0 || slices.Contains(rungs, strategy(global{}))
}

// Plan returns the plan that follows previous, which may be nil. With nothing
// to improve it returns previous itself. joint is nil if window is the method.
func Plan(ctx context.Context, net *topo.Network, previous *plan.Plan, joint *Joint) (*plan.Plan, error) {
	origin := cmp.Or(previous, &plan.Plan{})
	p := newPlanning(ctx, net, previous, joint)
	s, trail := p.converge(origin)

	// An application that left and came back did not move, so its flows must not
	// change either. Start over with the old flows and the final placement. This
	// ends, because every move from there must lower placementLoss, or give an
	// application its period back.
	for roundTrip(origin, trail) && ctx.Err() == nil {
		restart := &plan.Plan{Applications: trail[len(trail)-1].Applications, Flows: origin.Flows}
		s, trail = p.converge(restart)
		trail = slices.Insert(trail, 0, restart)
	}
	return p.conclude(s, previous, trail[len(trail)-1])
}

// FirstStep is Plan without the steps that follow from the first. Planning
// again may improve on it.
func FirstStep(ctx context.Context, net *topo.Network, previous *plan.Plan, joint *Joint) (*plan.Plan, error) {
	p := newPlanning(ctx, net, previous, joint)
	s := p.step(previous, true)
	return p.conclude(s, previous, s.emit())
}

// planning is one call of Plan.
type planning struct {
	ctx     context.Context
	net     *topo.Network
	initial bool
	joint   *Joint
	victims victims
}

func newPlanning(ctx context.Context, net *topo.Network, previous *plan.Plan, joint *Joint) *planning {
	return &planning{ctx, net, previous == nil, joint, victims{map[string]plan.Strategy{}, map[string]bool{}}}
}

func (p *planning) conclude(s *step, previous, next *plan.Plan) (*plan.Plan, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	next.Ports, next.Shapers = s.ports()
	proved := p.joint != nil && p.joint.markImpossible(p.net, next)
	next = revise(p.net, previous, next, p.victims, p.credit())
	// A revision that only brings a proof is Global's too.
	if change := &next.Change; proved && next != previous && len(change.Applications)+len(change.Flows) == 0 {
		change.Strategy, change.Method = plan.Global, p.joint.Method.Name
	}
	return next, nil
}

func (p *planning) step(from *plan.Plan, first bool) *step {
	s := p.decide(from)
	s.givePeriodsBack()
	// A later step that moves nothing leaves the ILP method nothing new to find.
	if p.joint != nil && p.ctx.Err() == nil && (first || !unmoved(from, s.emit())) {
		s = p.replan(from, s)
	}
	s.noteVictims(p.victims)
	return s
}

// converge takes steps until one moves nothing, since a step can free what an
// earlier part of it lacked. That makes sure that planning again changes
// nothing. It ends, because each further step must lose less than the one
// before, or stretch less. It returns the last step, and every step's plan.
func (p *planning) converge(from *plan.Plan) (s *step, trail []*plan.Plan) {
	for settled := sameEntries; ; settled = unmoved {
		s = p.step(from, len(trail) == 0)
		next := s.emit()
		if trail = append(trail, next); s.flawless() || settled(from, next) || p.ctx.Err() != nil {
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

// attempt places all that is affected, with the rungs that applications may climb.
func (p *planning) attempt(previous *plan.Plan, rungs []strategy, displacing bool) *step {
	s := resume(p.ctx, p.net, previous)
	s.rungs, s.displacing = rungs, displacing
	s.placeApplications()
	s.reorderFlows()
	return s
}

// decide makes up to three attempts, and returns the one that loses least.
func (p *planning) decide(previous *plan.Plan) (best *step) {
	attempt := func(rungs []strategy, displacing bool) {
		s := p.attempt(previous, rungs, displacing)
		s.rescueFlows()
		if best == nil || s.loss().less(best.loss()) {
			best = s
		}
	}
	attempt(strategies(), false)

	// The search may have spent its effort on making room, where moving away
	// would have stopped nothing.
	if best.madeRoom && len(best.loss()) > 0 {
		attempt(gentle(), false)
	}
	// Hosts and routes were chosen as if every flow stayed. Others may be better
	// once the less critical flows can make way.
	if slices.ContainsFunc(best.open, best.outranked) && (len(best.movers) > 0 || slices.ContainsFunc(best.open, best.rebooked)) {
		attempt(strategies(), true)
	}
	return best
}
