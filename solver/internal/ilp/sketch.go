package ilp

import (
	"context"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// sketch tries a short cut. It solves the program as if every link with any room
// were empty, which is quick, and then schedules on those routes alone. If that
// works, no solution of the whole program has a better objective. If not, that
// proves nothing.
func (e *Engine) sketch(ctx context.Context, problem *Problem, f form, deadline time.Time) error {
	f.sketched = true
	p, s, err := e.run(ctx, problem, f, deadline)
	if err != nil {
		return err
	}
	a := p.answer(s)
	c := newChoices(ctx, problem)
	c.seats, c.routes = a.Seats, make([][][]topo.LinkID, len(a.Bookings))
	for i, b := range a.Bookings {
		for _, r := range problem.Flows[i].Replicas {
			var tree []topo.LinkID
			for _, h := range b.Replica(r.Index) {
				tree = append(tree, h.Link)
			}
			c.routes[i] = append(c.routes[i], tree)
		}
	}
	if len(problem.overloaded(a)) > 0 {
		return milp.ErrInfeasible
	}
	_, err = e.refine(ctx, c.narrowed(), form{routes: c.routes}, deadline)
	return err
}
