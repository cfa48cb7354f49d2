package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/exchange/tsnkit"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

type exportOptions struct {
	planning
	tsnkit.Options
	plan, out string
}

func exportCommand() *cobra.Command {
	o := &exportOptions{}
	cmd := &cobra.Command{
		Use:   "tsnkit -f FILE|DIR|- ... --out DIR/|PREFIX",
		Short: "Write the tables that tsnkit's simulator replays",
		Example: `  ttctl export tsnkit -f network.yaml --out replay/
  ttctl export tsnkit -f network.yaml --plan plan.json --out replay/first`,
		Args: o.check,
		RunE: action(o.run),
	}
	o.addFlags(cmd, "the plan in force, as JSON or YAML; only what is affected will change")
	flags := cmd.Flags()
	flags.StringVar(&o.plan, "plan", "", "verify and export this plan, instead of planning")
	flags.StringVarP(&o.out, "out", "o", "", "a folder, which exists or ends in /, or the start of the files' paths")
	flags.BoolVar(&o.Partial, "partial", false, "leave out the flows that the simulator cannot replay, instead of failing")
	flags.BoolVar(&o.Renumber, "renumber", false, "allot new ids, even to what was imported from tsnkit")
	return group(&cobra.Command{Use: "export", Short: "Write a plan in another tool's format"}, cmd)
}

func (o *exportOptions) check(cmd *cobra.Command, args []string) error {
	switch {
	case o.out == "" || o.out == "-":
		return errors.New("name a folder or a prefix for the files with --out")
	case o.plan != "" && slices.ContainsFunc([]string{"method", "time-limit", "solver"}, cmd.Flags().Changed):
		return errors.New("--plan is exported as it is: leave out --method, --time-limit and --solver")
	case o.plan != "":
		return o.input.check(args, o.plan)
	}
	return o.planning.check(args)
}

func (o *exportOptions) run(cmd *cobra.Command, _ []string) error {
	m, p, err := o.planned(cmd)
	if err != nil {
		return err
	}
	schedule, err := tsnkit.Export(m, p, o.Options)
	if err != nil {
		return err
	}
	prefix := strings.TrimSuffix(o.out, "-") + "-"
	if info, err := os.Stat(o.out); err == nil && info.IsDir() || os.IsPathSeparator(o.out[len(o.out)-1]) {
		prefix = filepath.Join(o.out, m.Network.Name+"-")
	}
	paths, err := schedule.Write(prefix)
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	printNotes(cmd, &schedule.Notes)
	if _, err := fmt.Fprintln(cmd.OutOrStdout(), strings.Join(paths, "\n")); err != nil {
		return err
	}
	return verdict(p)
}

func (o *exportOptions) planned(cmd *cobra.Command) (*model.Model, *plan.Plan, error) {
	if o.plan != "" {
		return o.verified(cmd, o.plan)
	}
	request, err := o.request(cmd)
	if err != nil {
		return nil, nil, err
	}
	result, err := solver.Solve(cmd.Context(), request)
	return request.Model, result.Plan, err
}
