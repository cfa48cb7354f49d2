package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/bench"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver"
)

// maxCases bounds the seeds at one point.
const maxCases = 10_000

type benchOptions struct {
	bench.Study
	experiments []string
	folder      string
	jobs        int
	format      format
}

func benchCommand() *cobra.Command {
	o := &benchOptions{}
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Repeat the experiments of Li et al. with every method",
		Long: `bench runs the experiments of Li et al. (2022) on the Orion workload, with every
method on the same seeds. It writes CSV, JSON and SVG plots into a folder. With
the defaults it takes many hours. Interrupt it at any time: the same command, or one
with more cases, goes on from where it was.`,
		Example: `  ttctl bench --cases 100
  ttctl bench --experiments repair --methods window,sca-ilp --flows 200 --time-limit 5s`,
		Args: cobra.MatchAll(cobra.NoArgs, func(*cobra.Command, []string) error { return o.check() }),
		RunE: action(o.run),
	}
	for _, e := range bench.Experiments() {
		o.experiments = append(o.experiments, string(e))
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.experiments, "experiments", o.experiments, "which experiments")
	flags.StringSliceVar(&o.Methods, "methods", bench.Methods(), "which methods")
	flags.StringSliceVar(&o.Periods, "periods", []string{"harmonic", "mixed"}, "which sets of periods; depth takes the first")
	flags.IntSliceVar(&o.Flows, "flows", []int{100, 200, 300}, "the loads, as numbers of flows")
	flags.IntVar(&o.DepthFlows, "depth-flows", 200, "the load for depth")
	flags.IntVar(&o.Cases, "cases", 20, "how many seeds at each point")
	flags.StringVar(&o.Forwarding, "forwarding", "TTE", "Qbv or TTE")
	flags.DurationVar(&o.TimeLimit, "time-limit", time.Minute, "the limit for an ILP method to answer one fault")
	flags.StringVar(&o.folder, "out", "bench-results", "the `folder` for the results")
	flags.IntVar(&o.jobs, "jobs", 1, "how many cases at once; more than one may lengthen their times")
	addSolverFlag(cmd, &o.Program)
	o.format.addFlag(cmd)
	return cmd
}

// choose returns the values of a list flag, each once.
func choose[T ~string](flag string, values []string, known ...T) (chosen []T, err error) {
	for _, value := range values {
		name := T(strings.ToLower(strings.TrimSpace(value)))
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("--%s: %s is unknown: choose among %v", flag, text.Quote(value), known)
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("--%s is empty: choose among %v", flag, known)
	}
	return chosen, nil
}

func (o *benchOptions) check() error {
	var problems [4]error
	o.Experiments, problems[0] = choose("experiments", o.experiments, bench.Experiments()...)
	o.Methods, problems[1] = choose("methods", o.Methods, bench.Methods()...)
	o.Periods, problems[2] = choose("periods", o.Periods, "harmonic", "mixed")
	o.Forwarding, problems[3] = forwarding(o.Forwarding)
	o.Flows = slices.Compact(slices.Sorted(slices.Values(o.Flows)))
	switch {
	case len(o.Flows) == 0 || min(o.Flows[0], o.DepthFlows) < 1 || max(slices.Max(o.Flows), o.DepthFlows) > maxLoad:
		return fmt.Errorf("--flows and --depth-flows must be 1 to %d", maxLoad)
	case o.Cases < 1 || o.Cases > maxCases:
		return fmt.Errorf("--cases must be 1 to %d", maxCases)
	case o.jobs < 1:
		return errors.New("--jobs must be 1 or more")
	case o.TimeLimit <= 0:
		return errTimeLimit
	}
	return errors.Join(problems[:]...)
}

// maxLoad is several times what Orion can carry.
const maxLoad = 2000

func (o *benchOptions) run(cmd *cobra.Command, _ []string) (err error) {
	if o.NeedsSolver() {
		if o.Solver, err = solver.FindSolver(o.Program); err != nil {
			return fmt.Errorf("%w; or give --experiments repair,depth --methods window", err)
		}
	}
	journal, err := bench.OpenJournal(o.folder)
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	bar := newProgressBar(cmd.ErrOrStderr(), true)
	ended := o.Run(cmd.Context(), journal, o.jobs, bar.show)
	bar.clear()
	if errors.Is(ended, context.Canceled) {
		ended = errors.New("interrupted: the same command goes on from here")
	}

	// What has been done so far is worth having, however the study ended.
	report := o.Report(journal)
	return cmp.Or(journal.Close(), report.Save(o.folder), write(cmd.OutOrStdout(), o.format, report, func() []byte { return benchTable(report, o.folder) }), ended)
}

func benchTable(r *bench.Report, folder string) []byte {
	var repairs, sizes, depths [][]string
	count, whole := strconv.Itoa, func(f float64) string { return fmt.Sprintf("%.0f", f) }
	for _, s := range r.Of(bench.Repair) {
		median := text.Duration(roundTo2Digits(time.Duration(s.MedianMicros) * time.Microsecond))
		if s.AtLeast {
			median = "> " + median
		} else if s.NoFirstPlan == s.Cases {
			median = ""
		}
		repairs = append(repairs, []string{s.Periods, count(s.Flows), s.Method, fmt.Sprintf("%d/%d", s.Repaired, s.Cases), count(s.NoSolution), count(s.TimedOut), count(s.NoFirstPlan), median})
	}
	for _, s := range r.Of(bench.Pruning) {
		sizes = append(sizes, []string{s.Periods, count(s.Flows), fmt.Sprintf("%.1f", s.Replanned), whole(s.UnprunedVariables), whole(s.Variables), whole(s.UnprunedConstraints), whole(s.Constraints)})
	}
	for _, s := range r.Of(bench.Depth) {
		depths = append(depths, []string{s.Method, count(s.Cases), fmt.Sprintf("%.1f", s.Depth), count(s.LeastDepth), count(s.NoCore), count(s.NoSolution), count(s.TimedOut), fmt.Sprintf("%.1f", s.Survived)})
	}

	var out bytes.Buffer
	section(&out, "PERIODS\tFLOWS\tMETHOD\tREPAIRED\tNO SOLUTION\tTIMED OUT\tNO FIRST PLAN\tMEDIAN", repairs)
	section(&out, "PERIODS\tFLOWS\tREPLANNED\tVARIABLES\tPRUNED\tCONSTRAINTS\tPRUNED", sizes)
	section(&out, "METHOD\tCASES\tMEAN DEPTH\tLEAST\tNO CORE\tNO SOLUTION\tTIMED OUT\tFAULTS SURVIVED", depths)
	fmt.Fprintf(&out, "%s under %s", text.Count(len(r.Cases), "case"), r.Study.Forwarding)
	if r.Study.Solver != "" {
		fmt.Fprintf(&out, ", with %s and a limit of %s", r.Study.Solver, text.Duration(r.Study.TimeLimit))
	}
	fmt.Fprintf(&out, ". CSV, JSON and plots are in %s.\n", text.Printable(folder))
	return out.Bytes()
}

func roundTo2Digits(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d/unit >= 100 {
		unit *= 10
	}
	return d.Round(unit)
}
