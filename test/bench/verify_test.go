package bench

import (
	"fmt"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

// verifiable is what the verifier is given.
type verifiable struct {
	model          *model.Model
	plan, previous *plan.Plan
}

// trunkFaults returns a first plan, and the answers to the faults of a few links
// between switches: each from that plan, and each from the answer before. As in
// the operator, every model is converted afresh.
func trunkFaults(b *testing.B, w workload.Workload) (first verifiable, whatIfs, chain []verifiable) {
	b.Helper()
	answer := func(previous *plan.Plan, faults ...model.Fault) verifiable {
		m := modelOf(b, w.Input())
		m.Network.Defaults.MaxGateEntries, m.Faults = 1<<16, faults
		result, err := solver.Solve(b.Context(), solver.Request{Model: m, Previous: previous})
		if err != nil {
			b.Fatal(err)
		}
		return verifiable{m, result.Plan, previous}
	}
	first = answer(nil)
	latest := first
	switches := slices.DeleteFunc(slices.Clone(w.Topology.Switches), func(s workload.Switch) bool { return len(s.Trunks) == 0 })
	for quarters := 1; quarters < 4; quarters++ {
		s := switches[quarters*len(switches)/4]
		fault := model.Fault{Name: "fault", Node: s.Name, Peer: s.Trunks[0]}
		latest = answer(latest.plan, fault)
		whatIfs, chain = append(whatIfs, answer(first.plan, fault)), append(chain, latest)
	}
	return first, whatIfs, chain
}

type checkFunc func(m *model.Model, p, previous *plan.Plan) error

// timeSteps times checking some steps, over and over. Each round has a new
// verifier, which has seen the first plan.
func timeSteps(b *testing.B, newVerifier func() checkFunc, first verifiable, steps []verifiable) {
	b.Helper()
	b.ReportAllocs()
	var check checkFunc
	mustPass := func(v verifiable) {
		if err := check(v.model, v.plan, v.previous); err != nil {
			b.Fatal(err)
		}
	}
	moved := 0
	for i := 0; b.Loop(); i = (i + 1) % len(steps) {
		if i == 0 {
			b.StopTimer()
			check = newVerifier()
			mustPass(first)
			b.StartTimer()
		}
		mustPass(steps[i])
		moved += len(steps[i].plan.Change.Flows)
	}
	b.ReportMetric(float64(moved)/float64(b.N), "moved-flows/op")
}

// BenchmarkVerify times checking the answer to a link fault: from scratch, as one
// of many from the same plan, and as a step in a chain.
func BenchmarkVerify(b *testing.B) {
	mesh := func(switches, flows int) workload.Workload {
		shapes := workload.Shapes()
		shape := shapes[slices.IndexFunc(shapes, func(s workload.Shape) bool { return s.Name == "mesh" })]
		return workload.Workload{
			Topology: shape.Of(switches, 4), Forwarding: "Qbv", Speed: "10Gbps", Flows: flows, Periods: workload.Periods{"10ms", "20ms", "40ms"}, Seed: 1,
		}
	}
	for _, w := range []workload.Workload{
		{Topology: workload.Orion(), Forwarding: "TTE", Flows: 300, Periods: workload.Harmonic(), Seed: 1},
		{Topology: workload.Orion(), Forwarding: "Qbv", Flows: 200, Periods: workload.Harmonic(), Seed: 1},
		mesh(100, 10_000),
		mesh(1000, 100_000),
	} {
		b.Run(fmt.Sprintf("%s-%s-%d", w.Topology.Name, w.Forwarding, w.Flows), func(b *testing.B) {
			first, whatIfs, chain := trunkFaults(b, w)
			full := func() checkFunc { return verify.Check }
			incremental := func() checkFunc { return new(verify.Incremental).Check }
			b.Run("full", func(b *testing.B) { timeSteps(b, full, first, whatIfs) })
			b.Run("what-if", func(b *testing.B) { timeSteps(b, incremental, first, whatIfs) })
			b.Run("chain", func(b *testing.B) { timeSteps(b, incremental, first, chain) })
		})
	}
}
