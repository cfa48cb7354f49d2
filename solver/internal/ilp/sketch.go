package ilp

import (
	"context"
	"errors"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// use is a replica on a link.
type use struct {
	replica *Replica
	link    topo.LinkID
}

// detailed reports whether a hop's window is kept clear of the others.
func (p *program) detailed(h *hop) bool { return p.details == nil || p.details[use{h.Replica, h.link}] }

// sketch is refine for a program that is too slow to solve whole. It starts as if
// every link with any room were empty, and tries to schedule on the routes of that
// solution. Where that fails, those hops get their rows, and it goes round again.
// Each sketch is a relaxation, so what it finds is optimal for the whole program,
// and where it has no solution there is none.
func (e *Engine) sketch(ctx context.Context, problem *Problem, f form, deadline time.Time) (*program, error) {
	for f.details = map[use]bool{}; ; {
		p, s, err := e.runWithinCapacity(ctx, problem, &f, deadline)
		if err != nil {
			return p, err
		}
		a := p.answer(s)
		c, known := newChoices(ctx, problem), len(f.details)
		c.seats, c.routes = a.Seats, make([][][]topo.LinkID, len(a.Bookings))
		for i, b := range a.Bookings {
			for j := range problem.Flows[i].Replicas {
				r := &problem.Flows[i].Replicas[j]
				var tree []topo.LinkID
				for _, h := range b.Replica(r.Index) {
					tree, f.details[use{r, h.Link}] = append(tree, h.Link), true
				}
				c.routes[i] = append(c.routes[i], tree)
			}
		}
		if _, err = e.refine(ctx, c.narrowed(), form{routes: c.routes}, deadline); !errors.Is(err, milp.ErrInfeasible) {
			return p, err
		}
		// Only the whole program knows of gate lists and reservations.
		if len(f.details) == known {
			f.details = nil
			return e.refine(ctx, problem, f, deadline)
		}
	}
}
