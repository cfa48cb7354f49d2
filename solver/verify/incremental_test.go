package verify

import (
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
