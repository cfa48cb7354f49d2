package property

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/localsolvers"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

var (
	ilpSeeds = flag.Uint64("ilp-seeds", 96, "how many seeds to try with the ILP methods")
	solvers  []string
)

func TestMain(m *testing.M) {
	var err error
	if solvers, err = localsolvers.Install("../.."); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func TestILPMethodsKeepThePromises(t *testing.T) {
	t.Parallel()
	seen, methods := map[string]int{}, solver.Methods()[1:]
	for seed := *firstSeed; seed < *firstSeed+*ilpSeeds; seed++ {
		method, program := methods[int(seed)%len(methods)], solvers[int(seed)/len(methods)%len(solvers)]
		t.Run(fmt.Sprint(seed, "-", method, "-", program), func(t *testing.T) { walkWith(t, newGenerator(seed), method, program, seen) })
	}
	t.Log(seen)
	for _, outcome := range append(methods[1:], "Solved", "NoSolution", "Infeasible", "Degraded") {
		if seen[outcome] == 0 && *ilpSeeds >= 96 {
			t.Errorf("no step came out as %s", outcome)
		}
	}
}

func walkWith(t *testing.T, g *generator, method, program string, seen map[string]int) {
	const limit = 2 * time.Second
	// A time limit may change the answer, so hurried says whether it came near.
	run := func(m *model.Model, previous *plan.Plan) (result solver.Result, hurried bool) {
		m = clone(m)
		m.Network.Method, m.Network.TimeLimit = method, new(limit)
		result, err := solver.Solve(t.Context(), solver.Request{Model: m, Previous: previous, Solver: program})
		if err != nil || result.ILP != nil && result.ILP.Outcome == solver.Failed {
			t.Fatalf("%v %+v\nmodel: %s\nprevious: %s", err, result.ILP, encode(m), encode(previous))
		}
		return result, result.SolveTime > limit/8
	}

	// The first plan is window's, or most of the time would go on large programs.
	m := g.model()
	previous := solve(t, m, nil)
	for range 8 {
		before, edited := m, g.oneIn(4)
		if edited {
			m = g.attempt(m, g.edit)
		} else {
			m = g.attempt(m, g.disturb)
		}
		result, hurried := run(m, previous)
		p := result.Plan
		checkUnrolled(t, m, p)
		checkStretching(t, m, p)
		if p != previous {
			checkChange(t, m, previous, p)
			seen[p.Change.Method]++
		}
		if !edited {
			checkUnaffected(t, m, previous, p, len(m.Faults) < len(before.Faults))
		}
		if got, alone := stoppedLevels(m, p), stoppedLevels(m, solve(t, m, previous)); slices.Compare(got, alone) > 0 {
			t.Fatalf("it stops criticalities %v, and window only %v\nmodel: %s\nprevious: %s", got, alone, encode(m), encode(previous))
		}

		if result.ILP != nil && !hurried {
			seen[string(result.ILP.Outcome)]++
			if other, hurried := run(g.shuffled(m), previous); !hurried && !bytes.Equal(encode(p), encode(other.Plan)) {
				t.Fatalf("the order of the input changed the plan:\n%s\n%s", encode(p), encode(other.Plan))
			}
			if again, hurried := run(m, p); !hurried && again.Plan != p {
				t.Fatalf("planning again changed the plan:\n%s\n%s", encode(p), encode(again.Plan))
			}
		}
		note(seen, p)
		previous = p
	}
}

// stoppedLevels lists the criticalities of what is stopped, highest first.
func stoppedLevels(m *model.Model, p *plan.Plan) (levels []int) {
	for _, a := range m.Network.Applications {
		if applicationOf(p, a.Name).State == plan.Stopped {
			levels = append(levels, a.Criticality)
		}
	}
	for _, f := range m.Flows {
		if flowOf(p, f.Name).State == plan.Stopped {
			levels = append(levels, criticalityOf(m, f))
		}
	}
	slices.Sort(levels)
	slices.Reverse(levels)
	return levels
}
