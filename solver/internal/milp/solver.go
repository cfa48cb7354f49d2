package milp

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
)

// The three ways of getting no answer that callers must tell apart.
var (
	// ErrInfeasible is the solver's proof that there is no solution.
	ErrInfeasible = errors.New("the program has no solution")
	// ErrTimedOut means that the deadline came before a solution or a proof.
	ErrTimedOut = errors.New("the solver reached its time limit")
	// ErrNoSolver means that the solver's program was not found.
	ErrNoSolver = errors.New("no ILP solver was found")
)

// Variable names the environment variable that chooses the solver.
const Variable = "TIMETABLE_SOLVER"

// The files of one solve.
const (
	modelFile    = "model.mps"
	solutionFile = "solution.txt"
)

// dialect is how one solver is spoken to.
type dialect interface {
	// prepare writes what else the solver needs, and returns its arguments.
	prepare(dir string, limit time.Duration, gap float64) ([]string, error)
	// read returns the solution, ErrInfeasible or ErrTimedOut.
	read(dir string, columns int) (*Solution, error)
}

// Solver is an installed solver.
type Solver struct {
	// Name is "highs" or "cbc".
	Name    string
	Path    string
	dialect dialect
}

// Find looks up a solver by its name or path. With "" it takes the one that
// Variable names, or else the first of HiGHS and Cbc that is on PATH.
func Find(choice string) (*Solver, error) {
	choice = cmp.Or(choice, os.Getenv(Variable))
	known := []Solver{{Name: "highs", dialect: highs{}}, {Name: "cbc", dialect: cbc{}}}
	for _, s := range known {
		program := choice
		if choice == "" || strings.EqualFold(choice, s.Name) {
			program = s.Name
		} else if !strings.Contains(strings.ToLower(filepath.Base(choice)), s.Name) {
			continue
		}
		if s.Path = lookUp(program); s.Path != "" {
			return &s, nil
		}
		if choice != "" {
			return nil, fmt.Errorf("%w: %s is not installed", ErrNoSolver, text.Quote(choice))
		}
	}
	if choice != "" {
		return nil, fmt.Errorf("%w: %s is unknown: give highs or cbc, or the path of one", ErrNoSolver, text.Quote(choice))
	}
	return nil, fmt.Errorf("%w: put highs or cbc on PATH (Debian has coinor-cbc; conda-forge has highs and coin-or-cbc)", ErrNoSolver)
}

func lookUp(program string) string {
	path, err := exec.LookPath(program)
	if err == nil {
		// The solver runs in a folder of its own.
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return ""
	}
	return path
}

// Solve returns a solution, ErrInfeasible, ErrTimedOut, or the error of ctx or of
// the solver. By the time it returns, the solver has ended and left no files.
func (s *Solver) Solve(ctx context.Context, m *Model, deadline time.Time) (*Solution, error) {
	switch {
	case m.broken:
		return nil, ErrInfeasible
	case len(m.columns) == 0:
		return &Solution{Optimal: true}, nil
	case !time.Now().Before(deadline):
		return nil, cmp.Or(ctx.Err(), ErrTimedOut)
	}
	dir, err := os.MkdirTemp("", "timetable-milp-")
	if err != nil {
		return nil, fmt.Errorf("%s needs a temporary folder: %w", s.Name, err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	solution, err := s.solveIn(ctx, dir, m, deadline)
	if err == nil && !m.accept(solution) {
		return nil, fmt.Errorf("%s gave an answer that breaks a constraint", s.Name)
	}
	return solution, err
}

func (s *Solver) solveIn(ctx context.Context, dir string, m *Model, deadline time.Time) (*Solution, error) {
	file, err := os.Create(filepath.Join(dir, modelFile))
	if err != nil {
		return nil, err
	}
	if err := errors.Join(m.writeMPS(file), file.Close()); err != nil {
		return nil, err
	}
	start, limit := time.Now(), max(time.Until(deadline), time.Millisecond)
	if m.optimises {
		// Stopping by itself a little early lets the solver hand over its best so far.
		limit -= limit / 10
	}
	args, err := s.dialect.prepare(dir, limit, m.gap+leastGap)
	if err != nil {
		return nil, err
	}

	running, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	cmd := exec.CommandContext(running, s.Path, args...)
	var last lastLine
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &last, &last, time.Second
	if err = run(cmd); ctx.Err() != nil || err != nil && running.Err() != nil {
		return nil, cmp.Or(ctx.Err(), ErrTimedOut)
	}

	// HiGHS exits 1 at its time limit, so the files decide, not the exit code.
	solution, unread := s.dialect.read(dir, len(m.columns))
	switch {
	case errors.Is(unread, ErrInfeasible) && time.Since(start) >= limit:
		// Cbc calls a program infeasible if time runs out while it preprocesses.
		return nil, ErrTimedOut
	case unread == nil, errors.Is(unread, ErrInfeasible), errors.Is(unread, ErrTimedOut):
		return solution, unread
	case errors.Is(unread, os.ErrNotExist):
		unread = errors.New("it wrote no solution")
	}
	return nil, fmt.Errorf("%s failed: %w; it last said %s", s.Name, cmp.Or(err, unread), text.Quote(string(last)))
}

// lastLine keeps the last line written to it that is not blank.
type lastLine []byte

func (l *lastLine) Write(p []byte) (int, error) {
	if said := bytes.TrimSpace(p); len(said) > 0 {
		*l = append((*l)[:0], said[bytes.LastIndexByte(said, '\n')+1:]...)
	}
	return len(p), nil
}
