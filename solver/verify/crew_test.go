package verify

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// busyFixture has enough flows for a whole crew, back to back from a, b and c to d.
func busyFixture() *fixture {
	f := newFixture()
	f.tte()
	f.Flows, f.plan.Flows = nil, nil
	for i := range int64(maxCrew * minShare / 2) {
		name, talker := fmt.Sprint("f", i), []string{"a", "b", "c"}[i%3]
		f.Flows = append(f.Flows, model.NewFlow(name, talker, []string{"d"}, 128, time.Second))
		f.plan.Flows = append(f.plan.Flows, plan.Flow{Name: name, State: plan.Scheduled, LatencyNs: 5400, Routes: []plan.Route{{Hops: []plan.Hop{
			{From: talker, To: "s", OffsetNs: 1200 * i, LengthNs: 1200}, {From: "s", To: "d", OffsetNs: 1200*i + 4200, LengthNs: 1200},
		}}}})
	}
	return f
}

func TestMoreCoresFindTheSameViolations(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	valid := busyFixture()
	for _, every := range []int{50, 700} {
		f := busyFixture()
		for i := every; i+3 < len(f.Flows); i += every {
			// One flow loses a window, and the next lands on a later one.
			f.hop(i, 0).LengthNs = 0
			f.shift(i+1, 3600)
		}
		runtime.GOMAXPROCS(1)
		want := Check(f.Model, f.plan, valid.plan)

		runtime.GOMAXPROCS(maxCrew)
		if got := Check(f.Model, f.plan, valid.plan); want == nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got:\n%v\nwant:\n%v", got, want)
		}
	}
}
