package tsnkit

import (
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// A network whose switches take longer than the simulator's has such plans.
func TestAFrameThatWouldTakeAnothersWindowIsFound(t *testing.T) {
	// Each frame is 1us long, so it reaches its queue in the switch 3us after it is sent.
	via := func(talker string, sent, forwarded int64, queue int) *stream {
		return &stream{Flow: &model.Flow{Period: time.Millisecond}, planned: &plan.Flow{Priority: &queue}, size: 125, hops: []plan.Hop{
			{From: talker, To: "sw", OffsetNs: sent, LengthNs: 1000}, {From: "sw", To: "c", OffsetNs: forwarded, LengthNs: 2000},
		}}
	}
	ports := []plan.Port{{Node: "sw", Peer: "c", CycleNs: 1e6}, {Node: "a", Peer: "sw", CycleNs: 1e6}, {Node: "b", Peer: "sw", CycleNs: 1e6}}
	for _, c := range []struct {
		name     string
		second   *stream
		intrudes bool
	}{
		{"it passes the first", via("b", 9000, 40_000, 5), true},
		{"it passes in another queue", via("b", 9000, 40_000, 6), false},
		{"it fits into the rest of the window", via("b", 18_000, 40_000, 5), true},
		{"it comes a step too late for that", via("b", 18_100, 40_000, 5), false},
		{"it waits into the next cycle", via("b", 990_000, 1_005_000, 5), false},
		{"it waits into the next cycle, past the first", via("b", 990_000, 1_040_000, 5), true},
	} {
		got := unroll(ports, []*stream{via("a", 10_000, 20_000, 5), c.second})[0].intruders()
		if c.intrudes && (len(got) != 1 || got[0] != c.second) || !c.intrudes && len(got) > 0 {
			t.Errorf("%s: %d intruders", c.name, len(got))
		}
	}
}
