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

	// Cache, if set, makes a step that differs from the last only in its faults cost
	// in proportion to what they touch. It never changes the answer.
	Cache *Cache
}

// Result is the outcome of one planning step.
type Result struct {
	// Plan has passed the verifier. With nothing to improve it is the request's
	// Previous itself. Otherwise what has not changed may share memory with that.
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
	if err := r.Cache.admit(r); err != nil {
		return Result{}, err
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

type planner func(context.Context, *ladder.Board, *plan.Plan, *ladder.Joint) (*plan.Plan, error)

func solveWith(ctx context.Context, r Request, planner planner, joint *ladder.Joint) (Result, error) {
	if joint != nil {
		// Each planner starts afresh, against the one deadline.
		joint = new(*joint)
	}
	start := time.Now()
	board := r.Cache.take(r.Model)
	next, err := planner(ctx, board, r.Previous, joint)
	if err != nil {
		return Result{}, err
	}
	if r.Cache != nil && joint == nil {
		board.Settle()
	}
	took := time.Since(start)

	if err := r.Cache.check(r.Model, next, r.Previous); err != nil {
		return Result{}, fmt.Errorf("the verifier refused the planner's answer, which is a bug in Timetable:\n%w", err)
	}
	if joint == nil {
		r.Cache.keep(r, board, next)
	}
	return Result{Plan: next, SolveTime: took, ILP: reportOf(joint)}, nil
}
