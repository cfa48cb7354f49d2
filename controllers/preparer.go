package controllers

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/timetable-tsn/timetable/internal/contingency"
)

// defaultPreparedBytes bounds one network's prepared plans.
const defaultPreparedBytes = 32 << 20

// preparer plans for next faults in the background: one at a time, for the
// network that has had least time so far, and only while none has real work.
type preparer struct {
	board *board
	wake  chan struct{}

	mu    sync.Mutex
	queue []*job
	// urgent counts the real plans under way, and cancel ends the present job.
	urgent int
	cancel context.CancelFunc
}

type job struct {
	network client.ObjectKey
	shelf   *contingency.Shelf
	// spent keeps an ILP method, whose turns are long, from holding up the others.
	spent time.Duration
}

func newPreparer(b *board) *preparer {
	return &preparer{board: b, wake: make(chan struct{}, 1), cancel: func() {}}
}

// Start works until ctx ends.
func (p *preparer) Start(ctx context.Context) error {
	for ctx.Err() == nil {
		j, work := p.take(ctx)
		if work == nil {
			select {
			case <-p.wake:
			case <-ctx.Done():
			}
			continue
		}
		start := time.Now()
		if err := j.shelf.Prepare(work); err != nil {
			log.FromContext(ctx).Error(err, "Could not prepare a plan", "network", j.network)
		}
		j.spent += time.Since(start)
		if j.shelf.Summary() != nil {
			p.update(func() { p.queue = slices.DeleteFunc(p.queue, func(other *job) bool { return other == j }) })
			p.board.notify(ctx, j.network)
		}
	}
	return nil
}

// take returns the job whose turn it is and a context for it, which is nil if
// there is nothing to do.
func (p *preparer) take(ctx context.Context) (j *job, work context.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cancel(); p.urgent > 0 || len(p.queue) == 0 {
		return j, nil
	}
	j = slices.MinFunc(p.queue, func(a, b *job) int { return cmp.Compare(a.spent, b.spent) })
	p.queue = append(slices.DeleteFunc(p.queue, func(other *job) bool { return other == j }), j)
	work, p.cancel = context.WithCancel(ctx)
	return j, work
}

func (p *preparer) update(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// assign replaces a network's shelf. nil takes the network off the list.
func (p *preparer) assign(network client.ObjectKey, shelf *contingency.Shelf) {
	p.update(func() {
		if p.queue = slices.DeleteFunc(p.queue, func(j *job) bool { return j.network == network }); shelf != nil {
			p.queue = append(p.queue, &job{network: network, shelf: shelf})
		}
	})
}

// yield breaks off the present job without waiting for it, and starts no other
// until resume is called.
func (p *preparer) yield() (resume func()) {
	p.update(func() {
		p.urgent++
		p.cancel()
	})
	return func() { p.update(func() { p.urgent-- }) }
}
