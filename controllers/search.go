package controllers

import (
	"context"
	"fmt"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// search is a solve that needs the ILP solver. It may take a minute, so it runs
// outside any reconcile, and its result holds only for what it started from.
type search struct {
	input    *convert.Input
	previous *plan.Plan
	// backstop is set if previous is already the plan for input.
	backstop bool
	// since is when the oldest change that it answers was taken up.
	since time.Time

	cancel context.CancelFunc
	done   chan struct{}
	result solver.Result
	err    error
}

// isFor reports whether the search, which may be nil, started from just this.
func (s *search) isFor(input *convert.Input, previous *plan.Plan) bool {
	return s != nil && s.previous == previous && equality.Semantic.DeepEqual(s.input, input)
}

func (s *search) finished() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

// searcher runs searches, and has their networks reconciled when they end.
type searcher struct {
	preparer *preparer
	ended    chan event.TypedGenericEvent[client.ObjectKey]
	// turn lets one backstop run at a time, since nothing waits for it.
	turn    chan struct{}
	running sync.WaitGroup
}

func newSearcher(p *preparer) *searcher {
	return &searcher{preparer: p, ended: make(chan event.TypedGenericEvent[client.ObjectKey], workers), turn: make(chan struct{}, 1)}
}

// start begins a search. ctx must outlast the reconcile.
func (x *searcher) start(ctx context.Context, network client.ObjectKey, s *search, request solver.Request) *search {
	ctx, s.cancel = context.WithCancel(ctx)
	s.done = make(chan struct{})
	x.running.Go(func() {
		s.result, s.err = x.solve(ctx, s.backstop, request)
		close(s.done)
		select {
		case x.ended <- event.TypedGenericEvent[client.ObjectKey]{Object: network}:
		case <-ctx.Done():
		}
	})
	return s
}

func (x *searcher) solve(ctx context.Context, backstop bool, request solver.Request) (_ solver.Result, err error) {
	// Outside a reconcile, nothing else would keep a bug from ending the operator.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("method %s: %v", request.Model.Network.Method, cause)
		}
	}()
	if !backstop {
		defer x.preparer.yield()()
		return solver.Solve(ctx, request)
	}
	select {
	case x.turn <- struct{}{}:
		defer func() { <-x.turn }()
		return solver.Solve(ctx, request)
	case <-ctx.Done():
		return solver.Result{}, ctx.Err()
	}
}
