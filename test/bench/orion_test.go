// Package bench measures the planner. docs/benchmarks.md has the figures.
package bench

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const seeds = 100

type outcome struct {
	repaired      int
	first, repair []time.Duration
}

func solve(tb testing.TB, in *convert.Input, previous *plan.Plan) solver.Result {
	tb.Helper()
	result, err := solver.Solve(tb.Context(), solver.Request{Model: modelOf(tb, in), Previous: previous})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// coreFaults plans each seed, fails a core, and plans again. A seed is repaired
// if both plans run everything.
func coreFaults(tb testing.TB, orion workload.Workload) (o outcome) {
	tb.Helper()
	for orion.Seed = 1; orion.Seed <= seeds; orion.Seed++ {
		in, fault := orion.CoreFault()
		first := solve(tb, in, nil)
		in.Faults = append(in.Faults, fault)
		repair := solve(tb, in, first.Plan)

		o.first, o.repair = append(o.first, first.SolveTime), append(o.repair, repair.SolveTime)
		if first.Plan.Complete() && repair.Plan.Complete() {
			o.repaired++
		}
		if got := repair.Plan.Change.Strategy; got != plan.Global {
			tb.Fatalf("seed %d: only Global can answer, got %s", orion.Seed, got)
		}
	}
	slices.Sort(o.first)
	slices.Sort(o.repair)
	return o
}

func BenchmarkOrionCoreFault(b *testing.B) {
	for _, periods := range []struct {
		name string
		set  workload.Periods
	}{{"harmonic", workload.Harmonic()}, {"mixed", workload.Mixed()}} {
		for _, orion := range []workload.Workload{{Forwarding: "TTE", Flows: 300}, {Forwarding: "Qbv", Flows: 200}} {
			orion.Topology, orion.Periods = workload.Orion(), periods.set
			b.Run(fmt.Sprintf("%s/%s/%d", periods.name, orion.Forwarding, orion.Flows), func(b *testing.B) {
				var o outcome
				for b.Loop() {
					o = coreFaults(b, orion)
				}
				ms := func(d time.Duration) float64 { return d.Seconds() * 1000 }
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(o.repaired), "repaired/100")
				b.ReportMetric(ms(o.first[seeds/2]), "median-first-ms")
				b.ReportMetric(ms(o.repair[seeds/2]), "median-repair-ms")
				b.ReportMetric(ms(o.repair[seeds-1]), "worst-repair-ms")
			})
		}
	}
}

// Plans are deterministic, so how many are repaired can be a test. How fast cannot.
func TestOrionCoreFaultsAreRepaired(t *testing.T) {
	for _, orion := range []workload.Workload{{Forwarding: "TTE", Flows: 300}, {Forwarding: "Qbv", Flows: 200}} {
		orion.Topology, orion.Periods = workload.Orion(), workload.Harmonic()
		t.Run(orion.Forwarding, func(t *testing.T) {
			t.Parallel()
			if got := coreFaults(t, orion).repaired; got < 98 {
				t.Errorf("repaired %d of %d, want at least 98", got, seeds)
			}
		})
	}
}
