package ilp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
)

// The examples of section 6.1, in slots. placements counts the offsets at which
// the second flow misses the first.
var examples = []struct {
	a, b       shape
	placements int64
}{
	{shape{3, 1}, shape{7, 1}, 0},
	{shape{4, 1}, shape{6, 1}, 3},
	{shape{4, 1}, shape{6, 2}, 0},
	{shape{8, 1}, shape{12, 1}, 9},
	{shape{8, 1}, shape{12, 3}, 3},
}

func TestCompatibilityCountsThePapersPlacements(t *testing.T) {
	for _, e := range examples {
		if got := compatibility(e.a, e.b) * float64(e.b.period); got != float64(e.placements) {
			t.Errorf("%v: got %v", e, got)
		}

		b := newRig("a-b").flow("a", "b", e.a).flow("a", "b", e.b).compile(t)
		b.book(t, 0, "a>b@0")
		p, err := newProgram(t.Context(), b.problem(1), form{rules: pruningRules()})
		if err != nil {
			t.Fatal(err)
		}
		var free int64
		for _, s := range p.slots(p.streams[0].hops[0], span{0, e.b.period - e.b.length}) {
			free += s.high - s.low + 1
		}
		if free != e.placements {
			t.Errorf("%v: the program allows %d offsets", e, free)
		}
	}
}

func TestEveryMethodSchedulesThePapersExamples(t *testing.T) {
	for _, solver := range solvers {
		for _, method := range Methods() {
			for _, e := range examples {
				b := newRig("a-b").flow("a", "b", e.a).flow("a", "b", e.b).compile(t)
				err := (&Engine{Solver: solver}).Solve(t.Context(), method, b.problem(0, 1), soon())
				if e.placements > 0 && err != nil || e.placements == 0 && !errors.Is(err, milp.ErrInfeasible) {
					t.Errorf("%s on %s, %v: got %v", method.Name, solver.Name, e, err)
				}
			}
		}
	}
}

func TestThePapersGroupingExample(t *testing.T) {
	flows := []shape{{8, 1}, {12, 1}, {24, 2}, {16, 3}}
	g := newGrouping(flows)
	if a, b := g.inSecond(flows[0]), g.inSecond(flows[1]); a == b || g.inSecond(flows[2]) != b || g.inSecond(flows[3]) != a {
		t.Errorf("want periods 8 and 16 apart from 12 and 24, got %v for %v", g.second, g.cut.shapes)
	}
	// Period 16 is the least compatible, and is routed first.
	for i, want := range []float64{.75 + .75 + .625, .75 + 10./12 + .25, .75 + 10./12 + .5, .625 + .25 + .5} {
		if got := g.total(flows[i]); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: SCS is %v, want %v", flows[i], got, want)
		}
	}
}

func TestGroupingManyShapes(t *testing.T) {
	var flows []shape
	for length := range int64(maxShapes) {
		flows = append(flows, shape{7000, 1 + length}, shape{11000, 1 + length})
	}
	g := newGrouping(flows)
	for _, f := range flows {
		if g.inSecond(f) != g.inSecond(shape{f.period, 1}) {
			t.Fatalf("%v is not with its own period", f)
		}
	}
	if g.inSecond(flows[0]) == g.inSecond(flows[1]) {
		t.Error("there is one group")
	}
}

func TestEachPruningRule(t *testing.T) {
	// Only c has room for the mover. Everything from a must cross S1>S2.
	const links = "a-S1 x-S1 S1-S2 S1-S5 S2-S3 S2-S4 S3-S4 b-S3 c-S4 y-S4"
	for _, c := range []struct {
		rule      int
		links, to string
		want      []string
	}{
		{1, links, "b", []string{"S1>x", "x>S1"}},
		{2, links, "b", []string{"S4>c", "S4>y", "c>S4", "y>S4"}},
		{2, links, "app", []string{"S4>y", "y>S4"}},
		{3, links, "b", []string{"S1>a", "b>S3"}},
		{4, links, "b", []string{"S2>S3", "S3>S2"}},
		{5, links, "b", []string{"S3>S4"}},
		{5, links, "b y", nil},
		{5, links + " b-S5", "b", nil},
		{6, links, "b", []string{"S2>S1", "S5>S1"}},
		{6, links + " a-S5", "b", nil},
		{7, links, "b", []string{"S1>S5"}},
		{8, links, "b", []string{"S4>S2"}},
		{8, links + " S1-S6 S5-S6", "b", []string{"S1>S5", "S1>S6", "S4>S2"}},
		{8, links + " S1-S6 S5-S6", "b y", []string{"S3>S4", "S4>S2"}},
	} {
		b := newRig(c.links).app("app", "c").flow("a", c.to, shape{8, 1}).fail("S2", "S3").compile(t)
		p := b.problem(0)
		before, after := p.candidates(&p.Flows[0], pruningRules()[:c.rule-1]), p.candidates(&p.Flows[0], pruningRules()[:c.rule])
		if got := b.names(slices.DeleteFunc(before, func(id linkID) bool { return slices.Contains(after, id) })); !slices.Equal(got, c.want) {
			t.Errorf("rule %d to %s in %s: pruned %v, want %v", c.rule, c.to, c.links, got, c.want)
		}
	}
}

// Three ways lead from S1 to S2. The direct one is fullest. The way over S3 has a
// flow of the same period, and the long way over S4 and S5 has none.
func TestEachMethodTakesItsOwnRoute(t *testing.T) {
	for name, want := range map[string]string{"spr-ilp": "S1>S2", "sca-ilp": "S1>S3", "lbr-ilp": "S1>S4", "ojilp": "S1>S4"} {
		b := newRig("a-S1 b-S2 c-S1 d-S2 S1-S2 S1-S3 S3-S2 S1-S4 S4-S5 S5-S2").
			flow("a", "b", shape{70, 1}).flow("a", "b", shape{70, 2}).flow("c", "d", shape{30, 4}).flow("c", "d", shape{30, 3}).compile(t)
		b.book(t, 1, "a>S1@0 S1>S3@2 S3>S2@4 S2>b@6")
		b.book(t, 2, "c>S1@0 S1>S2@4 S2>d@8")
		b.book(t, 3, "c>S1@4 S1>S2@8 S2>d@12")
		if got := b.solve(t, name, 0); !slices.Contains(got, want) {
			t.Errorf("%s took %v, want %s", name, got, want)
		}
	}
}

func TestSCAGoesRoundAHardConflict(t *testing.T) {
	b := newRig("a-S1 b-S2 c-S1 d-S2 S1-S2 S1-S3 S3-S2").flow("a", "b", shape{7, 1}).flow("c", "d", shape{3, 1}).compile(t)
	b.book(t, 1, "c>S1@0 S1>S2@1 S2>d@2")
	if got := b.solve(t, "sca-ilp", 0); !slices.Contains(got, "S1>S3") {
		t.Errorf("took %v", got)
	}
}

func TestEachMethodPicksItsOwnHost(t *testing.T) {
	host := func(method, app string) string {
		b := newRig("a-S1 near-S1 S1-S2 far-S2 big-S2").app(app, "near far big").flow(app, "a", shape{20, 1})
		b.model.Network.EndSystems[3].Cores = 3
		b.compile(t).solve(t, method, 0)
		return b.net.Nodes[b.tables.Seat(0).Node].Name
	}
	for method, want := range map[string]string{"mlilp": "big", "sca-ilp": "near", "spr-ilp": "near", "lbr-ilp": "near"} {
		if got := host(method, "app"); got != want {
			t.Errorf("%s picked %s, want %s", method, got, want)
		}
	}
	picked := map[string]bool{}
	for i := range 12 {
		first, again := host("rilp", fmt.Sprint("app", i)), host("rilp", fmt.Sprint("app", i))
		if picked[first] = true; again != first {
			t.Errorf("rilp picked %s, and then %s", first, again)
		}
	}
	if len(picked) != 3 {
		t.Errorf("rilp picked only %v", picked)
	}
}

// Every method must give one host to an application's flows, and two hosts to
// applications that are to stay apart or do not fit together.
func TestMoversOfOneCore(t *testing.T) {
	for _, method := range Methods() {
		for _, apart := range []bool{true, false} {
			b := newRig("a-S1 b-S1 c-S1").app("one", "b c").app("two", "c b").flow("one", "two a", shape{20, 1}).flow("two", "one", shape{20, 1})
			if apps := b.model.Network.Applications; apart {
				apps[0].ApartFrom = []string{"two"}
			} else {
				apps[0].WCET, apps[1].WCET = apps[0].Period/2, apps[0].Period/2+1
			}
			b.compile(t).solve(t, method.Name, 0, 1)
			if one, two := b.tables.Seat(0), b.tables.Seat(1); one.Node == two.Node || one == tables.Unseated || two == tables.Unseated {
				t.Errorf("%s gave %v and %v", method.Name, one, two)
			}
		}
	}
}
