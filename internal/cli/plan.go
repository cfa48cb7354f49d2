package cli

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver"
)

type planOptions struct {
	planning
	format format
	stats  bool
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
		Args: func(_ *cobra.Command, args []string) error { return o.check(args) },
		RunE: action(o.run),
	}
	o.addFlags(cmd, "the plan in force, as JSON or YAML; only what is affected will change")
	o.format.addFlag(cmd)
	cmd.Flags().BoolVar(&o.stats, "stats", false, "print the solve time on standard error, as one line of JSON")
	return cmd
}

func (o *planOptions) run(cmd *cobra.Command, _ []string) error {
	request, err := o.request(cmd)
	if err != nil {
		return err
	}
	previous := request.Previous
	result, err := solver.Solve(cmd.Context(), request)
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
