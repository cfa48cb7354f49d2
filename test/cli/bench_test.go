package cli

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/timetable-tsn/timetable/internal/bench"
)

func runBench(t *testing.T, folder, flags string) (r bench.Report) {
	t.Helper()
	out := ttctl(t, "", append([]string{"bench", "--out", folder, "-o", "json"}, strings.Fields(flags)...)...).exits(0).says("100%")
	if err := json.Unmarshal([]byte(out.stdout), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestBenchRunsEveryExperimentAndMethod(t *testing.T) {
	const flags = "--cases 2 --flows 40 --depth-flows 4 --jobs 2"
	folder := t.TempDir()
	r := runBench(t, folder, flags)
	if len(r.Of(bench.Repair)) != 2*8 || len(r.Of(bench.Pruning)) != 2 || len(r.Of(bench.Depth)) != 8 || len(r.Cases) != 2*len(r.Points) {
		t.Fatalf("%d points and %d cases", len(r.Points), len(r.Cases))
	}
	for _, s := range r.Points {
		ok := map[bench.Experiment]bool{
			bench.Repair:  s.Repaired == 2 && s.MedianMicros > 0 && !s.AtLeast && (s.Variables > 0) == (s.Method != "window"),
			bench.Pruning: 0 < s.Variables && s.Variables < s.UnprunedVariables && 0 < s.Constraints && s.Constraints < s.UnprunedConstraints,
			// So few flows leave only the cores to run out.
			bench.Depth: s.NoCore == 2 && s.LeastDepth > 0 && s.Survived > s.Depth,
		}
		if !ok[s.Experiment] {
			t.Errorf("%+v", s)
		}
	}

	for name, rows := range map[string]int{"cases.csv": len(r.Cases), "summary.csv": len(r.Points)} {
		if records, err := csv.NewReader(strings.NewReader(read(t, folder, name))).ReadAll(); err != nil || len(records) != 1+rows || !slices.Contains(records[0], "method") {
			t.Errorf("%s has %d rows: %v", name, len(records), err)
		}
	}
	for name, label := range map[string]string{"success-harmonic": "lbr-ilp", "success-mixed": "window", "time-harmonic": "sca-ilp", "time-mixed": "10ms", "pruning-mixed": "constraints", "depth": "ojilp"} {
		var svg struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal([]byte(read(t, folder, name+".svg")), &svg); err != nil || !slices.Contains(svg.Texts, label) {
			t.Errorf("%s.svg lacks %s: %v %q", name, label, err, svg.Texts)
		}
	}
	if !strings.Contains(read(t, folder, "results.json"), `"kind": "Benchmark"`) {
		t.Error("results.json is no report")
	}
	ttctl(t, "", append([]string{"bench", "--out", folder}, strings.Fields(flags)...)...).exits(0).says(`mixed +40 +sca-ilp +2/2`, `MEAN DEPTH`, `52 cases under TTE`)
}

func TestBenchGivesAMethodNoCreditForWindowsAnswer(t *testing.T) {
	r := runBench(t, t.TempDir(), "--experiments repair --methods jilp --periods harmonic --flows 100 --cases 3 --time-limit 1ns")
	if s := r.Points[0]; s.Repaired != 0 || s.TimedOut != 3 || !s.AtLeast {
		t.Errorf("%+v", s)
	}
}

func TestBenchGoesOnFromWhereItWas(t *testing.T) {
	const flags = "--experiments repair --methods window --periods mixed --flows 20 --cases "
	folder := t.TempDir()
	journal := filepath.Join(folder, "journal.jsonl")
	put := func(content string) {
		if err := os.WriteFile(journal, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	first := runBench(t, folder, flags+"3")

	// An editor has been at it, and then a crash has cut the third result short.
	whole := read(t, journal)
	put("\ufeff" + strings.ReplaceAll(whole[:len(whole)-20], "\n", "\r\n\r\n"))
	if more := runBench(t, folder, flags+"4"); len(more.Cases) != 4 || !slices.Equal(more.Cases[:2], first.Cases[:2]) || strings.Count(read(t, journal), "seed") != 4 {
		t.Errorf("%+v, and then %+v", first.Cases, more.Cases)
	}
	if other := runBench(t, folder, flags+"1 --forwarding Qbv"); other.Cases[0].Forwarding != "Qbv" || strings.Count(read(t, journal), "seed") != 5 {
		t.Errorf("other settings gave %+v", other.Cases)
	}

	put(strings.Replace(whole, `"version":1`, `"version":2`, 1))
	ttctl(t, "", append([]string{"bench", "--out", folder}, strings.Fields(flags+"1")...)...).exits(1).says(`journal.jsonl:1 is no result of version 1`)
}
