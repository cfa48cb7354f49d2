package bench

import (
	"context"
	"errors"
	"time"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Outcome is how a case ended or, for Depth, why it went no deeper.
type Outcome string

const (
	// Repaired means that everything runs, and that the method itself placed it.
	Repaired Outcome = "Repaired"
	// NoSolution means that the method found none, in its own time.
	NoSolution Outcome = "NoSolution"
	// TimedOut means that the time limit came first, or surely would have.
	TimedOut Outcome = "TimedOut"
	// NoCore means that no core had room, which is no fault of a method.
	NoCore Outcome = "NoCore"
	// NoFirstPlan means that not everything ran even before the fault.
	NoFirstPlan Outcome = "NoFirstPlan"
	// Counted is the end of a Pruning case.
	Counted Outcome = "Counted"
)

// Result is what one case showed.
type Result struct {
	Case
	Outcome Outcome `json:"outcome"`
	// SolveMicros and Replanned sum the time and the flows over the case's faults.
	SolveMicros int64 `json:"solveMicros"`
	Replanned   int   `json:"replanned"`
	// Depth counts the Global repairs in a row.
	Depth int `json:"depth"`
	// Survived counts the faults after which everything ran, by any strategy.
	Survived int `json:"survived"`

	Variables           int `json:"variables"`
	Constraints         int `json:"constraints"`
	UnprunedVariables   int `json:"unprunedVariables"`
	UnprunedConstraints int `json:"unprunedConstraints"`
}

// trial is a case under way.
type trial struct {
	Result
	ctx     context.Context
	program string
	input   *convert.Input
	plan    *plan.Plan
}

func run(ctx context.Context, c Case, program string) (Result, error) {
	w := workload.Workload{Topology: workload.Orion(), Forwarding: c.Forwarding, Flows: c.Flows, Periods: workload.NamedPeriods(c.Periods), Seed: c.Seed}
	t := &trial{Result: Result{Case: c, Outcome: NoFirstPlan}, ctx: ctx, program: program}
	var faults []convert.Fault
	if c.Experiment == Depth {
		t.input, faults = w.Input(), w.CoreFaults()
	} else {
		in, fault := w.CoreFault()
		t.input, faults = in, []convert.Fault{fault}
	}

	// Every method starts from the same plan.
	first, err := t.solve(solver.Window, time.Minute, false)
	if err != nil || !first.Plan.Complete() {
		return t.Result, err
	}
	t.plan, t.Outcome = first.Plan, Repaired
	for i := 0; i < len(faults) && t.Outcome == Repaired && err == nil; i++ {
		if t.input.Faults = faults[:i+1]; c.Experiment == Pruning {
			err = t.count()
		} else if err = t.repair(); t.Outcome == Repaired {
			t.Survived++
		}
	}
	return t.Result, err
}

func (t *trial) solve(method string, limit time.Duration, unpruned bool) (solver.Result, error) {
	m, problems := t.input.Plannable()
	if len(problems) > 0 {
		return solver.Result{}, problems
	}
	if m.Network.Method = method; method != solver.Window {
		m.Network.TimeLimit = &limit
	}
	result, err := solver.Solve(t.ctx, solver.Request{Model: m, Previous: t.plan, Solver: t.program, Unpruned: unpruned})
	if err == nil && result.ILP != nil && result.ILP.Outcome == solver.Failed {
		err = errors.New(result.ILP.Message)
	}
	return result, err
}

// repair answers the latest fault. Where an ILP method fails, window stands in
// for it, so a complete plan is not enough to count as a success.
func (t *trial) repair() error {
	result, err := t.solve(t.Method, t.TimeLimit, false)
	if err != nil {
		return err
	}
	t.SolveMicros += result.SolveTime.Microseconds()
	if result.Plan == t.plan {
		return nil
	}
	t.plan = result.Plan
	t.Replanned += len(t.plan.Change.Flows)

	outcome := solver.Solved
	if result.ILP != nil {
		if outcome = result.ILP.Outcome; t.Experiment == Repair {
			t.Variables, t.Constraints = result.ILP.Variables, result.ILP.Constraints
		}
	}
	for _, a := range t.plan.Applications {
		if a.Reason == plan.NoCore {
			t.Outcome = NoCore
			return nil
		}
	}
	switch {
	case outcome == solver.TimedOut || outcome == solver.TooLarge:
		t.Outcome = TimedOut
	case outcome != solver.Solved || !t.plan.Complete():
		t.Outcome = NoSolution
	case t.Experiment == Depth && t.plan.Change.Strategy == plan.Global:
		t.Depth++
	}
	return nil
}

// count has both programs stated, and leaves no time to solve them.
func (t *trial) count() error {
	pruned, err := t.solve(t.Method, time.Nanosecond, false)
	if err != nil {
		return err
	}
	whole, err := t.solve(t.Method, time.Nanosecond, true)
	if err != nil {
		return err
	}
	t.Outcome, t.Replanned = Counted, len(pruned.Plan.Change.Flows)
	switch {
	case pruned.ILP == nil || whole.ILP == nil:
	case whole.ILP.Outcome == solver.TooLarge:
		t.Outcome = TimedOut
	default:
		t.Variables, t.Constraints = pruned.ILP.Variables, pruned.ILP.Constraints
		t.UnprunedVariables, t.UnprunedConstraints = whole.ILP.Variables, whole.ILP.Constraints
	}
	return nil
}
