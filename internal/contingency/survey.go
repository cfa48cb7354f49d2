package contingency

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxCases bounds a survey, whose report is held in memory.
const maxCases = 250_000

// Report is what a network would survive. docs/ttctl.md describes its JSON form.
type Report struct {
	APIVersion string `json:"apiVersion"`
	Kind       string `json:"kind"`
	Network    string `json:"network"`
	// Revision is that of the plan from which every case starts.
	Revision int64 `json:"revision"`
	// Lost holds what that plan already fails to run.
	Lost       []Loss                  `json:"alreadyLost"`
	Strategies v1alpha1.StrategyCounts `json:"strategies"`
	// SinglePointsOfFailure names the single faults that lose something at or
	// above the criticality asked for, worst first.
	SinglePointsOfFailure []string `json:"singlePointsOfFailure"`
	// Cases has the single faults, riskiest first, and then the pairs.
	Cases []Case `json:"cases"`
}

// Options says what to survey.
type Options struct {
	// Pairs adds every two faults at once.
	Pairs bool
	// Criticality is the lowest that makes a fault a single point of failure.
	Criticality int
	// Solver is the ILP solver, if the method needs one.
	Solver string
	// Progress, if set, is called after each case, by one goroutine at a time.
	Progress func(done, total int)
}

// Survey plans every next fault, on all processors. p must be what solver.Solve
// returns for m.
func Survey(ctx context.Context, m *model.Model, p *plan.Plan, o Options) (*Report, error) {
	faults := NextFaults(m, p)
	total := len(faults)
	if o.Pairs {
		if total += total * (total - 1) / 2; total > maxCases {
			return nil, fmt.Errorf("the %d parts of network %q make %d cases, and the limit is %d: examine single faults instead", len(faults), p.Network, total, maxCases)
		}
	}
	cases := make([]Case, 0, total)
	for _, f := range faults {
		cases = append(cases, Case{Faults: []Fault{f}})
	}
	for i := 0; o.Pairs && i < len(faults); i++ {
		for _, second := range faults[i+1:] {
			cases = append(cases, Case{Faults: []Fault{faults[i], second}})
		}
	}

	b := &baseline{m, p, criticalitiesOf(m), o.Solver}
	if err := b.answerAll(ctx, cases, o.Progress); err != nil {
		return nil, err
	}
	r := &Report{APIVersion: plan.APIVersion, Kind: "Survivability", Network: p.Network, Revision: p.Revision, Lost: b.losses(p, nil), SinglePointsOfFailure: []string{}, Cases: cases}
	var fatal []Case
	for _, c := range cases {
		if count(&r.Strategies, c.Strategy); len(c.Faults) == 1 && Reaches(c.Losses, o.Criticality) {
			fatal = append(fatal, c)
		}
	}
	for _, c := range slices.SortedFunc(slices.Values(fatal), worseFirst) {
		r.SinglePointsOfFailure = append(r.SinglePointsOfFailure, c.Name)
	}
	return r, nil
}

func (b *baseline) answerAll(ctx context.Context, cases []Case, progress func(done, total int)) error {
	group, running := errgroup.WithContext(ctx)
	var mu sync.Mutex
	var taken atomic.Int64
	done := 0
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() (err error) {
			var cache solver.Cache
			for i := taken.Add(1) - 1; i < int64(len(cases)) && running.Err() == nil; i = taken.Add(1) - 1 {
				if cases[i], _, err = b.answer(running, &cache, cases[i].Faults...); err != nil {
					return err
				}
				mu.Lock()
				if done++; progress != nil {
					progress(done, len(cases))
				}
				mu.Unlock()
			}
			return nil
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// Fragile reports whether anything at or above a criticality is lost, now or in
// any case.
func (r *Report) Fragile(criticality int) bool {
	return Reaches(r.Lost, criticality) || slices.ContainsFunc(r.Cases, func(c Case) bool { return Reaches(c.Losses, criticality) })
}

func count(counts *v1alpha1.StrategyCounts, strategy plan.Strategy) {
	switch strategy {
	case None:
		counts.None++
	case plan.Local:
		counts.Local++
	case plan.Elastic:
		counts.Elastic++
	case plan.Global:
		counts.Global++
	case plan.Degraded:
		counts.Degraded++
	}
}
