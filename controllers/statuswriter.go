package controllers

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/text"
)

const (
	// parallelStatusWrites leaves most of the API server to schedules.
	parallelStatusWrites = 4
	// flowsFirst is how many flows are written before their network. Whoever has
	// waited for the network can then trust them, unless there are thousands.
	flowsFirst = 512
	// maxNote is the API's limit on an Event's text.
	maxNote = 1024
)

// statusWriter makes each object's status match its network's latest report.
type statusWriter struct {
	client client.Client
	events events.EventRecorder
	board  *board
}

// statusWrite is an object with its new status.
type statusWrite struct {
	object        client.Object
	before, after v1alpha1.Observation
}

func (w *statusWriter) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	key := request.NamespacedName
	r := w.board.latest(key)
	if r == nil {
		return reconcile.Result{}, nil
	}
	objects, err := takeSnapshot(ctx, w.client, key)
	if err != nil {
		return reconcile.Result{}, err
	}

	var flows, faults, network []statusWrite
	for i := range objects.flows {
		if f := &objects.flows[i]; r.covers(f) {
			if status := r.flowStatus(f); !equality.Semantic.DeepEqual(status, f.Status) {
				changed := f.DeepCopy()
				status.DeepCopyInto(&changed.Status)
				flows = append(flows, statusWrite{changed, f.Status.Observation, status.Observation})
			}
		}
	}
	for i := range objects.faults {
		if f := &objects.faults[i]; r.covers(f) {
			if status := r.faultStatus(f); !equality.Semantic.DeepEqual(status, f.Status) {
				changed := f.DeepCopy()
				status.DeepCopyInto(&changed.Status)
				faults = append(faults, statusWrite{changed, f.Status.Observation, status.Observation})
			}
		}
	}
	if n := objects.network; n != nil && r.covers(n) {
		if status := r.networkStatus(n); !equality.Semantic.DeepEqual(status, n.Status) {
			changed := n.DeepCopy()
			status.DeepCopyInto(&changed.Status)
			network = append(network, statusWrite{changed, n.Status.Observation, status.Observation})
		}
	}

	first := min(len(flows), flowsFirst)
	for _, writes := range [][]statusWrite{flows[:first], network, faults, flows[first:]} {
		err = errors.Join(err, w.writeAll(ctx, key, r, writes))
	}
	if ctx.Err() != nil {
		return reconcile.Result{}, nil
	}
	return reconcile.Result{}, err
}

// writeAll stops as soon as the report is no longer the latest.
func (w *statusWriter) writeAll(ctx context.Context, key client.ObjectKey, r *report, writes []statusWrite) error {
	var group errgroup.Group
	group.SetLimit(parallelStatusWrites)
	for _, write := range writes {
		if w.board.latest(key) != r {
			break
		}
		group.Go(func() error {
			err := w.client.Status().Update(ctx, write.object)
			if err == nil {
				w.tell(write)
			}
			// Whatever changed the object will bring this controller back.
			if apierrors.IsConflict(err) {
				return nil
			}
			return client.IgnoreNotFound(err)
		})
	}
	return group.Wait()
}

// tell records an Event when an object gets into trouble or out of it, and when
// a fault is answered.
func (w *statusWriter) tell(write statusWrite) {
	was := meta.FindStatusCondition(write.before.Conditions, v1alpha1.ConditionReady)
	now := meta.FindStatusCondition(write.after.Conditions, v1alpha1.ConditionReady)
	healthy := []string{v1alpha1.ReasonPublished, v1alpha1.ReasonScheduled, v1alpha1.ReasonRouted, v1alpha1.ReasonAnswered}
	switch {
	case was != nil && was.Reason == now.Reason && (now.Reason != v1alpha1.ReasonInvalid || was.Message == now.Message):
	case !slices.Contains(healthy, now.Reason):
		emit(w.events, write.object, corev1.EventTypeWarning, now.Reason, "Plan", now.Message)
	case was != nil || now.Reason == v1alpha1.ReasonAnswered:
		emit(w.events, write.object, corev1.EventTypeNormal, now.Reason, "Plan", now.Message)
	}
}

func emit(recorder events.EventRecorder, o client.Object, kind, reason, action, note string) {
	recorder.Eventf(o, nil, kind, reason, action, "%s", text.Clip(note, maxNote))
}
