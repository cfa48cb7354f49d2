// Package property holds the planner to its promises over random networks,
// flows, faults and edits.
package property

import (
	"bytes"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first seed to try")
	seeds     = flag.Uint64("seeds", 600, "how many seeds to try")
)

const steps = 12

func solve(t *testing.T, m *model.Model, previous *plan.Plan) *plan.Plan {
	t.Helper()
	result, err := solver.Solve(t.Context(), solver.Request{Model: m, Previous: previous})
	if err != nil {
		t.Fatalf("%v\nmodel: %s\nprevious: %s", err, encode(m), encode(previous))
	}
	return result.Plan
}

func TestPromisesHoldThroughFaultsAndEdits(t *testing.T) {
	seen := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { walk(t, newGenerator(seed), seen) })
	}

	// A generator that made only easy cases would prove little.
	t.Log(seen)
	for _, outcome := range []string{"Initial", "Local", "Global", "complete", "NoRoute", "NoCore", "DeadlineTooShort", "SlotNotFound", "GateListFull", "PeriodConflict"} {
		if seen[outcome] == 0 && *seeds >= 100 {
			t.Errorf("no plan came out as %s", outcome)
		}
	}
}

func walk(t *testing.T, g *generator, seen map[string]int) {
	m, edited := g.model(), false
	var previous *plan.Plan
	for range steps {
		input := encode([]any{m, previous})
		p := solve(t, m, previous)
		if !bytes.Equal(input, encode([]any{m, previous})) {
			t.Fatal("planning changed its input")
		}
		if err := verify.Check(m, clone(p), previous); err != nil {
			t.Fatal(err)
		}
		checkUnrolled(t, m, p)

		if other := solve(t, g.shuffled(m), previous); !bytes.Equal(encode(p), encode(other)) {
			t.Fatalf("the order of the input changed the plan:\n%s\n%s", encode(p), encode(other))
		}
		if again := solve(t, m, clone(p)); !bytes.Equal(encode(p), encode(again)) {
			t.Fatalf("planning again changed the plan:\n%s\n%s", encode(p), encode(again))
		}
		if previous != nil && p != previous {
			checkChange(t, m, previous, p)
		}
		if previous != nil && !edited {
			checkUnaffected(t, m, previous, p)
		}
		note(seen, p)

		previous, edited = p, false
		for range pick(g, 1, 1, 1, 2, 4) {
			if g.oneIn(3) {
				m, edited = g.attempt(m, g.edit), true
			} else {
				m = g.attempt(m, g.disturb)
			}
		}
	}
}

func note(seen map[string]int, p *plan.Plan) {
	seen[string(p.Change.Strategy)]++
	if p.Complete() {
		seen["complete"]++
	}
	for _, a := range p.Applications {
		seen[string(a.Reason)]++
	}
	for _, f := range p.Flows {
		seen[string(f.Reason)]++
	}
}

func flowOf(p *plan.Plan, name string) plan.Flow {
	if i := slices.IndexFunc(p.Flows, func(f plan.Flow) bool { return f.Name == name }); i >= 0 {
		return p.Flows[i]
	}
	return plan.Flow{}
}

func hostOf(p *plan.Plan, name string) string {
	if i := slices.IndexFunc(p.Applications, func(a plan.Application) bool { return a.Name == name }); i >= 0 {
		return p.Applications[i].EndSystem
	}
	return name
}

func hopsOf(f plan.Flow) []plan.Hop {
	if len(f.Routes) == 0 {
		return nil
	}
	return f.Routes[0].Hops
}

// checkUnaffected states the promise again, apart from the verifier: a flow
// that ran in full, uses nothing failed and whose ends stayed put is identical.
func checkUnaffected(t *testing.T, m *model.Model, previous, p *plan.Plan) {
	t.Helper()
	failed := func(a, b string) bool {
		return slices.ContainsFunc(m.Faults, func(f model.Fault) bool {
			return f.Core == nil && (f.Node == a && (f.Peer == "" || f.Peer == b) || f.Node == b && (f.Peer == "" || f.Peer == a))
		})
	}
	for _, spec := range m.Flows {
		was, now := flowOf(previous, spec.Name), flowOf(p, spec.Name)
		affected := was.State != plan.Scheduled || len(was.Unserved) > 0 ||
			slices.ContainsFunc(hopsOf(was), func(h plan.Hop) bool { return failed(h.From, h.To) }) ||
			slices.ContainsFunc(append([]string{spec.Source}, spec.Destinations...), func(end string) bool {
				return hostOf(previous, end) != hostOf(p, end) || failed(end, end)
			})
		was.FrameBytes, was.FramesPerPeriod = now.FrameBytes, now.FramesPerPeriod
		if !affected && !reflect.DeepEqual(was, now) {
			t.Fatalf("an unaffected flow changed:\n%s\n%s", encode(was), encode(now))
		}
	}
}

// checkChange checks that a new revision tells the truth about itself.
func checkChange(t *testing.T, m *model.Model, previous, p *plan.Plan) {
	t.Helper()
	if p.Revision != previous.Revision+1 {
		t.Fatalf("revision %d follows %d", p.Revision, previous.Revision)
	}
	trunks := func(f plan.Flow) map[plan.Hop]bool {
		isSwitch := func(name string) bool {
			return slices.ContainsFunc(m.Network.Switches, func(s model.Switch) bool { return s.Name == name })
		}
		hops := map[plan.Hop]bool{}
		for _, h := range hopsOf(f) {
			if isSwitch(h.From) && isSwitch(h.To) {
				hops[h] = true
			}
		}
		return hops
	}
	for _, now := range p.Flows {
		was := flowOf(previous, now.Name)
		if (was.State != now.State || !slices.Equal(hopsOf(was), hopsOf(now))) && !slices.Contains(p.Change.Flows, now.Name) {
			t.Fatalf("flow %s changed, and is not listed", now.Name)
		}
		if p.Change.Strategy == plan.Local && !reflect.DeepEqual(trunks(was), trunks(now)) {
			t.Fatalf("Local changed a switch-to-switch window of flow %s", now.Name)
		}
	}
	for _, a := range p.Applications {
		if hostOf(previous, a.Name) != a.EndSystem && !slices.Contains(p.Change.Applications, a.Name) {
			t.Fatalf("application %s moved, and is not listed", a.Name)
		}
	}
}
