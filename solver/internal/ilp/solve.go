package ilp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
)

// maxTrusted is the longest horizon, in ticks, at which a solver's word that there
// is no solution counts as a proof. Beyond it, a tick is near its tolerance.
const maxTrusted = 1 << 27

// ErrImpossible is milp.ErrInfeasible, where that proves that no method could succeed.
var ErrImpossible = fmt.Errorf("%w", milp.ErrInfeasible)

// Engine runs methods on one solver.
type Engine struct {
	Solver *milp.Solver
	// Unpruned leaves out the pruning rules, which changes only the program's size.
	Unpruned bool
	// Variables and Constraints are the size of the first whole program that it stated.
	Variables, Constraints int
}

// Solve has the problem admit an answer. If there is none, it returns ErrImpossible,
// ErrTooLarge, or an error of milp.Solver.Solve.
func (e *Engine) Solve(ctx context.Context, method Method, problem *Problem, deadline time.Time) error {
	if problem.work() > maxWork {
		return ErrTooLarge
	}
	f := form{compatible: method.compatible}
	if !e.Unpruned {
		f.rules = pruningRules()
	}
	if !method.Exact() {
		choosing, cancel := context.WithDeadline(ctx, deadline)
		defer cancel()
		c := newChoices(choosing, problem)
		if chosen := method.choose(c); choosing.Err() != nil {
			return cmp.Or(ctx.Err(), milp.ErrTimedOut)
		} else if !chosen {
			return milp.ErrInfeasible
		}
		problem, f.routes = c.narrowed(), c.routes
		problem.Flows = c.keepable()
	}
	solve := e.refine
	if method.sketched {
		solve = e.sketch
	}

	p, err := solve(ctx, problem, f, deadline)
	if f.keeping = keepMost; errors.Is(err, milp.ErrInfeasible) && problem.pinned() {
		p, err = e.refine(ctx, problem, f, deadline)
	}
	if errors.Is(err, milp.ErrInfeasible) && method.Exact() {
		return e.prove(ctx, p, deadline)
	}
	return err
}

// refine solves a program until its answer is admitted, adding rows against each
// that is not. It returns the last program.
func (e *Engine) refine(ctx context.Context, problem *Problem, f form, deadline time.Time) (*program, error) {
	for {
		p, s, err := e.runWithinCapacity(ctx, problem, &f, deadline)
		if err != nil {
			return p, err
		}
		ok, full := problem.Admit(p.answer(s))
		switch crowds := p.newCrowds(s, full); {
		case ok:
			return p, nil
		case len(crowds) > 0:
			f.crowds = append(f.crowds, crowds...)
		case !f.padded:
			f.padded = true
		default:
			return p, fmt.Errorf("the answer of %s breaks a timing rule", e.Solver.Name)
		}
	}
}

// runWithinCapacity runs a program until its solution overloads no core, and notes
// in f those that did.
func (e *Engine) runWithinCapacity(ctx context.Context, problem *Problem, f *form, deadline time.Time) (*program, *milp.Solution, error) {
	for {
		p, s, err := e.run(ctx, problem, *f, deadline)
		if err != nil {
			return p, s, err
		}
		overloads := problem.overloaded(p.seatsOf(s))
		if len(overloads) == 0 {
			return p, s, nil
		}
		f.overloads = append(f.overloads, overloads...)
	}
}

func (e *Engine) run(ctx context.Context, problem *Problem, f form, deadline time.Time) (*program, *milp.Solution, error) {
	p, err := newProgram(ctx, problem, f)
	if err != nil {
		return nil, nil, err
	}
	if e.Variables == 0 && f.details == nil {
		e.Variables, e.Constraints = p.m.Size()
	}
	s, err := e.Solver.Solve(ctx, &p.m, deadline)
	return p, s, err
}

// prove finds out whether a program's lack of a solution is the problem's too.
func (e *Engine) prove(ctx context.Context, p *program, deadline time.Time) error {
	if p.horizon > maxTrusted {
		return milp.ErrInfeasible
	}
	if !p.restricted && !p.padded {
		return ErrImpossible
	}
	// The hops that had rows are often enough, and far quicker than all.
	f := form{rules: p.rules, keeping: keepNone, relaxed: true, overloads: p.overloads, details: p.details}
	_, _, err := e.run(ctx, p.Problem, f, deadline)
	if err == nil && f.details != nil {
		f.details = nil
		_, _, err = e.run(ctx, p.Problem, f, deadline)
	}
	if errors.Is(err, milp.ErrInfeasible) {
		return ErrImpossible
	}
	return milp.ErrInfeasible
}
