package controllers

import (
	"context"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"

	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/solver/model"
)

// report is the outcome of one reconcile of a network. It never changes once posted.
type report struct {
	// generations holds the version of each object that the report speaks of.
	generations map[types.UID]int64
	// record has been published. It is nil if the network is missing or has
	// never been valid, and on failure.
	record *record.Record
	// shelf gains its summary later, when the preparer is done with it.
	shelf   *contingency.Shelf
	refused map[admit.Key]model.Problems
	took    map[string]time.Duration
	failure error
	method  method
	// searching is set while auto's backstop may still improve on the record.
	searching bool
}

func (r *report) covers(o client.Object) bool {
	return r.generations[o.GetUID()] == o.GetGeneration()
}

// board passes each network's latest report from the planner to the status writer.
type board struct {
	posted chan event.TypedGenericEvent[client.ObjectKey]

	mu      sync.Mutex
	reports map[client.ObjectKey]*report
}

func newBoard() *board {
	return &board{posted: make(chan event.TypedGenericEvent[client.ObjectKey], workers), reports: map[client.ObjectKey]*report{}}
}

func (b *board) post(ctx context.Context, network client.ObjectKey, r *report) {
	if len(r.generations) == 0 {
		b.withdraw(network)
		return
	}
	b.mu.Lock()
	b.reports[network] = r
	b.mu.Unlock()
	b.notify(ctx, network)
}

// notify has the status writer look at the network's report.
func (b *board) notify(ctx context.Context, network client.ObjectKey) {
	select {
	case b.posted <- event.TypedGenericEvent[client.ObjectKey]{Object: network}:
	case <-ctx.Done():
	}
}

// withdraw stops the network's status writes until the next post.
func (b *board) withdraw(network client.ObjectKey) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.reports, network)
}

func (b *board) latest(network client.ObjectKey) *report {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.reports[network]
}
