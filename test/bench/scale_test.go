package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
)

const linkFaults = 21

// largeCase is a network of `ttctl generate random`.
type largeCase struct {
	forwarding                  string
	switches, endSystems, flows int
	unicast                     bool
	periods                     workload.Periods
}

var largeCases = []largeCase{
	{"Qbv", 100, 4, 10_000, true, workload.Harmonic()},
	{"Qbv", 100, 4, 10_000, false, workload.Harmonic()},
	// The size and the periods of H2S's own settings, and then with the load shared by two end systems.
	{"TTE", 1000, 1, 48_000, true, workload.Periods{"250us", "500us", "1ms", "2ms"}},
	{"TTE", 1000, 2, 48_000, true, workload.Periods{"250us", "500us", "1ms", "2ms"}},
	{"Qbv", 1000, 4, 100_000, true, workload.Harmonic()},
	{"Qbv", 1000, 4, 100_000, false, workload.Harmonic()},
}

func (c largeCase) String() string {
	kind := "multicast"
	if c.unicast {
		kind = "unicast"
	}
	return fmt.Sprintf("%s/%d-%s/%dx%d", c.forwarding, c.flows, kind, c.switches, c.endSystems)
}

// BenchmarkScale makes a first plan, and then cuts one trunk after another with kept
// tables. Each is repaired as the next is cut.
func BenchmarkScale(b *testing.B) {
	for _, c := range largeCases {
		b.Run(c.String(), func(b *testing.B) {
			topology := workload.Random(c.switches, c.endSystems, 4, 1)
			in := workload.Workload{Topology: topology, Forwarding: c.forwarding, Speed: "1Gbps", Flows: c.flows, Periods: c.periods, Unicast: c.unicast, Seed: 1}.Input()
			for b.Loop() {
				cache := &solver.Cache{}
				in.Faults = nil
				last := solveKept(b, in, nil, cache)
				b.ReportMetric(last.SolveTime.Seconds(), "first-s")
				b.ReportMetric(float64(len(stopped(last.Plan))), "stopped")

				var solving, verified []time.Duration
				moved := 0
				for i := range linkFaults {
					s := topology.Switches[1+i*(c.switches-1)/linkFaults]
					in.Faults = []convert.Fault{{Name: "cut", Spec: v1alpha1.NodeFaultSpec{Network: topology.Name, Node: v1alpha1.Name(s.Name), Peer: v1alpha1.Name(s.Trunks[0])}}}
					request, start := solver.Request{Model: modelOf(b, in), Previous: last.Plan, Cache: cache}, time.Now()
					var err error
					if last, err = solver.Solve(b.Context(), request); err != nil {
						b.Fatal(err)
					}
					solving, verified, moved = append(solving, last.SolveTime), append(verified, time.Since(start)), moved+len(last.Plan.Change.Flows)
				}
				b.ReportMetric(float64(moved)/linkFaults, "moved")
				b.ReportMetric(float64(len(stopped(last.Plan))), "stopped-at-last")
				report(b, solving, time.Millisecond, "repair-ms")
				report(b, verified, time.Millisecond, "verified-ms")
			}
		})
	}
}
