package property

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// solveKept returns the plan from kept tables, which must be the one from scratch.
func solveKept(t *testing.T, cache *solver.Cache, m *model.Model, previous *plan.Plan) *plan.Plan {
	t.Helper()
	before := encode(previous)
	kept, err := solver.Solve(t.Context(), solver.Request{Model: m, Previous: previous, Cache: cache})
	if err != nil {
		t.Fatalf("%v\nmodel: %s\nprevious: %s", err, encode(m), before)
	}
	scratch := solve(t, m, previous)
	if !bytes.Equal(encode(kept.Plan), encode(scratch)) || (kept.Plan == previous) != (scratch == previous) {
		t.Fatalf("kept tables changed the plan:\n%s\n%s\nmodel: %s\nprevious: %s", encode(kept.Plan), encode(scratch), encode(m), before)
	}
	if !bytes.Equal(before, encode(previous)) {
		t.Fatal("planning changed the previous plan")
	}
	return kept.Plan
}

func TestKeptTablesGiveThePlanFromScratch(t *testing.T) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g, cache := newGenerator(seed), &solver.Cache{}
			repair := func(m *model.Model) { m.Faults = without(g, m.Faults) }
			m := g.model()
			inForce := solveKept(t, cache, m, nil)
			for range steps {
				next := g.attempt(m, pick(g, g.addFault, g.addFault, g.addFault, repair, repair, g.disturb, g.edit))
				switch g.IntN(8) {
				case 0, 1:
					// The fault is only imagined.
					solveKept(t, cache, next, inForce)
				case 2:
					// The plan was prepared elsewhere, and read back from the record.
					m, inForce = next, clone(solve(t, next, inForce))
				default:
					m, inForce = next, solveKept(t, cache, next, inForce)
				}
			}
		})
	}
}

// Only a network of some size is planned on several processors.
func TestLargePlansAreTheSameWithKeptTablesAndOnAnyProcessors(t *testing.T) {
	w := workload.Workload{Topology: workload.Random(40, 3, 3, 1), Forwarding: "Qbv", Speed: "1Gbps", Flows: 2000, Periods: workload.Harmonic(), Seed: 1}
	m, problems := w.Input().Plannable()
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone, cache := solve(t, m, nil), &solver.Cache{}
	runtime.GOMAXPROCS(3)
	p := solveKept(t, cache, m, nil)
	if !bytes.Equal(encode(p), encode(alone)) {
		t.Fatal("the number of processors changed the plan")
	}

	for i, s := range w.Topology.Switches[1:7] {
		fault := []model.Fault{{Node: s.Name, Peer: s.Trunks[0]}, {Node: s.Name}, {Node: s.EndSystems[0]}}[i%3]
		fault.Name, m = s.Name, new(*m)
		// Each fault is repaired two steps later.
		m.Faults = append(slices.Clone(m.Faults[max(0, len(m.Faults)-1):]), fault)
		if p = solveKept(t, cache, m, p); len(p.Change.Flows) == 0 || p.Revision != int64(i+2) {
			t.Fatalf("the loss of %+v moved nothing", fault)
		}
	}
}
