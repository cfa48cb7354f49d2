package bench

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/exchange/tasbench"
	"github.com/timetable-tsn/timetable/internal/exchange/tsnkit"
	"github.com/timetable-tsn/timetable/solver/plan"
)

var peerData = flag.String("data", "", "a folder with other people's instances, in tsnkit/, tas-benchmark/ and thales/")

// instances returns the paths that match a pattern within the data folder.
func instances(b *testing.B, pattern string) []string {
	b.Helper()
	if *peerData == "" {
		// A skip's own message is shown only with -v.
		fmt.Printf("%s needs a folder that holds %s: go test ./test/bench -run '^$' -bench %[1]s -data /path/to/folder\n", b.Name(), pattern)
		b.SkipNow()
	}
	paths, err := filepath.Glob(filepath.Join(*peerData, pattern))
	if err != nil || len(paths) == 0 {
		b.Fatalf("-data: %s holds no %s; a relative path starts at test/bench", *peerData, pattern)
	}
	return paths
}

func fileAt(b *testing.B, path string) exchange.File {
	b.Helper()
	f, err := exchange.ReadFile(path, nil)
	if err != nil {
		b.Fatal(err)
	}
	return f
}

// firstPlan reports an instance's flows, how many are stopped, how many of those
// are shown to be impossible, and the median time.
func firstPlan(b *testing.B, in *convert.Input) (p *plan.Plan) {
	var times []time.Duration
	for b.Loop() {
		result := solve(b, in, nil)
		p, times = result.Plan, append(times, result.SolveTime)
	}
	impossible := slices.DeleteFunc(stopped(p), func(f plan.Flow) bool { return !f.Reason.Impossible() })
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(p.Flows)), "flows")
	b.ReportMetric(float64(len(stopped(p))), "stopped")
	b.ReportMetric(float64(len(impossible)), "impossible")
	b.ReportMetric(float64(times[len(times)/2].Microseconds()), "solveMicros")
	return p
}

func BenchmarkTsnkit(b *testing.B) {
	for _, task := range instances(b, "tsnkit/*_task.csv") {
		stem := strings.TrimSuffix(task, "_task.csv")
		b.Run(filepath.Base(stem), func(b *testing.B) {
			d, err := tsnkit.Import(fileAt(b, task), fileAt(b, stem+"_topo.csv"), "tsnkit", "")
			if err != nil {
				b.Fatal(err)
			}
			firstPlan(b, &d.Input)
		})
	}
}

func BenchmarkTASBenchmark(b *testing.B) {
	for _, path := range instances(b, "tas-benchmark/*.json") {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".json"), func(b *testing.B) {
			d, err := tasbench.Import(fileAt(b, path), "tas-benchmark", "")
			if err != nil {
				b.Fatal(err)
			}
			firstPlan(b, &d.Input)
		})
	}
}

// BenchmarkThales has two cases. With the deadlines of all classes, it counts the
// AVB flows whose latency bounds are too long. With those of the TT classes,
// everything must run, and go on running after the loss of any link between switches.
func BenchmarkThales(b *testing.B) {
	file := fileAt(b, instances(b, "thales/TSN_Streams.txt")[0])
	b.Run("all-deadlines", func(b *testing.B) { firstPlan(b, thales(b, file)) })
	b.Run("tt-deadlines", func(b *testing.B) {
		in := thales(b, file)
		for i := range in.Flows {
			if spec := &in.Flows[i].Spec; spec.Class != "TT" {
				spec.Deadline = ""
			}
		}
		first := firstPlan(b, in)
		if !first.Complete() {
			b.Fatalf("the first plan stops:%s", stoppedFlows(first))
		}
		cutEachTrunk(b, in, first)
	})
}

func cutEachTrunk(b *testing.B, in *convert.Input, first *plan.Plan) {
	var times []time.Duration
	for _, link := range in.Network.Spec.Links {
		from, to := v1alpha1.Name(link.Endpoints[0]), v1alpha1.Name(link.Endpoints[1])
		if !thalesSwitch(from) || !thalesSwitch(to) {
			continue
		}
		in.Faults = []convert.Fault{{Name: "cut", Spec: v1alpha1.NodeFaultSpec{Network: in.Network.Name, Node: from, Peer: to}}}
		repair := solve(b, in, first)
		if times = append(times, repair.SolveTime); !repair.Plan.Complete() {
			b.Errorf("the loss of %s - %s stops:%s", from, to, stoppedFlows(repair.Plan))
		}
	}
	b.ReportMetric(float64(len(times)), "faults")
	report(b, times, time.Microsecond, "repair-us")
}

func stoppedFlows(p *plan.Plan) (lines string) {
	for _, f := range stopped(p) {
		lines += "\n" + f.Name + ": " + f.Message
	}
	return lines
}
