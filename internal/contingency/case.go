package contingency

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// None stands in for the strategy of a fault that affects nothing.
const None plan.Strategy = "None"

// Case is what would come of one or two further faults.
type Case struct {
	// Name says in words what fails.
	Name     string        `json:"name"`
	Faults   []Fault       `json:"faults"`
	Strategy plan.Strategy `json:"strategy"`
	// Losses holds what runs now and would not then, most critical first.
	Losses []Loss `json:"losses"`
}

// Loss is an application or a flow that is stopped, or a flow that does not
// reach some of its destinations.
type Loss struct {
	// Kind is "application" or "flow".
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	Criticality int    `json:"criticality"`
	// Reason is set if it is stopped, and Unserved if it is not.
	Reason   plan.Reason `json:"reason,omitempty"`
	Unserved []string    `json:"unserved,omitempty"`
}

// Describe says in one line what is lost.
func Describe(losses []Loss) string {
	var t describe.Tally
	for _, l := range losses {
		switch {
		case l.Kind == "application":
			t.StoppedApplications = append(t.StoppedApplications, l.Name)
		case l.Reason != "":
			t.StoppedFlows = append(t.StoppedFlows, l.Name)
		default:
			t.Partial = append(t.Partial, l.Name)
		}
	}
	return t.Stops()
}

// Reaches reports whether any of the losses is at or above a criticality.
func Reaches(losses []Loss, criticality int) bool {
	return len(losses) > 0 && losses[0].Criticality >= criticality
}

// worseFirst orders cases that lose something.
func worseFirst(a, b Case) int {
	return cmp.Or(cmp.Compare(b.Losses[0].Criticality, a.Losses[0].Criticality), cmp.Compare(len(b.Losses), len(a.Losses)), cmp.Compare(a.Name, b.Name))
}

// baseline is a model and its plan, from which further faults start.
type baseline struct {
	model         *model.Model
	plan          *plan.Plan
	criticalities criticalities
	solver        string
}

// answer plans further faults just as the operator would.
func (b *baseline) answer(ctx context.Context, cache *solver.Cache, faults ...Fault) (Case, *plan.Plan, error) {
	m, names := *b.model, make([]string, len(faults))
	m.Faults = slices.Clone(m.Faults)
	// A fault's first answer never waits for the backstop.
	if m.Network.Method == solver.Auto {
		m.Network.Method = solver.Window
	}
	for i, f := range faults {
		m.Faults, names[i] = append(m.Faults, f.model()), f.String()
	}
	c := Case{Name: strings.Join(names, " and "), Faults: faults, Strategy: None}
	result, err := solver.Solve(ctx, solver.Request{Model: &m, Previous: b.plan, Solver: b.solver, Cache: cache})
	if err != nil {
		return c, nil, fmt.Errorf("planning for the loss of %s: %w", c.Name, err)
	}
	if next := result.Plan; next != b.plan && len(next.Change.Applications)+len(next.Change.Flows) > 0 {
		c.Strategy = next.Change.Strategy
	}
	c.Losses = b.losses(result.Plan, b.plan)
	return c, result.Plan, nil
}

// losses returns what a plan does not run, less what an earlier one for the same
// objects did not. That may be nil.
func (b *baseline) losses(p, before *plan.Plan) []Loss {
	losses := []Loss{}
	for i, a := range p.Applications {
		if a.State == plan.Stopped && (before == nil || before.Applications[i].State != plan.Stopped) {
			losses = append(losses, Loss{Kind: "application", Name: a.Name, Criticality: b.criticalities.applications[a.Name], Reason: a.Reason})
		}
	}
	for i := range p.Flows {
		f, was := &p.Flows[i], &plan.Flow{}
		if before != nil {
			was = &before.Flows[i]
		}
		l := Loss{Kind: "flow", Name: f.Name, Criticality: b.criticalities.flows[f.Name]}
		if f.State == plan.Stopped {
			l.Reason = f.Reason
		} else {
			l.Unserved = slices.DeleteFunc(slices.Clone(f.Unserved), func(d string) bool { return slices.Contains(was.Unserved, d) })
		}
		if was.State != plan.Stopped && (l.Reason != "" || len(l.Unserved) > 0) {
			losses = append(losses, l)
		}
	}
	slices.SortStableFunc(losses, func(a, b Loss) int { return cmp.Compare(b.Criticality, a.Criticality) })
	return losses
}
