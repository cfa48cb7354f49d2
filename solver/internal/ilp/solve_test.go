package ilp

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

func TestRoundingKeepsDistances(t *testing.T) {
	// To the nearest tick, these would come one tick too close.
	times := []float64{0.5 + 1e-6, 10.5 - 1e-6, 20 - 1e-6, 30 + 1e-6}
	round := rounding(times)
	if round(times[1])-round(times[0]) != 10 || round(times[2]) != 20 || round(times[3]) != 30 {
		t.Errorf("got %d %d %d %d", round(times[0]), round(times[1]), round(times[2]), round(times[3]))
	}
}

// With a granularity of 1 ns, a tolerance times a big-M is many ticks.
func TestLongPeriodsInNanosecondsNeverOverlap(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 1))
		b := newRig("a-S1 b-S2 c-S2 S1-S2 S1-S3 S3-S2")
		n := &b.model.Network
		n.Timing.Granularity, n.Forwarding = 1, pick(r, model.TTE, model.Qbv)
		for i := range 4 {
			b.flow("a", "b c", shape{pick[int64](r, 10_000, 100_000, 500_000), 1 + r.Int64N(9)})
			f := &b.model.Flows[i]
			f.FrameBytes, f.Latest, f.Deadline = f.FrameBytes-r.IntN(50), new(60*slot), new(60*slot)
		}
		solver := solvers[int(seed)%len(solvers)]
		if err := (&Engine{Solver: solver}).Solve(t.Context(), Methods()[0], b.compile(t).problem(0, 1, 2, 3), soon()); err != nil {
			t.Errorf("seed %d on %s: %v", seed, solver.Name, err)
		}
	}
}

func TestARefusedAnswerIsSoughtAgainWithRoomToSpare(t *testing.T) {
	for _, refusals := range []int{1, 2} {
		b := newRig("a-S1 S1-b").flow("a", "b", shape{40, 2}).flow("a", "b", shape{40, 2}).compile(t)
		p, calls := b.problem(0, 1), 0
		admit := p.Admit
		p.Admit = func(a *Answer) (bool, linkID) {
			if calls++; calls <= refusals {
				return false, topo.None
			}
			if hops := a.Bookings[0].Hops; hops[1].Offset-hops[0].Offset <= 2 {
				t.Errorf("no room was left: %v", hops)
			}
			return admit(a)
		}
		if err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), Methods()[0], p, soon()); (err == nil) != (refusals == 1) || errors.Is(err, milp.ErrInfeasible) {
			t.Errorf("after %d refusals: %v", refusals, err)
		}
	}
}

// A gate list may swallow a short gap, so a plan that needs one is not impossible.
func TestThePlannersOwnRulesAreNoProof(t *testing.T) {
	for period, want := range map[int64]error{4: nil, 5: milp.ErrInfeasible, 3: ErrImpossible} {
		b := newRig("a-b").flow("a", "b", shape{period, 2}).flow("a", "b", shape{period, 2})
		b.model.Network.Forwarding, b.model.Network.Defaults.MinGateInterval = model.Qbv, new(2*slot)
		err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), Methods()[0], b.compile(t).problem(0, 1), soon())
		if !errors.Is(err, want) || !errors.Is(want, err) {
			t.Errorf("period %d: got %#v", period, err)
		}
	}
}

func TestAListenerKeepsItsTimeWhereThatIsFeasible(t *testing.T) {
	for _, method := range Methods() {
		b := newRig("a-S1 b-S1 c-S1").flow("a", "b", shape{20, 2}).flow("a", "b", shape{20, 2}).flow("a", "c", shape{20, 2}).compile(t)
		p := b.problem(0, 1, 2)
		// Each of the first two can keep its time, but only one can be sent early enough.
		for i, pin := range []string{"S1>b@2", "S1>b@3", "S1>c@13"} {
			p.Flows[i].Replicas[0].Pins = b.hops(pin)
		}
		if err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), method, p, soon()); err != nil {
			t.Fatal(err)
		}
		last := func(flow topo.FlowID) int64 { return b.tables.Booking(flow).Hops[1].Offset }
		if last(0) != 2 && last(1) != 3 || last(2) != 13 {
			t.Errorf("%s gave %d, %d and %d", method.Name, last(0), last(1), last(2))
		}
	}
}

func TestAHugeProgramIsRefusedBeforeItIsSolved(t *testing.T) {
	b := newRig("a-S1 S1-b")
	var flows []topo.FlowID
	for id := range topo.FlowID(2000) {
		b.flow("a", "b", shape{10_000, 1})
		flows = append(flows, id)
	}
	if err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), Methods()[0], b.compile(t).problem(flows...), time.Now().Add(time.Hour)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
