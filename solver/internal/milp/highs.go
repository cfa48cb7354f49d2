package milp

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
)

type highs struct{}

// highsOptions switches off probing and enumeration, which take half of the time
// on these programs and remove little.
const highsOptions = `threads = 1
random_seed = 1
presolve_rule_off = 98304
mip_detect_symmetry = false
mip_feasibility_tolerance = %g
mip_rel_gap = 0
mip_abs_gap = %g
time_limit = %f
`

func (highs) prepare(dir string, limit time.Duration, gap float64) ([]string, error) {
	const optionsFile = "options.txt"
	options := fmt.Appendf(nil, highsOptions, Tolerance, gap, limit.Seconds())
	return []string{"--model_file", modelFile, "--options_file", optionsFile, "--solution_file", solutionFile},
		os.WriteFile(filepath.Join(dir, optionsFile), options, 0o600)
}

func (highs) read(dir string, columns int) (*Solution, error) {
	data, err := os.ReadFile(filepath.Join(dir, solutionFile))
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.ReplaceAll(string(data), "\r", ""), "\n")
	if len(lines) < 2 || lines[0] != "Model status" {
		return nil, errors.New("its solution has no status")
	}
	switch status := lines[1]; {
	// Every variable is bounded, so the program is not.
	case status == "Infeasible", status == "Primal infeasible or unbounded":
		return nil, ErrInfeasible
	case status == "Time limit reached" && !slices.Contains(lines, "Feasible"):
		return nil, ErrTimedOut
	case status != "Time limit reached" && status != "Optimal":
		return nil, fmt.Errorf("its status is %s", text.Quote(status))
	}

	first := slices.Index(lines, fmt.Sprintf("# Columns %d", columns)) + 1
	if first == 0 || first+columns > len(lines) {
		return nil, errors.New("its solution is cut short")
	}
	s := &Solution{values: make([]float64, columns), Optimal: lines[1] == "Optimal"}
	for i, line := range lines[first : first+columns] {
		if s.values[i], err = strconv.ParseFloat(strings.TrimPrefix(line, fmt.Sprintf("x%d ", i)), 64); err != nil {
			return nil, fmt.Errorf("its solution has the line %s", text.Quote(line))
		}
	}
	return s, nil
}
