package milp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
)

type cbc struct{}

// valuesFile holds the solution as doubles. The text has only eight digits.
const valuesFile = "solution.bin"

func (cbc) prepare(_ string, limit time.Duration, gap float64) ([]string, error) {
	return []string{
		modelFile, "-timeMode", "elapsed", "-seconds", fmt.Sprintf("%f", limit.Seconds()),
		"-integerTolerance", fmt.Sprint(Tolerance), "-randomSeed", "1", "-randomCbcSeed", "1",
		"-allowableGap", fmt.Sprint(gap),
		"-solve", "-solution", solutionFile, "-saveSolution", valuesFile,
	}, nil
}

func (cbc) read(dir string, columns int) (*Solution, error) {
	data, err := os.ReadFile(filepath.Join(dir, solutionFile))
	if err != nil {
		return nil, err
	}
	status, _, _ := strings.Cut(string(data), " - objective value")
	status = strings.TrimSuffix(status, " (within gap tolerance)")
	switch {
	case status == "Infeasible", status == "Integer infeasible":
		return nil, ErrInfeasible
	case strings.HasPrefix(status, "Stopped") && status != "Stopped on time":
		// What it wrote is a relaxation's solution.
		return nil, ErrTimedOut
	case status != "Optimal" && status != "Stopped on time":
		return nil, fmt.Errorf("its status is %s", text.Quote(status))
	}

	if data, err = os.ReadFile(filepath.Join(dir, valuesFile)); err != nil {
		return nil, err
	}
	// The counts of rows and of columns come first. The file ends with the
	// columns' values, and then their reduced costs.
	if len(data) < 16+16*columns || int(binary.NativeEndian.Uint32(data[4:])) != columns {
		return nil, errors.New("its solution is cut short")
	}
	s := &Solution{values: make([]float64, columns), Optimal: status == "Optimal"}
	for i := range s.values {
		s.values[i] = math.Float64frombits(binary.NativeEndian.Uint64(data[len(data)-16*columns+8*i:]))
	}
	return s, nil
}
