package controllers

import (
	"context"
	"errors"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// errSearching ends a reconcile whose plan is still being sought.
var errSearching = errors.New("the ILP solver is at work")

// method is a network's planning method, as far as this operator can follow it.
type method struct {
	name string
	// missing is why there is no ILP solver, if the method would use one.
	missing error
	// first is the model for first answers. It names window, unless an ILP method
	// is asked for and can run.
	first *model.Model
}

func methodOf(m *model.Model) method {
	how := method{name: m.Network.Method, first: m}
	if how.name != solver.Window {
		_, how.missing = solver.FindSolver("")
	}
	if how.name == solver.Auto || how.missing != nil {
		how.first = byWindow(m)
	}
	return how
}

func byWindow(m *model.Model) *model.Model {
	changed := *m
	changed.Network.Method = solver.Window
	return &changed
}

// answer is a plan that is ready to commit.
type answer struct {
	solver.Result
	prepared bool
}

// answer returns the plan for an input that the record lacks, or errSearching.
func (p *planner) answer(ctx context.Context, n *network, admitted admit.Result, how method, now time.Time) (a answer, err error) {
	request := solver.Request{Model: how.first, Previous: n.plan()}
	if a.Plan = n.shelf.Find(request); a.Plan != nil {
		return answer{a.Result, true}, nil
	}
	// After a restart, window could only forget what a search has proved.
	restarted := how.name != solver.Window && equality.Semantic.DeepEqual(admitted.Input, n.lastInput())
	if windowOnly := how.first.Network.Method == solver.Window; windowOnly || restarted {
		a.Result, err = solver.Solve(ctx, solver.Request{Model: byWindow(how.first), Previous: n.plan(), Cache: &n.cache})
		if restarted && err == nil && (a.Plan == n.plan() || len(a.Plan.Change.Applications)+len(a.Plan.Change.Flows) == 0) {
			return answer{Result: solver.Result{Plan: n.plan()}}, nil
		} else if windowOnly {
			return a, err
		}
	}

	if s := n.search; !s.isFor(admitted.Input, n.plan()) || s.backstop {
		// Edits that keep breaking a search off must not keep a fault unanswered.
		if s != nil && !s.backstop {
			now = s.since
		}
		request.Model = new(*how.first)
		request.Model.Network.TimeLimit = new(max(how.first.Network.Limit()-time.Since(now), 1))
		n.endSearch()
		n.search = p.searcher.start(ctx, n.key, &search{input: admitted.Input, previous: n.plan(), since: now}, request)
	}
	s := n.search
	if !s.finished() {
		return answer{}, errSearching
	} else if s.err != nil {
		n.endSearch()
	}
	return answer{Result: s.result}, s.err
}

// behind reports whether the record lacks the input, or what a backstop has found.
// It ends a search that has become useless.
func (n *network) behind(in *convert.Input) bool {
	outdated := n.outdated(in)
	if s := n.search; s != nil && (s.backstop || !outdated) && !s.isFor(in, n.plan()) {
		n.endSearch()
	}
	return outdated || n.improved()
}

// improved reports whether a backstop has a plan that is yet to be committed.
func (n *network) improved() bool {
	s := n.search
	return s != nil && s.backstop && s.finished() && s.err == nil && s.result.Plan != n.plan()
}

// replan brings a record that is behind up to date. It returns when the change was
// first taken up.
func (p *planner) replan(ctx context.Context, n *network, objects *snapshot, admitted admit.Result, how method, now time.Time) (since time.Time, err error) {
	s, improved := n.search, n.improved()
	// Status writes would compete with the schedules for the API server.
	if how.first.Network.Method == solver.Window || s.isFor(admitted.Input, n.plan()) && s.finished() {
		p.board.withdraw(n.key)
	}
	var a answer
	if improved {
		a.Result = s.result
	} else if a, err = p.answer(ctx, n, admitted, how, now); err != nil {
		return now, err
	}
	if err := n.advance(ctx, admitted, a); err != nil {
		return now, err
	}
	n.shelf = contingency.NewShelf(how.first, n.plan(), p.preparedBytes)
	p.preparer.assign(n.key, n.shelf)

	if a.ILP != nil && a.ILP.Outcome != solver.Solved && !improved {
		emit(p.events, objects.network, corev1.EventTypeWarning, string(a.ILP.Outcome), "Solve", describe.Setback(how.name, a.ILP))
	}
	switch s = n.search; {
	case improved:
		s.previous = n.plan()
	case s != nil && !s.backstop:
		now = s.since
		n.endSearch()
	}
	return now, nil
}

// backstop starts auto's search if the published plan calls for one, and tells
// how it stands.
func (p *planner) backstop(ctx context.Context, n *network, admitted admit.Result, how method) (searching bool) {
	if how.name != solver.Auto || how.missing != nil || len(describe.Count(n.plan()).NotFound) == 0 {
		return false
	}
	if !n.search.isFor(admitted.Input, n.plan()) {
		n.endSearch()
		n.search = p.searcher.start(ctx, n.key, &search{input: admitted.Input, previous: n.plan(), backstop: true}, solver.Request{Model: admitted.Model, Previous: n.plan()})
	}
	s := n.search
	if !s.finished() {
		return true
	} else if s.err != nil {
		log.FromContext(ctx).Error(s.err, "The exact search failed")
	}
	return n.improved()
}

func (n *network) plan() *plan.Plan {
	if n.record == nil {
		return nil
	}
	return n.record.Plan
}

func (n *network) endSearch() {
	if n.search != nil {
		n.search.cancel()
		n.search = nil
	}
}
