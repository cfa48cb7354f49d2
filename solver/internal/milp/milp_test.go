package milp

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/localsolvers"
)

var installed []string

func TestMain(m *testing.M) {
	var err error
	if installed, err = localsolvers.Install("../../.."); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func find(t *testing.T, name string) *Solver {
	t.Helper()
	s, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// eachSolver also checks that a test leaves no temporary file.
func eachSolver(t *testing.T, test func(*testing.T, *Solver)) {
	for _, name := range installed {
		t.Run(name, func(t *testing.T) {
			temp := t.TempDir()
			t.Setenv("TMPDIR", temp)
			test(t, find(t, name))
			if left, _ := os.ReadDir(temp); len(left) > 0 {
				t.Errorf("left behind: %v", left)
			}
		})
	}
}

func inAMinute() time.Time { return time.Now().Add(time.Minute) }

func TestOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Solver) {
		var m Model
		a, b, y, c, unused := m.Binary(), m.Integer(-5, -1), m.Continuous(0, 1e6), m.Integer(0, 9), m.Integer(3, 4)
		m.AtMost(Sum(Times(3, a), c, c), Const(10))
		m.AtMost(Const(-7), Times(2, b))
		m.Equal(Times(3, y), Sum(Const(1e6), Times(-3, b), a).Minus(a))
		m.Minimise(Sum(Times(-5, a), b, Times(-2, c)))

		got, err := s.Solve(t.Context(), &m, inAMinute())
		if err != nil {
			t.Fatal(err)
		}
		if !got.Optimal || !got.Holds(a) || got.Value(b) != -3 || got.Value(c) != 3 || got.Value(unused) < 3 || math.Abs(got.Value(y)-(1e6+9)/3) > 1e-7 {
			t.Errorf("got %+v", got)
		}
	})
}

func TestInfeasible(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Solver) {
		for name, state := range map[string]func(m *Model, x, y Expr){
			"by its bounds": func(m *Model, x, _ Expr) { m.AtMost(Const(10), x) },
			"as an LP":      func(m *Model, x, y Expr) { m.AtMost(Sum(x, Const(1)), y); m.AtMost(Sum(y, Const(1)), x) },
			"in integers":   func(m *Model, x, y Expr) { m.Equal(Sum(Times(4, x), Times(6, y)), Const(21)) },
		} {
			var m Model
			state(&m, m.Integer(0, 9), m.Integer(0, 9))
			if _, err := s.Solve(t.Context(), &m, inAMinute()); !errors.Is(err, ErrInfeasible) {
				t.Errorf("%s: got %v", name, err)
			}
		}
	})
}

// marketSplit is far too hard for branch and bound (Cornuéjols and Dawande, 1999).
// With slack, a solution is easy to find, but the best is not.
func marketSplit(slack float64) *Model {
	m, random := &Model{}, rand.New(rand.NewPCG(1, 1))
	picks := make([]Expr, 70)
	for i := range picks {
		picks[i] = m.Binary()
	}
	for range 8 {
		share, total := m.Continuous(0, slack), 0
		m.Minimise(share)
		for _, pick := range picks {
			demand := random.IntN(100)
			share, total = Sum(share, Times(demand, pick)), total+demand
		}
		m.Equal(share, Const(total/2))
	}
	return m
}

func TestTimeLimit(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Solver) {
		for _, limit := range []time.Duration{0, 2 * time.Millisecond, time.Second} {
			if _, err := s.Solve(t.Context(), marketSplit(0), time.Now().Add(limit)); !errors.Is(err, ErrTimedOut) {
				t.Errorf("in %s: got %v", limit, err)
			}
		}
		if got, err := s.Solve(t.Context(), marketSplit(1e4), time.Now().Add(10*time.Second)); err != nil || got.Optimal {
			t.Errorf("want the best so far, got %v, %v", got, err)
		}
	})
}

// script returns a solver that runs shell commands under the given name.
func script(t *testing.T, name, commands string) *Solver {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+commands+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return find(t, path)
}

func TestStoppingKillsTheSolver(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Solver) {
		for _, want := range []error{context.Canceled, ErrTimedOut} {
			pidFile := filepath.Join(t.TempDir(), "pid")
			command, deadline := fmt.Sprintf(`%q "$@"`, s.Path), inAMinute()
			ctx, cancel := context.WithCancel(t.Context())
			if errors.Is(want, ErrTimedOut) {
				// This one pays no heed to its time limit.
				command, deadline = "sleep 60", time.Now().Add(2*time.Second)
			} else {
				time.AfterFunc(2*time.Second, cancel)
			}
			_, err := script(t, s.Name, fmt.Sprintf("%s & echo $! >%q; wait", command, pidFile)).Solve(ctx, marketSplit(0), deadline)
			if cancel(); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}

			written, _ := os.ReadFile(pidFile)
			pid, err := strconv.Atoi(strings.TrimSpace(string(written)))
			if err != nil {
				t.Fatal(err)
			}
			for start := time.Now(); alive(pid); time.Sleep(10 * time.Millisecond) {
				if time.Since(start) > 10*time.Second {
					t.Fatalf("after %v, process %d still runs", want, pid)
				}
			}
		}
	})
}

func alive(pid int) bool {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return syscall.Kill(pid, 0) == nil && !strings.Contains(string(stat), ") Z ")
}

func TestABrokenSolverIsNoneOfTheThree(t *testing.T) {
	for _, c := range []struct{ name, commands, want string }{
		{"cbc", "echo out of memory >&2; exit 9", `cbc failed: exit status 9; it last said "out of memory"`},
		{"highs", "true", "wrote no solution"},
		{"highs", `printf 'Model status\nOptimal\n# Columns 2\nx0 1' >solution.txt`, "cut short"},
		{"highs", `printf 'Model status\nOptimal\n# Columns 2\nx0 1\nx1 1\n' >solution.txt`, "breaks a constraint"},
		{"highs", `printf 'Model status\nOptimal\n# Columns 2\nx0 0.4\nx1 0.6\n' >solution.txt`, "breaks a constraint"},
		{"highs", `printf 'Model status\nOptimal\n# Columns 2\nx0 NaN\nx1 1\n' >solution.txt`, "breaks a constraint"},
		{"cbc", "echo 'Optimal - objective value 0' >solution.txt; echo >solution.bin", "cut short"},
	} {
		var m Model
		m.Equal(Sum(m.Binary(), m.Binary()), Const(1))
		_, err := script(t, c.name, c.commands).Solve(t.Context(), &m, inAMinute())
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrInfeasible) || errors.Is(err, ErrTimedOut) || errors.Is(err, ErrNoSolver) {
			t.Errorf("%s: got %v", c.commands, err)
		}
	}
}

func TestFind(t *testing.T) {
	last := installed[len(installed)-1]
	if t.Setenv(Variable, strings.ToUpper(last)); find(t, "").Name != last || find(t, installed[0]).Name != installed[0] {
		t.Errorf("a choice must go before %s, and that before the default", Variable)
	}
	t.Setenv(Variable, "")
	t.Setenv("PATH", t.TempDir())
	for choice, want := range map[string]string{"": "put highs or cbc on PATH", "cbc": `"cbc" is not installed`, "gurobi": "is unknown"} {
		if _, err := Find(choice); !errors.Is(err, ErrNoSolver) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", choice, err)
		}
	}
}
