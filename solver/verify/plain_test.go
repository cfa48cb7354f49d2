package verify

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// A walk that passes what a rule's own test refuses would loosen the verifier.
func TestAWalkPassesOnlyWhatTheRulesPass(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	passed := map[string]int{}
	for range 50_000 {
		net := model.NewNetwork("net")
		net.Timing.GuardBand = time.Duration(random.IntN(3))
		c, l := newChecker(&survey{world: &world{net: &net, qbv: true}, plan: &plan.Plan{Flows: make([]plan.Flow, 1)}}), &link{minGate: random.Int64N(3)}
		windows := randomWindows(random)
		plain := c.plainTimeline(windows)
		if plain == nil {
			continue
		}
		passed["overlaps"]++
		stays := c.queueStays(windows)
		for _, set := range append(stays[:], windows) {
			for hit := range overlaps(set) {
				t.Fatalf("%+v: %+v is overlooked", windows, hit)
			}
		}

		if plain.roomy(l.minGate) {
			passed["gaps"]++
			short := make([]bool, 1)
			if markShortGaps(l, windows, short); short[0] {
				t.Fatalf("%+v: a gap below %d is overlooked", windows, l.minGate)
			}
		}

		port := nearlyRightPort(random, c, windows, plain.cycle)
		if c.plainMasks(port.Gates, l, plain) {
			passed["masks"]++
			if err := c.checkMasks(newGateList(port), l, unroll(windows, port.CycleNs)); err != nil {
				t.Fatalf("%+v, %+v: %v", windows, port, err)
			}
		}
	}
	if min(passed["overlaps"], passed["gaps"], passed["masks"]) < 1000 {
		t.Errorf("the walks passed too few ports: %v", passed)
	}
}

func randomWindows(random *rand.Rand) []window {
	windows := make([]window, 1+random.IntN(4))
	for i := range windows {
		period := 12 * (1 + random.Int64N(3))
		windows[i] = window{
			priority: uint8(5 + random.IntN(2)),
			period:   period, phase: random.Int64N(period), length: 1 + random.Int64N(3), wait: random.Int64N(6),
		}
	}
	return windows
}

// nearlyRightPort returns a gate list that is right but for a few nanoseconds.
func nearlyRightPort(random *rand.Rand, c *checker, windows []window, cycle int64) *plan.Port {
	masks := slices.Repeat([]uint8{c.unscheduled()}, int(cycle))
	repetitions := unroll(windows, cycle)
	for _, w := range repetitions {
		for before := range int64(c.net.Timing.GuardBand) {
			masks[mod(w.phase-before-1, cycle)] = 0
		}
	}
	for _, w := range repetitions {
		for ns := range w.length {
			masks[w.phase+ns] = 1 << w.priority
		}
	}
	for range random.IntN(4) {
		masks[random.Int64N(cycle)] = []uint8{0, 1, 1 << 5, c.unscheduled(), 0xff}[random.IntN(5)]
	}

	port := &plan.Port{CycleNs: cycle}
	for ns, mask := range masks {
		if ns == 0 || mask != masks[ns-1] {
			port.Gates = append(port.Gates, plan.Gate{Mask: mask})
		}
		port.Gates[len(port.Gates)-1].DurationNs++
	}
	return port
}
