package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

var errTimeLimit = errors.New("--time-limit must be longer than zero")

// planning holds the flags of every command that plans.
type planning struct {
	input
	method, solver string
	timeLimit      time.Duration
}

func (o *planning) addFlags(cmd *cobra.Command, previousUsage string) {
	o.input.addFlags(cmd, previousUsage)
	cmd.Flags().StringVar(&o.method, "method", "", "planning method, in place of spec.method: "+strings.Join(solver.Methods(), ", "))
	cmd.Flags().DurationVar(&o.timeLimit, "time-limit", time.Minute, "limit for the ILP methods, in place of spec.timeLimit; window counts steps instead")
	addSolverFlag(cmd, &o.solver)
}

func addSolverFlag(cmd *cobra.Command, choice *string) {
	cmd.Flags().StringVar(choice, "solver", "", "ILP solver: highs, cbc, or the path of one (default: $TIMETABLE_SOLVER, else the first installed)")
}

func (o *planning) check(args []string) error {
	if o.timeLimit <= 0 {
		return errTimeLimit
	}
	return o.input.check(args)
}

// request reads the manifests and the previous plan.
func (o *planning) request(cmd *cobra.Command) (r solver.Request, err error) {
	set, err := o.load(cmd)
	if err != nil {
		return r, err
	}
	spec := &set.Input.Network.Spec
	spec.Method = cmp.Or(o.method, spec.Method)
	m, problems := set.Input.Plannable()
	if i := slices.IndexFunc(problems, func(p model.Problem) bool { return p.Field == "spec.method" }); i >= 0 && o.method != "" {
		return r, fmt.Errorf("--method: %s", problems[i].Message)
	}
	if err := set.Explain(problems); err != nil {
		return r, err
	}
	if cmd.Flags().Changed("time-limit") {
		m.Network.TimeLimit = &o.timeLimit
	}
	previous, err := o.previousPlan(cmd, m.Network.Name)
	return solver.Request{Model: m, Previous: previous, Solver: o.solver}, err
}
