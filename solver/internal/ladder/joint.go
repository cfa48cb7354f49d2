package ladder

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/ilp"
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// WindowMethod names the method that needs no solver.
const WindowMethod = "window"

// errWorse means that a method's answer left no room for something else that was
// affected, such as a flow without windows.
var errWorse = fmt.Errorf("%w that loses as little as window's", milp.ErrInfeasible)

// Joint has an ILP method redo the part of a step that is Global's. window takes
// the step first. That tells what the milder strategies can do, and leaves an
// answer to fall back on.
type Joint struct {
	Engine   ilp.Engine
	Method   ilp.Method
	Deadline time.Time
	// Backstop calls on the method only for what window leaves stopped.
	Backstop bool

	// Tried is set once the method has been called on, and Outcome is the error of
	// that first call.
	Tried   bool
	Outcome error

	// placed is set if the plan has something from the method, and stoodIn if it
	// has something from window that the method failed at.
	placed, stoodIn bool
	// impossible holds the wishes that have been proved so.
	impossible map[wish]bool
}

// replan returns the step with Global's part redone, as far as the method can.
func (p *planning) replan(from *plan.Plan, s *step) *step {
	j := p.joint
	j.impossible = map[wish]bool{}
	backstop := j.Backstop || p.initial
	if backstop && (!j.Method.Exact() || !slices.ContainsFunc(s.wishes(), s.isStopped)) {
		return s
	}
	// What had stopped earlier must not keep the method from answering a new fault.
	first := func(s *step) (whole scope) {
		if backstop {
			whole = s.movable(from)
		} else {
			whole = s.globalPart(from)
		}
		whole.wishes = only(s.wishes(), func(w wish) bool { return backstop || !s.isOld(w) })
		return whole
	}

	// Nothing need have made way, if the method finds room that window did not.
	if s.degraded() {
		mild := NewBoard(s.net).resume(p.ctx, from).attempt([]strategy{local{}, elastic{}, global{}}, false)
		mild.givePeriodsBack()
		if whole := first(mild); len(whole.wishes) > 0 && !s.placementLoss().less(mild.placementLoss()) && j.try(mild, whole, s.loss(), 2) == nil {
			j.grant(mild, from, nil, nil)
			return mild
		}
	}

	whole, shares := first(s), 1
	if backstop && len(whole.wishes) > 1 {
		shares = 2
	}
	err := j.try(s, whole, s.loss(), shares)
	if err != nil && !backstop && !whole.empty() {
		j.stoodIn = len(whole.wishes) == 0 || j.try(s, s.globalPart(from), s.loss(), 2) != nil
	}
	j.grant(s, from, whole.wishes, err)
	return s
}

// grant tries the wishes one by one, most critical first: each alone, which is
// quick, and then each with all that Global may move. tried has failed together,
// with the error given.
func (j *Joint) grant(s *step, from *plan.Plan, tried []wish, failure error) {
	known := func(w wish) bool { return failure != nil && slices.Equal(tried, []wish{w}) }
	// Most wishes are settled quickly, so each may have half of the time left.
	each := func(try func(w wish, shares int) (stop bool)) {
		wishes := s.wishes()
		for i, w := range wishes {
			if !time.Now().Before(j.Deadline) || slices.Contains(s.wishes(), w) && try(w, min(2, len(wishes)-i)) {
				return
			}
		}
	}
	alone := s.movable(from).empty()

	each(func(w wish, shares int) bool {
		err := failure
		if !known(w) || !alone && !errors.Is(failure, ilp.ErrImpossible) {
			err = j.try(s, scope{wishes: []wish{w}}, s.loss(), shares)
		}
		if errors.Is(err, ilp.ErrImpossible) {
			j.impossible[w] = true
		}
		return false
	})
	if alone || errors.Is(failure, ilp.ErrTooLarge) {
		return
	}

	// A proof for a wish alone stands unless more time might find a way, or the rest moves.
	lesser := j.impossible
	j.impossible = map[wish]bool{}
	each(func(w wish, shares int) bool {
		whole, err := s.movable(from), failure
		if whole.wishes = []wish{w}; !known(w) {
			err = j.try(s, whole, s.loss(), shares)
		}
		switch {
		case err == nil:
			clear(lesser)
		case errors.Is(err, ilp.ErrImpossible), errors.Is(err, milp.ErrInfeasible) && lesser[w]:
			j.impossible[w] = true
		case errors.Is(err, ilp.ErrTooLarge):
			maps.Copy(j.impossible, lesser)
			return true
		}
		return false
	})
}

// try has the method place a scope in a share of the time left. It keeps the
// answer if that loses no more than bound or, to grant a wish, less.
func (j *Joint) try(s *step, what scope, bound loss, shares int) error {
	if what.empty() && len(what.wishes) == 0 {
		return nil
	}
	start := s.save()
	deadline := time.Now().Add(time.Until(j.Deadline) / time.Duration(shares))
	err := j.Engine.Solve(s.ctx, j.Method, s.pose(what), deadline)
	if err == nil {
		// Flows without windows follow their applications.
		s.displacing = false
		s.placeFlows(s.open, strategies())
		s.relaxAll()
		if l := s.loss(); bound.less(l) || len(what.wishes) > 0 && !l.less(bound) {
			err = errWorse
		}
	}
	if !j.Tried {
		j.Tried, j.Outcome = true, err
	}
	if err != nil {
		s.restore(start)
		return err
	}
	j.placed, j.stoodIn = true, j.stoodIn && len(what.flows) == 0
	return nil
}

// degraded reports whether anything has made way in the step.
func (s *step) degraded() bool {
	return slices.ContainsFunc(s.open, s.displaced) || slices.ContainsFunc(s.ousted, func(o ousting) bool { return o.degraded })
}

// credit returns the method that a revision is to name.
func (p *planning) credit() string {
	if j := p.joint; j != nil && !j.stoodIn && (j.placed || !j.Backstop && !p.initial) {
		return j.Method.Name
	}
	return WindowMethod
}

// markImpossible turns "not found" into "impossible" where that has been proved.
func (j *Joint) markImpossible(b *Board, next *plan.Plan) (marked bool) {
	for w := range j.impossible {
		// The proof is about windows on free cores. It says nothing of a fallback, or of making room.
		if w.app != topo.None || b.net.Flows[w.flow].Spec.Fallback != "" {
			continue
		}
		if f, stop := &next.Flows[w.flow], b.tables.Booking(w.flow).Stop; stop != nil && !stop.Reason.Impossible() {
			f.Reason, f.Message = plan.Infeasible, "the joint ILP proves that no route and offsets exist, unless something that runs makes way. By window, "+f.Message
			marked = true
		}
	}
	return marked
}
