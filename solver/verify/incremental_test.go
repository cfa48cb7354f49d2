package verify

import (
	"errors"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// test/property holds Incremental equal to Check. This holds it to being incremental.
func TestImaginedFaultsAreComparedWithThePlanInForce(t *testing.T) {
	inForce := newFixture()
	inForce.tte()
	var v Incremental
	check := func(f *fixture, previous *plan.Plan) {
		t.Helper()
		if err := v.Check(f.Model, f.plan, previous); err != nil {
			t.Fatal(err)
		}
		if previous != nil && (v.baseline == nil || v.baseline.plan != previous) {
			t.Fatal("the plan was not compared with the previous one")
		}
	}
	check(inForce, nil)

	var answer *fixture
	for flow, talker := range map[int]string{y: "b", z: "c"} {
		answer = newFixture()
		answer.tte()
		answer.fail(model.Fault{Node: talker, Peer: "s"})
		if v.Check(answer.Model, inForce.plan, inForce.plan) == nil {
			t.Fatal("a flow may stay on a failed link")
		}
		answer.stop(flow)
		check(answer, inForce.plan)
	}

	repaired := newFixture()
	repaired.tte()
	check(repaired, answer.plan)
}

// Random steps seldom break these rules and no other.
func TestRareStepsAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		rule        Rule
		setUp, step func(f *fixture)
	}{
		"a talker was set up for another offset": {Stability, func(f *fixture) {
			f.Network.EndSystems[2].Unmanaged = true
			f.plan.Flows[z].Talker = &plan.Talker{EndSystem: "c"}
		}, func(*fixture) {}},
		"a repair lets replicas part": {Routes, func(f *fixture) {
			f.twoPlanes()
			f.fail(model.Fault{Node: "t"})
			second := f.plan.Flows[y].Routes[1].Hops
			second[0].To, second[1].From = "s", "s"
		}, func(f *fixture) { f.Faults = nil }},
		"the streams lack one for a new replica": {Format, func(f *fixture) {
			f.twoPlanes()
			flow := &f.plan.Flows[y]
			flow.Reason, flow.Routes, flow.Streams = plan.TooFewRoutes, flow.Routes[:1], make([]plan.Stream, 1)
		}, func(f *fixture) { f.plan.Flows[y].Routes = f.plan.Flows[y].Routes[:2] }},
		"a new window delays a routed flow": {Reservations, func(f *fixture) {
			// The deadline is the bound while z is stopped.
			f.route(model.RC)
			f.Flows[r].Source, f.Flows[r].Destinations, f.Flows[r].Deadline = "a", []string{"d"}, ns(38700)
			f.plan.Flows[r].Priority, f.plan.Flows[r].Routes[0].Hops = nil, []plan.Hop{{From: "a", To: "s"}, {From: "s", To: "d"}}
			f.stop(z)
		}, func(f *fixture) { f.plan.Flows[z] = f.newPlan().Flows[z]; f.plan.Flows[z].Priority = nil }},
	} {
		t.Run(name, func(t *testing.T) {
			before, after := newFixture(), newFixture()
			for _, f := range []*fixture{before, after} {
				f.tte()
				c.setUp(f)
			}
			var v Incremental
			if err := v.Check(before.Model, before.plan, nil); err != nil {
				t.Fatalf("before the step: %v", err)
			}
			c.step(after)
			mustRefuse(t, c.rule, v.Check(after.Model, after.plan, before.plan))
		})
	}
}

func TestAnEditExcusesOnlyTheStepFromTheOutdatedPlan(t *testing.T) {
	outdated, current, moved := newFixture(), newFixture(), newFixture()
	for _, f := range []*fixture{outdated, current, moved} {
		f.tte()
	}
	outdated.plan.Flows[z].PeriodNs = 1e6
	moved.shift(z, step)

	var v Incremental
	if err := errors.Join(v.Check(current.Model, current.plan, nil), v.Check(moved.Model, moved.plan, outdated.plan)); err != nil {
		t.Fatal(err)
	}
	mustRefuse(t, Stability, v.Check(moved.Model, moved.plan, current.plan))
}

func mustRefuse(t *testing.T, rule Rule, err error) {
	t.Helper()
	if violations, _ := errors.AsType[Violations](err); len(violations) == 0 || violations[0].Rule != rule {
		t.Errorf("got %v, want a violation of %s", err, rule)
	}
}

// mustSeeEveryField fails for a field that is added to the plan, and not to a comparison.
func mustSeeEveryField[T any](t *testing.T, same func(a, b *T) bool, matchedBy ...string) {
	t.Helper()
	for field := range reflect.TypeFor[T]().Fields() {
		changed := new(T)
		switch v := reflect.ValueOf(changed).Elem().FieldByIndex(field.Index); v.Kind() {
		case reflect.String:
			v.SetString("other")
		case reflect.Pointer:
			v.Set(reflect.New(field.Type.Elem()))
		case reflect.Slice:
			v.Set(reflect.MakeSlice(field.Type, 1, 1))
		default:
			v.SetInt(1)
		}
		if same(new(T), changed) != slices.Contains(matchedBy, field.Name) {
			t.Errorf("%T: %s is overlooked", changed, field.Name)
		}
	}
}

func TestComparisonsSeeEveryField(t *testing.T) {
	mustSeeEveryField(t, sameFlow, "Name")
	mustSeeEveryField(t, sameGates, "Node", "Peer", "Interface")
	mustSeeEveryField(t, func(a, b *plan.Route) bool { return sameRoutes([]plan.Route{*a}, []plan.Route{*b}) })
	mustSeeEveryField(t, func(a, b *plan.Talker) bool { return sameTalker(*a, *b) })
	mustSeeEveryField(t, func(a, b *plan.Shaper) bool { return sameShaper(*a, *b) })
}

func TestAStepThatMovesEverythingIsCheckedOnAllCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(maxCrew))
	before, after := busyFixture(), busyFixture()
	for i := range after.Flows {
		after.shift(i, step)
	}
	var v Incremental
	for _, f := range []*fixture{before, after} {
		if err := v.Check(f.Model, f.plan, nil); err != nil {
			t.Fatal(err)
		}
	}
	if v.baseline == nil {
		t.Error("the step needed a full check")
	}
}
