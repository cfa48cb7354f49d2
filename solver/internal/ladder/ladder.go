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
// The board is of no further use after an error, or with an ILP method.
func Plan(ctx context.Context, board *Board, previous *plan.Plan, joint *Joint) (*plan.Plan, error) {
	origin := cmp.Or(previous, &plan.Plan{})
	p := newPlanning(ctx, board, previous, joint)
	trail := p.converge(origin)

	// An application that left and came back did not move, so its flows must not
	// change either. Start over with the old flows and the final placement. This
	// ends, because every move from there must lower placementLoss, or give an
	// application its period back.
	for roundTrip(origin, trail) && ctx.Err() == nil {
		restart := &plan.Plan{Applications: trail[len(trail)-1].Applications, Flows: origin.Flows}
		trail = slices.Insert(p.converge(restart), 0, restart)
	}
	return p.conclude(previous, trail[len(trail)-1])
}

// FirstStep is Plan without the steps that follow from the first. Planning
// again may improve on it.
func FirstStep(ctx context.Context, board *Board, previous *plan.Plan, joint *Joint) (*plan.Plan, error) {
	p := newPlanning(ctx, board, previous, joint)
	_, next := p.step(previous, true)
	return p.conclude(previous, next)
}

// planning is one call of Plan.
type planning struct {
	ctx     context.Context
	board   *Board
	initial bool
	joint   *Joint
	victims victims
	// touched lists the flows that any of its steps has.
	touched []topo.FlowID
}

func newPlanning(ctx context.Context, board *Board, previous *plan.Plan, joint *Joint) *planning {
	return &planning{ctx: ctx, board: board, initial: previous == nil, joint: joint, victims: victims{map[string]plan.Strategy{}, map[string]bool{}}}
}

func (p *planning) conclude(previous, next *plan.Plan) (*plan.Plan, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	next.Ports, next.Shapers = p.board.gateLists(), p.board.shapers()
	proved := p.joint != nil && p.joint.markImpossible(p.board, next)
	next = p.revise(previous, next)
	// A revision that only brings a proof is Global's too.
	if change := &next.Change; proved && next != previous && len(change.Applications)+len(change.Flows) == 0 {
		change.Strategy, change.Method = plan.Global, p.joint.Method.Name
	}
	return next, nil
}

func (p *planning) step(from *plan.Plan, first bool) (*step, *plan.Plan) {
	s := p.board.resume(p.ctx, from).decide()
	s.givePeriodsBack()
	// A later step that moves nothing leaves the ILP method nothing new to find.
	if p.joint != nil && p.ctx.Err() == nil && (first || !unmoved(from, s.emit(), s.touched())) {
		s = p.replan(from, s)
	}
	s.noteVictims(p.victims)

	next := s.emit()
	p.board, p.touched = s.Board, append(p.touched, s.touched()...)
	p.board.last, p.board.lastEntries = s, next.Flows
	return s, next
}

// converge takes steps until one moves nothing, since a step can free what an
// earlier part of it lacked. That makes sure that planning again changes
// nothing. It ends, because each further step must lose less than the one
// before, or stretch less. It returns every step's plan.
func (p *planning) converge(from *plan.Plan) (trail []*plan.Plan) {
	for settled := sameEntries; ; settled = unmoved {
		s, next := p.step(from, len(trail) == 0)
		if trail = append(trail, next); s.flawless() || settled(from, next, s.touched()) || p.ctx.Err() != nil {
			return trail
		}
		from = next
	}
}

// roundTrip reports whether an application ends up on the end system where it
// began, after being elsewhere or stopped.
func roundTrip(origin *plan.Plan, trail []*plan.Plan) bool {
	before, last := applicationsOf(origin), trail[len(trail)-1].Applications
	for i := 0; i < len(last) && len(trail) > 1; i++ {
		away := func(p *plan.Plan) bool { return p.Applications[i].EndSystem != last[i].EndSystem }
		if was := before.find(i, last[i].Name); was != nil && was.EndSystem == last[i].EndSystem && slices.ContainsFunc(trail, away) {
			return true
		}
	}
	return false
}

// attempt places all that is affected, with the rungs that applications may climb.
// It works on a fork of the step, which must only have resumed.
func (s *step) attempt(rungs []strategy, displacing bool) *step {
	s = s.fork()
	s.rungs, s.displacing = rungs, displacing
	s.placer.ShareAmong(len(s.open))
	s.placeApplications()
	s.ripUp()
	s.reorderFlows()
	return s
}

// decide makes up to three attempts, and returns the one that loses least.
func (s *step) decide() *step {
	start := s.tables.Mark()
	attempt := func(rungs []strategy, displacing bool) *step {
		x := s.attempt(rungs, displacing)
		x.rescueFlows()
		return x
	}
	best := attempt(strategies(), false)
	again := func(rungs []strategy, displacing bool) {
		least, outcome := best.loss(), s.tables.Since(start)
		s.tables.Rollback(start)
		if x := attempt(rungs, displacing); x.loss().less(least) {
			best = x
			return
		}
		s.tables.Rollback(start)
		s.tables.Redo(outcome)
	}

	// The search may have spent its effort on making room, where moving away
	// would have stopped nothing.
	if best.madeRoom && len(best.loss()) > 0 {
		again(gentle(), false)
	}
	// Hosts and routes were chosen as if every flow stayed. Others may be better
	// once the less critical flows can make way.
	if slices.ContainsFunc(best.open, best.outranked) && (len(best.movers) > 0 || slices.ContainsFunc(best.open, best.rebooked)) {
		again(strategies(), true)
	}
	return best
}
