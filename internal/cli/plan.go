package cli

import (
	"encoding/json"
	"fmt"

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
	SolveMicros int64       `json:"solveMicros"`
	ILP         *solver.ILP `json:"ilp,omitempty"`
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
		if err := json.NewEncoder(cmd.ErrOrStderr()).Encode(stats{result.SolveTime.Microseconds(), result.ILP}); err != nil {
			return err
		}
	} else if note := remark(request, result); note != "" {
		_, _ = fmt.Fprintln(cmd.ErrOrStderr(), note)
	}
	if result.Plan == previous {
		return o.format.print(cmd.OutOrStdout(), previous, nil, "unchanged")
	}
	changes := describe.Changes(previous, result.Plan)
	return o.format.print(cmd.OutOrStdout(), result.Plan, changes, describe.Summary(result.Plan, changes))
}

// remark tells what the plan does not show of how it came about, or returns "".
func remark(request solver.Request, result solver.Result) string {
	method := request.Model.Network.Method
	if method == solver.Auto && !result.Plan.Complete() {
		if _, err := solver.FindSolver(request.Solver); err != nil {
			return fmt.Sprintf("note: only window has run, because %v", err)
		}
	}
	switch ilp := result.ILP; {
	case ilp != nil && ilp.Outcome != solver.Solved && (method != solver.Auto || ilp.Outcome != solver.NoSolution):
		return "note: " + describe.Setback(method, ilp)
	case method == solver.Auto && result.Plan != request.Previous && result.Plan.Change.Method != solver.Window:
		return "note: the joint ILP improved on window. The operator publishes window's plan first, and may then be unable to: it moves nothing that runs"
	}
	return ""
}
