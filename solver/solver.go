// Package solver plans a time-triggered network: where applications run, which
// links each flow takes, and when each frame is sent. It knows nothing of
// Kubernetes. ttctl and the operator both call Solve.
package solver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

// Request is the input of one planning step.
type Request struct {
	Model *model.Model
	// Previous is the plan in force, or nil for the first plan.
	Previous *plan.Plan

	// Solver is the ILP solver, as FindSolver takes it. window needs none.
	Solver string
	// Unpruned states the ILP without the pruning rules, to measure what they save.
	Unpruned bool
}

// Result is the outcome of one planning step.
type Result struct {
	// Plan has passed the verifier. With nothing to improve it is the request's
	// Previous itself.
	Plan *plan.Plan
	// SolveTime leaves out validating the input and verifying the plan.
	SolveTime time.Duration
	// ILP is nil if no ILP method was called on.
	ILP *ILP
}

// Solve returns the next plan. It is a pure function of the request, which it
// does not change, unless an ILP method meets its time limit. Input that Validate
// refuses gives model.Problems, and an ILP method with no solver ErrNoSolver. What
// cannot be placed is no error: the plan says that it is stopped, and why.
func Solve(ctx context.Context, r Request) (Result, error) {
	if problems := Validate(r.Model); len(problems) > 0 {
		return Result{}, problems
	}
	if r.Previous != nil {
		if err := r.Previous.Validate(); err != nil {
			return Result{}, fmt.Errorf("previous plan: %w", err)
		}
		if r.Previous.Network != r.Model.Network.Name {
			return Result{}, fmt.Errorf("previous plan: network is %q, not %q", r.Previous.Network, r.Model.Network.Name)
		}
	}

	return solveOrStep(ctx, r, ladder.Plan)
}

func solveOrStep(ctx context.Context, r Request, whole planner) (Result, error) {
	joint, err := jointFor(r)
	if err != nil {
		return Result{}, err
	}
	result, err := solveWith(ctx, r, whole, joint)
	// Across a split network, an application can follow a peer that then returns.
	// Each step has a cause, but all together may disturb what has none. The first
	// alone is then the answer.
	if violations, _ := errors.AsType[verify.Violations](err); len(violations) > 0 && violations[0].Rule == verify.Stability {
		return solveWith(ctx, r, ladder.FirstStep, joint)
	}
	return result, err
}

type planner func(context.Context, *topo.Network, *plan.Plan, *ladder.Joint) (*plan.Plan, error)

func solveWith(ctx context.Context, r Request, planner planner, joint *ladder.Joint) (Result, error) {
	if joint != nil {
		// Each planner starts afresh, against the one deadline.
		joint = new(*joint)
	}
	start := time.Now()
	next, err := planner(ctx, topo.Compile(r.Model), r.Previous, joint)
	if err != nil {
		return Result{}, err
	}
	took := time.Since(start)

	if err := verify.Check(r.Model, next, r.Previous); err != nil {
		return Result{}, fmt.Errorf("the verifier refused the planner's answer, which is a bug in Timetable:\n%w", err)
	}
	return Result{Plan: next, SolveTime: took, ILP: reportOf(joint)}, nil
}
