package controllers

import (
	"cmp"
	"context"
	"time"

	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/record"
)

type queue = workqueue.TypedRateLimitingInterface[reconcile.Request]

// networkOf returns the network that an object is part of.
func networkOf(o client.Object) client.ObjectKey {
	key := client.ObjectKey{Namespace: o.GetNamespace()}
	switch o := o.(type) {
	case *v1alpha1.TTNetwork:
		key.Name = o.Name
	case *v1alpha1.TTFlow:
		key.Name = o.Spec.Network
	case *v1alpha1.NodeFault:
		key.Name = o.Spec.Network
	default:
		key.Name = cmp.Or(o.GetLabels()[schedule.LabelNetwork], o.GetLabels()[record.LabelNetwork])
	}
	return key
}

// onChange calls notify with each version of an object that an event concerns.
// An update may move an object from one network to another.
func onChange(matters func(before, after client.Object) bool, notify func(o client.Object, gone bool, q queue)) handler.EventHandler {
	return handler.Funcs{
		CreateFunc: func(_ context.Context, e event.CreateEvent, q queue) { notify(e.Object, false, q) },
		DeleteFunc: func(_ context.Context, e event.DeleteEvent, q queue) { notify(e.Object, true, q) },
		UpdateFunc: func(_ context.Context, e event.UpdateEvent, q queue) {
			if !matters(e.ObjectOld, e.ObjectNew) {
				return
			}
			if networkOf(e.ObjectOld) != networkOf(e.ObjectNew) {
				notify(e.ObjectOld, true, q)
			}
			notify(e.ObjectNew, false, q)
		},
	}
}

// enqueueEdits passes on changes of spec: a fault at once, and anything else
// as part of a burst.
func enqueueEdits(b *bursts) handler.EventHandler {
	edited := func(before, after client.Object) bool {
		return before.GetGeneration() != after.GetGeneration() || before.GetUID() != after.GetUID()
	}
	return onChange(edited, func(o client.Object, gone bool, q queue) {
		request := reconcile.Request{NamespacedName: networkOf(o)}
		if _, fault := o.(*v1alpha1.NodeFault); fault && !gone {
			q.Add(request)
			return
		}
		b.note(request.NamespacedName, time.Now())
		q.AddAfter(request, quietTime)
	})
}

// enqueueAfter passes on every change, late enough for a run of them to merge.
func enqueueAfter(delay time.Duration) handler.EventHandler {
	return onChange(func(_, _ client.Object) bool { return true }, func(o client.Object, _ bool, q queue) {
		if key := networkOf(o); key.Name != "" {
			q.AddAfter(reconcile.Request{NamespacedName: key}, delay)
		}
	})
}

func enqueuePosted() handler.TypedEventHandler[client.ObjectKey, reconcile.Request] {
	return handler.TypedEnqueueRequestsFromMapFunc(func(_ context.Context, key client.ObjectKey) []reconcile.Request {
		return []reconcile.Request{{NamespacedName: key}}
	})
}
