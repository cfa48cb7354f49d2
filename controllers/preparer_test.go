package controllers

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver"
)

func newShelf(t *testing.T) *contingency.Shelf {
	t.Helper()
	m, _ := workload.Workload{Topology: workload.Orion(), Flows: 3, Periods: workload.Harmonic()}.Input().Plannable()
	first, err := solver.Solve(t.Context(), solver.Request{Model: m})
	if err != nil {
		t.Fatal(err)
	}
	return contingency.NewShelf(m, first.Plan, math.MaxInt)
}

func TestRealWorkBreaksOffTheJobInHand(t *testing.T) {
	p := newPreparer(newBoard())
	p.assign(client.ObjectKey{Name: "a"}, newShelf(t))
	p.assign(client.ObjectKey{Name: "b"}, newShelf(t))
	first, work := p.take(t.Context())
	resume := p.yield()
	if work.Err() == nil {
		t.Error("the job goes on")
	}
	resume()
	if second, _ := p.take(t.Context()); second == first {
		t.Error("one network has two turns in a row")
	}
}

func TestASlowNetworkWaitsForTheOthers(t *testing.T) {
	p := newPreparer(newBoard())
	p.assign(client.ObjectKey{Name: "slow"}, newShelf(t))
	p.assign(client.ObjectKey{Name: "quick"}, newShelf(t))
	slow, _ := p.take(t.Context())
	slow.spent = time.Minute
	for range 3 {
		if next, _ := p.take(t.Context()); next == slow {
			t.Fatal("it has another turn")
		}
	}
}

func TestNothingIsPreparedDuringRealWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reports, key, dropped, shelf := newBoard(), client.ObjectKey{Name: "a"}, newShelf(t), newShelf(t)
		p := newPreparer(reports)
		resume := p.yield()
		p.assign(key, dropped)
		p.assign(key, shelf)
		go func() { _ = p.Start(t.Context()) }()
		if synctest.Wait(); shelf.Summary() != nil {
			t.Fatal("the preparer did not wait")
		}

		resume()
		if synctest.Wait(); shelf.Summary() == nil || dropped.Summary() != nil || len(reports.posted) != 1 {
			t.Errorf("summaries %v and %v, and %d notices", shelf.Summary(), dropped.Summary(), len(reports.posted))
		}
	})
}
