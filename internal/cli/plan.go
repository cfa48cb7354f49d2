package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

type planOptions struct {
	input
	format    format
	method    string
	timeLimit time.Duration
	stats     bool
}

// stats is the line that --stats prints.
type stats struct {
	SolveMicros int64 `json:"solveMicros"`
}

func planCommand() *cobra.Command {
	o := &planOptions{}
	cmd := &cobra.Command{
		Use:   "plan -f FILE|DIR|- ...",
		Short: "Plan a network, or replan it after a fault or an edit",
		Example: `  ttctl plan -f examples/ring -o json > plan.json
  ttctl plan -f examples/ring -f examples/ring/faults/link.yaml --previous plan.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if o.timeLimit <= 0 {
				return errors.New("--time-limit must be longer than zero")
			}
			return o.check(args)
		},
		RunE: action(o.run),
	}
	o.addFlags(cmd, "the plan in force, as JSON or YAML; only what is affected will change")
	o.format.addFlag(cmd)
	cmd.Flags().StringVar(&o.method, "method", "", "planning method, in place of spec.method")
	cmd.Flags().DurationVar(&o.timeLimit, "time-limit", time.Minute, "limit for the ILP methods; window counts steps instead, to stay reproducible")
	cmd.Flags().BoolVar(&o.stats, "stats", false, "print the solve time on standard error, as one line of JSON")
	return cmd
}

func (o *planOptions) run(cmd *cobra.Command, _ []string) error {
	set, err := o.load(cmd)
	if err != nil {
		return err
	}
	spec := &set.Input.Network.Spec
	spec.Method = cmp.Or(o.method, spec.Method)
	m, problems := set.Input.Plannable()
	if i := slices.IndexFunc(problems, func(p model.Problem) bool { return p.Field == "spec.method" }); i >= 0 && o.method != "" {
		return fmt.Errorf("--method: %s", problems[i].Message)
	}
	if err := set.Explain(problems); err != nil {
		return err
	}
	previous, err := o.previousPlan(cmd, m.Network.Name)
	if err != nil {
		return err
	}

	result, err := solver.Solve(cmd.Context(), solver.Request{Model: m, Previous: previous})
	if err != nil {
		return err
	}
	if o.stats {
		if err := json.NewEncoder(cmd.ErrOrStderr()).Encode(stats{result.SolveTime.Microseconds()}); err != nil {
			return err
		}
	}
	if result.Plan == previous {
		return o.format.print(cmd.OutOrStdout(), previous, nil, "unchanged")
	}
	changes := describe.Changes(previous, result.Plan)
	return o.format.print(cmd.OutOrStdout(), result.Plan, changes, describe.Summary(result.Plan, changes))
}
