package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strconv"
)

// Save writes the report into a folder: as JSON, as CSV, and as plots.
func (r *Report) Save(folder string) error {
	files, err := r.plots()
	if err != nil {
		return err
	}
	if files["results.json"], err = json.MarshalIndent(r, "", "  "); err != nil {
		return err
	}
	files["results.json"] = append(files["results.json"], '\n')
	files["cases.csv"], files["summary.csv"] = toCSV(r.Cases, Result.cells), toCSV(r.Points, Summary.cells)
	for name, data := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), data, 0o644))
	}
	return err
}

// cell is a value under its heading, which is its name in JSON.
type cell struct{ heading, value string }

func number[N ~int | ~int64 | ~uint64 | ~float64](heading string, n N) cell {
	return cell{heading, strconv.FormatFloat(float64(n), 'f', -1, 64)}
}

func (p Point) cells() []cell {
	return []cell{
		{"experiment", string(p.Experiment)}, {"forwarding", p.Forwarding}, {"periods", p.Periods}, number("flows", p.Flows),
		{"method", p.Method}, {"solver", p.Solver}, number("timeLimitNs", p.TimeLimit),
	}
}

func (r Result) cells() []cell {
	return append(r.Point.cells(),
		number("seed", r.Seed), cell{"outcome", string(r.Outcome)}, number("solveMicros", r.SolveMicros), number("replanned", r.Replanned), number("depth", r.Depth),
		number("variables", r.Variables), number("constraints", r.Constraints), number("unprunedVariables", r.UnprunedVariables), number("unprunedConstraints", r.UnprunedConstraints),
		number("survived", r.Survived))
}

func (s Summary) cells() []cell {
	return append(s.Point.cells(),
		number("cases", s.Cases), number("repaired", s.Repaired), number("noSolution", s.NoSolution), number("timedOut", s.TimedOut),
		number("noCore", s.NoCore), number("noFirstPlan", s.NoFirstPlan), number("medianMicros", s.MedianMicros), cell{"atLeast", strconv.FormatBool(s.AtLeast)},
		number("meanReplanned", s.Replanned), number("meanDepth", s.Depth), number("leastDepth", s.LeastDepth),
		number("meanVariables", s.Variables), number("meanConstraints", s.Constraints),
		number("meanUnprunedVariables", s.UnprunedVariables), number("meanUnprunedConstraints", s.UnprunedConstraints),
		number("meanSurvived", s.Survived))
}

func toCSV[T any](rows []T, cells func(T) []cell) []byte {
	var none T
	records := make([][]string, 1+len(rows))
	for _, c := range cells(none) {
		records[0] = append(records[0], c.heading)
	}
	for i, row := range rows {
		for _, c := range cells(row) {
			records[i+1] = append(records[i+1], c.value)
		}
	}
	var out bytes.Buffer
	// A buffer takes every write.
	_ = csv.NewWriter(&out).WriteAll(records)
	return out.Bytes()
}
