// Package bench repeats the experiments of Li et al. (2022) on the Orion workload.
// docs/benchmarks.md sets out the method.
package bench

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/timetable-tsn/timetable/solver"
)

// Experiment is one of the paper's.
type Experiment string

const (
	// Repair fails one core, which only Global can answer.
	Repair Experiment = "repair"
	// Pruning counts JILP's variables and constraints for that fault, with and
	// without the pruning rules.
	Pruning Experiment = "pruning"
	// Depth fails one core after another, until a repair fails.
	Depth Experiment = "depth"
)

// Experiments returns them all.
func Experiments() []Experiment { return []Experiment{Repair, Pruning, Depth} }

// Methods returns the methods that can be compared. auto is not one: what it adds
// to window is jilp.
func Methods() []string {
	return slices.DeleteFunc(solver.Methods(), func(m string) bool { return m == solver.Auto })
}

// Study says what to run.
type Study struct {
	Experiments []Experiment `json:"experiments"`
	Methods     []string     `json:"methods"`
	// Periods names sets of periods, and Flows lists loads. Depth has one load, and
	// takes only the first set.
	Periods    []string `json:"periods"`
	Flows      []int    `json:"flows"`
	DepthFlows int      `json:"depthFlows"`
	// Cases is the number of seeds at each point, counted from 1.
	Cases      int           `json:"cases"`
	Forwarding string        `json:"forwarding"`
	TimeLimit  time.Duration `json:"timeLimitNs"`
	// Solver is highs or cbc, and Program how to find it.
	Solver  string `json:"solver,omitempty"`
	Program string `json:"-"`
}

// Point is one method under one load.
type Point struct {
	Experiment Experiment `json:"experiment"`
	Forwarding string     `json:"forwarding"`
	Periods    string     `json:"periods"`
	Flows      int        `json:"flows"`
	Method     string     `json:"method"`
	// Solver and TimeLimit are set where they can change the result.
	Solver    string        `json:"solver,omitempty"`
	TimeLimit time.Duration `json:"timeLimitNs,omitempty"`
}

// Case is one seed at one point.
type Case struct {
	Point
	Seed uint64 `json:"seed"`
}

func (c Case) String() string {
	return fmt.Sprintf("%s, %s, %d %s flows, seed %d", c.Experiment, c.Method, c.Flows, c.Periods, c.Seed)
}

func (s *Study) points() (points []Point) {
	for _, e := range s.Experiments {
		periods, loads, methods := s.Periods, s.Flows, s.Methods
		switch e {
		case Pruning:
			methods = []string{"jilp"}
		case Depth:
			periods, loads = periods[:1], []int{s.DepthFlows}
		}
		for _, set := range periods {
			for _, flows := range loads {
				for _, method := range methods {
					p := Point{Experiment: e, Forwarding: s.Forwarding, Periods: set, Flows: flows, Method: method}
					if method != solver.Window && e != Pruning {
						p.Solver, p.TimeLimit = s.Solver, s.TimeLimit
					}
					points = append(points, p)
				}
			}
		}
	}
	return points
}

// NeedsSolver reports whether any case is for an ILP method.
func (s *Study) NeedsSolver() bool {
	return slices.ContainsFunc(s.points(), func(p Point) bool { return p.Method != solver.Window })
}

// Run runs the cases that the journal lacks, some at a time. It goes seed by seed,
// so that a study cut short has covered all points alike.
func (s *Study) Run(ctx context.Context, journal *Journal, jobs int, progress func(done, total int)) error {
	var due []Case
	points := s.points()
	for seed := range uint64(s.Cases) {
		for _, p := range points {
			if _, known := journal.results[Case{p, seed + 1}]; !known {
				due = append(due, Case{p, seed + 1})
			}
		}
	}
	total := s.Cases * len(points)
	done := total - len(due)
	progress(done, total)

	group, running := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	var mu sync.Mutex
	for i := 0; i < len(due) && running.Err() == nil; i++ {
		group.Go(func() error {
			result, err := run(running, due[i], s.Program)
			if err != nil {
				return fmt.Errorf("%s: %w", due[i], err)
			}
			mu.Lock()
			defer mu.Unlock()
			done++
			progress(done, total)
			return journal.add(result)
		})
	}
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	return ctx.Err()
}
