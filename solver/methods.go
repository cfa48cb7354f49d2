package solver

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/ilp"
	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/model"
)

// The methods that work without an ILP solver.
const (
	// Window is the default method.
	Window = ladder.WindowMethod
	// Auto is Window and then, for what that leaves stopped, the joint ILP.
	Auto = "auto"
)

// ErrNoSolver means that the ILP solver is not installed.
var ErrNoSolver = milp.ErrNoSolver

// Methods returns the name of every planning method.
func Methods() []string {
	names := []string{Window, Auto}
	for _, m := range ilp.Methods() {
		names = append(names, m.Name)
	}
	return names
}

// FindSolver returns the name of an ILP solver, or ErrNoSolver. The choice is
// "highs", "cbc", or the path of one. "" leaves it to $TIMETABLE_SOLVER, and then
// takes the first that is installed.
func FindSolver(choice string) (string, error) {
	found, err := milp.Find(choice)
	if err != nil {
		return "", err
	}
	return found.Name, nil
}

// Validate returns everything that keeps the model from being planned.
func Validate(m *model.Model) model.Problems {
	problems := m.Validate()
	if n, known := &m.Network, Methods(); !slices.Contains(known, n.Method) {
		problems = append(problems, model.Problem{
			Kind: model.KindNetwork, Name: n.Name, Field: "spec.method",
			Message: fmt.Sprintf("method %s is unknown: give one of %s", text.Quote(n.Method), text.List(known, ", ", len(known))),
		})
	}
	return problems
}

// jointFor returns nil if window is to plan alone.
func jointFor(r Request) (*ladder.Joint, error) {
	n := &r.Model.Network
	if n.Method == Window {
		return nil, nil
	}
	// Saying so at the first plan is better than at the first fault.
	solver, err := milp.Find(r.Solver)
	if err != nil && n.Method == Auto && r.Solver == "" {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("method %s: %w", n.Method, err)
	}

	joint := &ladder.Joint{
		Engine: ilp.Engine{Solver: solver, Unpruned: r.Unpruned}, Method: ilp.Backstop(), Backstop: n.Method == Auto,
		Deadline: time.Now().Add(n.Limit()),
	}
	for _, m := range ilp.Methods() {
		if m.Name == n.Method {
			joint.Method = m
		}
	}
	return joint, nil
}

// ILP tells how an ILP method fared with all that it was first asked to place.
// Where it failed, window's answer stands.
type ILP struct {
	Solver  string  `json:"solver"`
	Outcome Outcome `json:"outcome"`
	// Message says more, unless the outcome is Solved.
	Message string `json:"message,omitempty"`
	// Variables and Constraints are the size of the first program stated in full.
	Variables   int `json:"variables"`
	Constraints int `json:"constraints"`
}

// Outcome is how an ILP method ended.
type Outcome string

const (
	// Solved means that it placed everything.
	Solved Outcome = "Solved"
	// NoSolution means that there is none with the hosts and routes that it may take.
	NoSolution Outcome = "NoSolution"
	// TimedOut means that the time limit came first.
	TimedOut Outcome = "TimedOut"
	// TooLarge means that the program was not worth stating.
	TooLarge Outcome = "TooLarge"
	// Failed means that the solver crashed, or gave a wrong answer.
	Failed Outcome = "Failed"
)

func reportOf(j *ladder.Joint) *ILP {
	if j == nil || !j.Tried {
		return nil
	}
	report := &ILP{Solver: j.Engine.Solver.Name, Outcome: Failed, Variables: j.Engine.Variables, Constraints: j.Engine.Constraints}
	switch err := j.Outcome; {
	case err == nil:
		report.Outcome = Solved
		return report
	case errors.Is(err, milp.ErrInfeasible):
		report.Outcome = NoSolution
	case errors.Is(err, milp.ErrTimedOut):
		report.Outcome = TimedOut
	case errors.Is(err, ilp.ErrTooLarge):
		report.Outcome = TooLarge
	}
	report.Message = j.Outcome.Error()
	return report
}
