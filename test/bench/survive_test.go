package bench

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/cli"
	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const surveySeeds = 20

func busyOrion(seed uint64) *convert.Input {
	return workload.Workload{Topology: workload.Orion(), Forwarding: "TTE", Flows: 300, Periods: workload.Harmonic(), Seed: seed}.Input()
}

// manifests writes an input as one JSON list.
func manifests(tb testing.TB, in *convert.Input) []byte {
	tb.Helper()
	object := func(kind, name string, spec any) any {
		return map[string]any{"apiVersion": plan.APIVersion, "kind": kind, "metadata": map[string]any{"name": name}, "spec": spec}
	}
	items := []any{object("TTNetwork", in.Network.Name, in.Network.Spec)}
	for _, f := range in.Flows {
		items = append(items, object("TTFlow", f.Name, f.Spec))
	}
	data, err := json.Marshal(map[string]any{"apiVersion": "v1", "kind": "List", "items": items})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// BenchmarkSurvive times the whole of ttctl survive, from manifests to table.
func BenchmarkSurvive(b *testing.B) {
	var times []time.Duration
	for b.Loop() {
		for seed := range uint64(surveySeeds) {
			var stderr bytes.Buffer
			stdin, start := bytes.NewReader(manifests(b, busyOrion(seed+1))), time.Now()
			if code := cli.Run(b.Context(), []string{"survive", "-f", "-"}, stdin, io.Discard, &stderr); code != 0 && code != 3 {
				b.Fatal(&stderr)
			}
			times = append(times, time.Since(start))
		}
	}
	report(b, times, time.Second, "s")
}

// BenchmarkPreparedPlan times matching a fault, and building its whole plan.
func BenchmarkPreparedPlan(b *testing.B) {
	m := modelOf(b, busyOrion(1))
	first, err := solver.Solve(b.Context(), solver.Request{Model: m})
	if err != nil {
		b.Fatal(err)
	}
	shelf := contingency.NewShelf(m, first.Plan, math.MaxInt)
	for shelf.Summary() == nil {
		if err := shelf.Prepare(b.Context()); err != nil {
			b.Fatal(err)
		}
	}

	var times []time.Duration
	for b.Loop() {
		for _, f := range contingency.NextFaults(m, first.Plan) {
			// As in the operator, the model is converted afresh and shares no memory.
			broken := modelOf(b, busyOrion(1))
			broken.Faults = []model.Fault{{Name: "fault", Node: f.Node, Core: f.Core, Peer: f.Peer}}
			start := time.Now()
			if shelf.Find(solver.Request{Model: broken, Previous: first.Plan}) == nil {
				b.Fatalf("no plan for %s", f)
			}
			times = append(times, time.Since(start))
		}
	}
	report(b, times, time.Millisecond, "ms")
}
