package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver"
)

type surviveOptions struct {
	planning
	format      format
	faults      int
	criticality int
}

func surviveCommand() *cobra.Command {
	o := &surviveOptions{}
	cmd := &cobra.Command{
		Use:   "survive -f FILE|DIR|- ...",
		Short: "Tell what each fault would do, and name the single points of failure",
		Long: `survive plans the network, and then plans for the loss of each core, end system,
link and switch. It exits 3 if anything at or above --criticality is or can be
stopped, or cut off from a destination.`,
		Example: `  ttctl survive -f examples/ladder
  ttctl survive -f examples/ladder --faults 2 --criticality 3 -o json`,
		Args: func(_ *cobra.Command, args []string) error {
			if o.faults != 1 && o.faults != 2 {
				return errors.New("--faults must be 1 or 2")
			}
			return o.check(args)
		},
		RunE: action(o.run),
	}
	o.addFlags(cmd, "the plan in force, as JSON or YAML; faults start from there")
	o.format.addFlag(cmd)
	cmd.Flags().IntVar(&o.faults, "faults", 1, "how many faults at once: 1, or 2 to add every pair")
	cmd.Flags().IntVar(&o.criticality, "criticality", 0, "the lowest criticality that must survive (default: everything)")
	return cmd
}

func (o *surviveOptions) run(cmd *cobra.Command, _ []string) error {
	request, err := o.request(cmd)
	if err != nil {
		return err
	}
	base, err := solver.Solve(cmd.Context(), request)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("criticality") {
		o.criticality = math.MinInt
	}

	// Each case leaves only garbage behind, so the default would collect without pause.
	defer debug.SetGCPercent(debug.SetGCPercent(400))

	bar := newProgressBar(cmd.ErrOrStderr(), o.faults == 2 || !slices.Contains([]string{solver.Window, solver.Auto}, request.Model.Network.Method))
	report, err := contingency.Survey(cmd.Context(), request.Model, base.Plan, contingency.Options{Pairs: o.faults == 2, Criticality: o.criticality, Solver: o.solver, Progress: bar.show})
	if bar.clear(); err != nil {
		return err
	}
	if err := write(cmd.OutOrStdout(), o.format, report, func() []byte { return survivalTable(report, o.criticality) }); err != nil {
		return err
	}
	if report.Fragile(o.criticality) {
		return errIncomplete
	}
	return nil
}

// survivalTable lists every single fault, and the pairs that lose something
// which neither of the two would alone. The verdict comes last.
func survivalTable(r *contingency.Report, criticality int) []byte {
	type thing struct{ kind, name string }
	alone := map[string]map[thing]bool{}
	var singles, pairs [][]string
	fatalPairs := 0
	for _, c := range r.Cases {
		row := []string{c.Name, string(c.Strategy), "", contingency.Describe(c.Losses)}
		if len(c.Losses) > 0 {
			row[2] = strconv.Itoa(c.Losses[0].Criticality)
		}
		if len(c.Faults) == 1 {
			singles, alone[c.Name] = append(singles, row), map[thing]bool{}
			for _, l := range c.Losses {
				alone[c.Name][thing{l.Kind, l.Name}] = true
			}
			continue
		}
		first, second := alone[c.Faults[0].String()], alone[c.Faults[1].String()]
		if slices.ContainsFunc(c.Losses, func(l contingency.Loss) bool { return !first[thing{l.Kind, l.Name}] && !second[thing{l.Kind, l.Name}] }) {
			pairs = append(pairs, row)
		}
		if contingency.Reaches(c.Losses, criticality) {
			fatalPairs++
		}
	}

	var out bytes.Buffer
	section(&out, "FAULT\tSTRATEGY\tCRITICALITY\tWOULD STOP", singles)
	section(&out, "WORSE TOGETHER\tSTRATEGY\tCRITICALITY\tWOULD STOP", pairs)

	examined, scope := text.Count(len(singles), "single fault"), ""
	if len(r.Cases) > len(singles) {
		examined += " and " + text.Count(len(r.Cases)-len(singles), "pair")
	}
	if criticality != math.MinInt {
		scope = fmt.Sprintf(" at criticality %d or above", criticality)
	}
	n := r.Strategies
	fmt.Fprintf(&out, "%s, revision %d, %s: %d affect nothing, %d Local, %d Elastic, %d Global, %d Degraded.\n",
		r.Network, r.Revision, examined, n.None, n.Local, n.Elastic, n.Global, n.Degraded)
	if len(r.Lost) > 0 {
		fmt.Fprintf(&out, "Before any of them: %s.\n", text.Printable(contingency.Describe(r.Lost)))
	}
	if len(r.Cases) > len(singles) {
		fmt.Fprintf(&out, "Pairs that stop something%s: %d.\n", scope, fatalPairs)
	}
	fmt.Fprintf(&out, "Single points of failure%s: %s.\n", scope, cmp.Or(text.List(r.SinglePointsOfFailure, ", ", 40), "none"))
	return out.Bytes()
}
