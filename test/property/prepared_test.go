package property

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func stocked(t *testing.T, m *model.Model, p *plan.Plan, limit int) *contingency.Shelf {
	t.Helper()
	shelf := contingency.NewShelf(m, p, limit)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for shelf.Summary() == nil {
		// A fault whose planning is broken off must be taken up again.
		for _, ctx := range []context.Context{cancelled, t.Context()} {
			if err := shelf.Prepare(ctx); err != nil {
				t.Fatal(err)
			}
		}
	}
	return shelf
}

func withFault(m *model.Model, f contingency.Fault) *model.Model {
	m = clone(m)
	if f.Peer != "" {
		f.Node, f.Peer = f.Peer, f.Node
	}
	m.Faults = append(m.Faults, model.Fault{Name: "real", Node: f.Node, Core: f.Core, Peer: f.Peer})
	return m
}

func TestAPreparedPlanIsTheOneThatSolvingGives(t *testing.T) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*seeds/10; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := newGenerator(seed)
			m := g.model()
			p := solve(t, m, nil)
			shelf, faults := stocked(t, m, p, math.MaxInt), contingency.NextFaults(m, p)
			for _, f := range faults {
				broken := withFault(m, f)
				got, want := shelf.Find(solver.Request{Model: broken, Previous: p}), solve(t, broken, p)
				if !bytes.Equal(encode(got), encode(want)) || (got == p) != (want == p) {
					t.Fatalf("for %s, the shelf has\n%s\nand solving gives\n%s", f, encode(got), encode(want))
				}
			}

			broken, flowEdited, networkEdited := withFault(m, faults[0]), withFault(m, faults[0]), withFault(m, faults[0])
			flowEdited.Flows = append(flowEdited.Flows, model.Flow{})
			networkEdited.Network.Timing.ClockPrecision++
			stale := map[string]solver.Request{
				"no new fault":      {Model: m, Previous: p},
				"two faults":        {Model: withFault(broken, faults[1]), Previous: p},
				"another plan":      {Model: broken, Previous: clone(p)},
				"an added flow":     {Model: flowEdited, Previous: p},
				"an edited network": {Model: networkEdited, Previous: p},
			}
			if repaired := clone(broken); len(m.Faults) > 0 {
				repaired.Faults = repaired.Faults[1:]
				stale["a repair too"] = solver.Request{Model: repaired, Previous: p}
			}
			for name, request := range stale {
				if shelf.Find(request) != nil {
					t.Errorf("a plan was found for %s", name)
				}
			}
		})
	}
}

func TestAFullShelfHoldsTheRiskiestPlansAndStillSumsUpAll(t *testing.T) {
	t.Parallel()
	in := workload.Workload{Topology: workload.Orion(), Forwarding: "TTE", Flows: 40, Periods: workload.Harmonic(), Seed: 1}.Input()
	in.Network.Spec.Applications[5].Criticality = 1
	m, _ := in.Plannable()
	p := solve(t, m, nil)
	shelf, faults := stocked(t, m, p, 40_000), contingency.NextFaults(m, p)

	summary := shelf.Summary()
	if summary.Prepared == 0 || summary.Prepared > 40 || summary.Survived != "163/163" {
		t.Errorf("got %+v", summary)
	}
	if host := hostOf(p, string(in.Network.Spec.Applications[5].Name)); !slices.ContainsFunc(faults[:30], func(f contingency.Fault) bool { return f.Node == host && f.Core != nil }) {
		t.Errorf("the critical application's core is not among the first: %v", faults[:30])
	}
	if shelf.Find(solver.Request{Model: withFault(m, faults[0]), Previous: p}) == nil {
		t.Errorf("no plan for the riskiest fault, %s", faults[0])
	}
}
