package bench

import (
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func modelOf(tb testing.TB, in *convert.Input) *model.Model {
	tb.Helper()
	m, problems := in.Plannable()
	if len(problems) > 0 {
		tb.Fatal(problems)
	}
	return m
}

func solve(tb testing.TB, in *convert.Input, previous *plan.Plan) solver.Result {
	tb.Helper()
	return solveKept(tb, in, previous, nil)
}

// solveKept converts the model afresh, as the operator does, so it shares no memory
// with the one in the cache.
func solveKept(tb testing.TB, in *convert.Input, previous *plan.Plan, cache *solver.Cache) solver.Result {
	tb.Helper()
	result, err := solver.Solve(tb.Context(), solver.Request{Model: modelOf(tb, in), Previous: previous, Cache: cache})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func report(b *testing.B, times []time.Duration, unit time.Duration, name string) {
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(times[len(times)/2])/float64(unit), "median-"+name)
	b.ReportMetric(float64(times[len(times)-1])/float64(unit), "worst-"+name)
}

func stopped(p *plan.Plan) []plan.Flow {
	return slices.DeleteFunc(slices.Clone(p.Flows), func(f plan.Flow) bool { return f.State != plan.Stopped })
}
