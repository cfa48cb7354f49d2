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

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first seed to try")
	seeds     = flag.Uint64("seeds", 400, "how many seeds to try")
)

const steps = 20

func solve(t *testing.T, m *model.Model, previous *plan.Plan) *plan.Plan {
	t.Helper()
	result, err := solver.Solve(t.Context(), solver.Request{Model: m, Previous: previous})
	if err != nil {
		t.Fatalf("%v\nmodel: %s\nprevious: %s", err, encode(m), encode(previous))
	}
	return result.Plan
}

func TestPromisesHoldThroughFaultsAndEdits(t *testing.T) {
	t.Parallel()
	seen := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { walk(t, newGenerator(seed), seen) })
	}

	// A generator that made only easy cases would prove little.
	t.Log(seen)
	for _, outcome := range []string{
		"Initial", "Local", "Elastic", "Global", "Degraded", "complete", "Compressed", "Routed", "replicated",
		"NoRoute", "NoCore", "DeadlineTooShort", "SlotNotFound", "GateListFull", "PeriodConflict",
		"BoundTooLong", "RouteNotFound", "Fallback", "TooFewRoutes", "ReplicaNotFound", "NoBound",
	} {
		if seen[outcome] == 0 && *seeds >= 100 {
			t.Errorf("no plan came out as %s", outcome)
		}
	}
}

// Each of these seeds once showed a fault that the usual ones do not.
func TestRareSeeds(t *testing.T) {
	t.Parallel()
	for _, seed := range []uint64{1448, 1645, 1961, 3340, 22344, 23447, 30559, 62722} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { walk(t, newGenerator(seed), map[string]int{}) })
	}
}

func walk(t *testing.T, g *generator, seen map[string]int) {
	m, edited, repaired := g.model(), false, false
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
		checkStretching(t, m, p)
		checkCriticalFirst(t, g, m, p, seen)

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
			checkUnaffected(t, m, previous, p, repaired)
		}
		note(seen, p)

		faults := m.Faults
		previous, edited = p, false
		for range pick(g, 1, 1, 1, 2, 4) {
			if g.oneIn(3) {
				m, edited = g.attempt(m, g.edit), true
			} else {
				m = g.attempt(m, g.disturb)
			}
		}
		repaired = slices.ContainsFunc(faults, func(old model.Fault) bool {
			return !slices.ContainsFunc(m.Faults, func(f model.Fault) bool { return f.Name == old.Name })
		})
	}
}

func note(seen map[string]int, p *plan.Plan) {
	seen[string(p.Change.Strategy)]++
	if p.Complete() {
		seen["complete"]++
	}
	for _, a := range p.Applications {
		seen[string(a.Reason)]++
		seen[string(a.State)]++
	}
	for _, f := range p.Flows {
		seen[string(f.Reason)]++
		seen[string(f.State)]++
		if len(f.Routes) > 1 {
			seen["replicated"]++
		}
	}
}

func flowOf(p *plan.Plan, name string) plan.Flow {
	if i := slices.IndexFunc(p.Flows, func(f plan.Flow) bool { return f.Name == name }); i >= 0 {
		return p.Flows[i]
	}
	return plan.Flow{}
}

func applicationOf(p *plan.Plan, name string) plan.Application {
	if i := slices.IndexFunc(p.Applications, func(a plan.Application) bool { return a.Name == name }); i >= 0 {
		return p.Applications[i]
	}
	return plan.Application{EndSystem: name}
}

func hostOf(p *plan.Plan, name string) string { return applicationOf(p, name).EndSystem }

func hopsOf(f plan.Flow) (hops []plan.Hop) {
	for _, r := range f.Routes {
		hops = append(hops, r.Hops...)
	}
	return hops
}

// broken reports whether the link between two nodes, or either node, has failed.
func broken(m *model.Model, a, b string) bool {
	return slices.ContainsFunc(m.Faults, func(f model.Fault) bool {
		return f.Core == nil && (f.Node == a && (f.Peer == "" || f.Peer == b) || f.Node == b && (f.Peer == "" || f.Peer == a))
	})
}

func criticalityOf(m *model.Model, f model.Flow) int {
	if f.Criticality != nil {
		return *f.Criticality
	}
	if i := slices.IndexFunc(m.Network.Applications, func(a model.Application) bool { return a.Name == f.Source }); i >= 0 {
		return m.Network.Applications[i].Criticality
	}
	return 0
}

// checkUnaffected states the promise again, apart from the verifier: a flow that
// ran in full, uses nothing failed and whose ends stayed put is identical,
// unless it made way for a more critical one that now runs.
func checkUnaffected(t *testing.T, m *model.Model, previous, p *plan.Plan, repaired bool) {
	t.Helper()
	for _, spec := range m.Flows {
		was, now := flowOf(previous, spec.Name), flowOf(p, spec.Name)
		affected := was.Reason != "" && was.Reason != plan.NoBound || was.State == "" || len(was.Unserved) > 0 ||
			// What replicas had to share may be avoidable again.
			repaired && len(was.Routes) > 1 ||
			slices.ContainsFunc(hopsOf(was), func(h plan.Hop) bool { return broken(m, h.From, h.To) }) ||
			slices.ContainsFunc(append([]string{spec.Source}, spec.Destinations...), func(end string) bool {
				return hostOf(previous, end) != hostOf(p, end) || broken(m, end, end)
			})
		madeWay := p.Change.Strategy == plan.Degraded && slices.ContainsFunc(m.Flows, func(other model.Flow) bool {
			return criticalityOf(m, other) > criticalityOf(m, spec) && slices.Contains(p.Change.Flows, other.Name) && flowOf(p, other.Name).State != plan.Stopped
		})
		was.FrameBytes, was.FramesPerPeriod = now.FrameBytes, now.FramesPerPeriod
		if was.State == plan.Routed {
			// A bound depends on the other traffic.
			was.LatencyNs, was.SkewNs, was.Reason, was.Message = now.LatencyNs, now.SkewNs, now.Reason, now.Message
		}
		if !affected && !madeWay && !reflect.DeepEqual(was, now) {
			t.Fatalf("an unaffected flow changed:\n%s\n%s", encode(was), encode(now))
		}
	}
}

// checkStretching checks that no period is longer than it need be.
func checkStretching(t *testing.T, m *model.Model, p *plan.Plan) {
	t.Helper()
	loads := map[string]float64{}
	for _, spec := range m.Network.Applications {
		if a := applicationOf(p, spec.Name); a.State != plan.Stopped {
			loads[describe.Seat(&a)] += float64(spec.WCET) / float64(a.PeriodNs)
		}
	}
	for _, a := range p.Applications {
		if a.State == plan.Compressed && loads[describe.Seat(&a)] < 0.999999 {
			t.Fatalf("%s is compressed on a core with a load of %f", a.Name, loads[describe.Seat(&a)])
		}
	}
}

// checkCriticalFirst takes one criticality, and deletes every flow below it.
// No flow at or above it may then start, or it was given up for a lesser one.
func checkCriticalFirst(t *testing.T, g *generator, m *model.Model, p *plan.Plan, seen map[string]int) {
	t.Helper()
	level, fewer := 1+g.IntN(2), clone(m)
	fewer.Flows = slices.DeleteFunc(fewer.Flows, func(f model.Flow) bool {
		// A device that is set up by hand cannot be told to give its window up.
		byHand := func(e model.EndSystem) bool { return e.Unmanaged && e.Name == hostOf(p, f.Source) }
		return criticalityOf(m, f) < level && !slices.ContainsFunc(m.Network.EndSystems, byHand) && flowOf(p, f.Name).Talker == nil
	})
	stopped := func(p *plan.Plan) (names []string) {
		for _, f := range fewer.Flows {
			if flowOf(p, f.Name).State == plan.Stopped && criticalityOf(m, f) >= level {
				names = append(names, f.Name)
			}
		}
		return names
	}
	before := stopped(p)
	if len(before) == 0 || len(fewer.Flows) == len(m.Flows) {
		return
	}
	seen["outranking"]++
	next := solve(t, fewer, p)
	if after := stopped(next); len(after) < len(before) && len(next.Change.Applications) == 0 {
		t.Fatalf("%v are stopped, and without less critical flows only %v\nmodel: %s\nprevious: %s", before, after, encode(m), encode(p))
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
