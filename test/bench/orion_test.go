// Package bench measures the planner. docs/benchmarks.md has the figures.
package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const seeds = 100

// orionCase is a load on Orion, and how many seeds of it must be repaired.
type orionCase struct {
	forwarding, periods    string
	flows, queues, entries int
	least                  int
}

var orionCases = []orionCase{
	{"TTE", "harmonic", 300, 2, 1024, 100},
	{"TTE", "mixed", 300, 2, 1024, 99},
	{"Qbv", "harmonic", 200, 2, 1024, 99},
	{"Qbv", "mixed", 200, 2, 1024, 95},
	{"Qbv", "harmonic", 300, 2, 1024, 70},
	{"Qbv", "harmonic", 300, 4, 1024, 98},
	{"Qbv", "harmonic", 250, 2, 256, 90},
	{"Qbv", "harmonic", 70, 2, 64, 85},
}

func (c orionCase) String() string {
	name := fmt.Sprintf("%s/%s/%d", c.forwarding, c.periods, c.flows)
	if c.forwarding == "Qbv" {
		name += fmt.Sprintf("/%d-queues/%d-entries", c.queues, c.entries)
	}
	return name
}

type outcome struct {
	planned, repaired   int
	first, repair, kept []time.Duration
	// latency sums the mean over each first plan's flows.
	latency time.Duration
}

// coreFaults plans each seed, fails a core, and plans again: with kept tables and, if
// asked, from scratch. A seed is repaired if both plans run everything.
func (c orionCase) coreFaults(tb testing.TB, fromScratch bool) (o outcome) {
	tb.Helper()
	orion := workload.Workload{Topology: workload.Orion(), Forwarding: c.forwarding, Periods: workload.NamedPeriods(c.periods), Flows: c.flows}
	for orion.Seed = 1; orion.Seed <= seeds; orion.Seed++ {
		in, fault := orion.CoreFault()
		spec, cache := &in.Network.Spec, &solver.Cache{}
		spec.ScheduledPriorities, spec.Defaults.MaxGateEntries = []v1alpha1.Priority{5, 6, 4, 7}[:c.queues], new(int32(c.entries))
		first := solveKept(tb, in, nil, cache)
		in.Faults = append(in.Faults, fault)
		repair := solveKept(tb, in, first.Plan, cache)

		o.first, o.kept = append(o.first, first.SolveTime), append(o.kept, repair.SolveTime)
		if fromScratch {
			o.repair = append(o.repair, solve(tb, in, first.Plan).SolveTime)
		}
		for _, f := range first.Plan.Flows {
			o.latency += time.Duration(f.LatencyNs) / time.Duration(c.flows)
		}
		if first.Plan.Complete() {
			if o.planned++; repair.Plan.Complete() {
				o.repaired++
			}
		}
		if got := repair.Plan.Change.Strategy; got != plan.Global {
			tb.Fatalf("seed %d: only Global can answer, got %s", orion.Seed, got)
		}
	}
	return o
}

func BenchmarkOrionCoreFault(b *testing.B) {
	for _, c := range orionCases {
		b.Run(c.String(), func(b *testing.B) {
			var o outcome
			for b.Loop() {
				o = c.coreFaults(b, true)
			}
			b.ReportMetric(float64(o.planned), "planned/100")
			b.ReportMetric(float64(o.repaired), "repaired/100")
			b.ReportMetric(float64(o.latency.Microseconds()/seeds), "mean-latency-us")
			report(b, o.first, time.Millisecond, "first-ms")
			report(b, o.repair, time.Millisecond, "repair-ms")
			report(b, o.kept, time.Millisecond, "kept-ms")
		})
	}
}

// Plans are deterministic, so how many are repaired can be a test. How fast cannot.
func TestOrionCoreFaultsAreRepaired(t *testing.T) {
	for _, c := range orionCases {
		t.Run(c.String(), func(t *testing.T) {
			t.Parallel()
			if got := c.coreFaults(t, false).repaired; got < c.least {
				t.Errorf("repaired %d of %d, want at least %d", got, seeds, c.least)
			}
		})
	}
}
