package controllers

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const (
	// conflictDelay is the pause before reading again what another writer changed.
	conflictDelay = 10 * time.Millisecond
	// damageDelay is the pause before looking again at a damaged record.
	damageDelay = 30 * time.Second
)

// planner reconciles one TTNetwork at a time: admit, solve, commit, publish.
type planner struct {
	client client.Client
	live   client.Reader
	events events.EventRecorder
	board  *board
	bursts bursts

	searcher      *searcher
	preparer      *preparer
	preparedBytes int

	mu       sync.Mutex
	networks map[client.ObjectKey]*network
	// topEpoch is the highest epoch of any network that has been deleted.
	topEpoch int64
}

func (p *planner) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	key, start := request.NamespacedName, time.Now()
	wait := p.bursts.wait(key, start)
	objects, err := takeSnapshot(ctx, p.client, key)
	if err != nil {
		return reconcile.Result{}, err
	}
	n, err := p.remember(ctx, key, objects)
	switch {
	case err != nil:
		return reconcile.Result{}, err
	case n == nil && wait > 0:
		return reconcile.Result{RequeueAfter: wait}, nil
	case n == nil:
		p.board.post(ctx, key, &report{generations: objects.generations()})
		return reconcile.Result{}, nil
	case objects.network.DeletionTimestamp != nil:
		n.endSearch()
		return reconcile.Result{}, nil
	}

	if err = n.load(ctx, start); err == nil {
		if objects = n.due(objects, wait > 0); objects == nil {
			return reconcile.Result{RequeueAfter: wait}, nil
		}
		err = p.advance(ctx, n, objects, start)
	}
	switch {
	case err == nil:
		return reconcile.Result{RequeueAfter: soonest(wait, n.grace.next(n.lastInput(), time.Now()))}, nil
	case apierrors.IsConflict(err) || apierrors.IsAlreadyExists(err):
		return reconcile.Result{RequeueAfter: conflictDelay}, nil
	case ctx.Err() != nil:
		return reconcile.Result{}, nil
	}
	p.board.post(ctx, key, &report{generations: objects.generations(), failure: err})
	if errors.Is(err, record.ErrDamaged) {
		return reconcile.Result{RequeueAfter: damageDelay}, nil
	}
	return reconcile.Result{}, err
}

// advance brings the record and the nodes' schedules up to date with the objects.
func (p *planner) advance(ctx context.Context, n *network, objects *snapshot, start time.Time) error {
	wanted := objects.input()
	admitted := admit.Admit(n.lastInput(), wanted, n.grace.update(n.lastInput(), wanted, start))
	r := &report{generations: objects.generations(), refused: admitted.Refused}
	if admitted.Input != nil {
		r.method = methodOf(admitted.Model)
		since, err := start, error(nil)
		if n.behind(admitted.Input) {
			// The preparer waits until the schedules are out, too.
			defer p.preparer.yield()()
			since, err = p.replan(ctx, n, objects, admitted, r.method, start)
		}
		switch searching := errors.Is(err, errSearching); {
		case searching && n.schedules != nil:
			// The last plan stays in force meanwhile.
			return n.publish(ctx)
		case searching:
			return nil
		case err != nil:
			return err
		}
		if err := n.publish(ctx); err != nil {
			return err
		}
		p.announce(ctx, n, objects, time.Since(since))
		r.searching = p.backstop(ctx, n, admitted, r.method)
	}

	n.planned, r.record, r.shelf, r.took = objects, n.record, n.shelf, n.took
	p.board.post(ctx, n.key, r)
	return n.removeOldChunks(ctx)
}

// announce tells of a record that has been published for the first time.
func (p *planner) announce(ctx context.Context, n *network, objects *snapshot, took time.Duration) {
	before, now := n.announced, n.record
	if n.announced = now; before == now {
		return
	}
	times := map[string]time.Duration{}
	for fault, answer := range now.Answers {
		if times[fault] = n.took[fault]; before == nil || before.Answers[fault] != answer {
			times[fault] = took
		}
	}
	n.took = times
	if before != nil && before.Plan.Revision == now.Plan.Revision {
		return
	}

	log.FromContext(ctx).Info("Published a plan", "revision", now.Plan.Revision, "strategy", now.Plan.Change.Strategy, "method", now.Plan.Change.Method, "change", now.Summary, "prepared", now.Prepared, "took", took)
	kind, reason := corev1.EventTypeNormal, "Reconfigured"
	if now.Plan.Change.Strategy == plan.Initial {
		reason = "Planned"
	}
	if !now.Plan.Complete() {
		kind = corev1.EventTypeWarning
	}
	// Events that differ only in their note are merged, so the action has the revision.
	emit(p.events, objects.network, kind, reason, fmt.Sprintf("Publish%d", now.Plan.Revision),
		fmt.Sprintf("Revision %d (%s): %s. Now %s", now.Plan.Revision, now.Plan.Change.Strategy, now.Summary, describe.Count(now.Plan)))
}

// remember returns what is known of a network, or nil if it does not exist.
// It clears away what a deleted network of that name has left.
func (p *planner) remember(ctx context.Context, key client.ObjectKey, objects *snapshot) (*network, error) {
	p.mu.Lock()
	n := p.networks[key]
	p.mu.Unlock()
	if n != nil && objects.network != nil && n.owner.UID == objects.network.UID {
		return n, nil
	}
	if n != nil {
		n.endSearch()
		p.preparer.assign(key, nil)
		if err := n.removeAll(ctx); err != nil {
			return nil, err
		}
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	if n != nil && n.record != nil {
		p.topEpoch = max(p.topEpoch, n.record.Epoch)
	}
	delete(p.networks, key)
	if objects.network != nil {
		p.networks[key] = newNetwork(p.client, p.live, objects.network, p.topEpoch)
	}
	return p.networks[key], nil
}

// soonest returns the shorter of two delays, where zero means never.
func soonest(a, b time.Duration) time.Duration {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}
