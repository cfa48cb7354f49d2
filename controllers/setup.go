// Package controllers is the operator. One controller plans each TTNetwork and
// publishes its schedules. A second writes status, so that a fault never waits
// behind it. Between plans, a preparer works out the answers to next faults.
// The ILP solver runs outside all three.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metrics "sigs.k8s.io/controller-runtime/pkg/metrics/server"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
)

// +kubebuilder:rbac:groups=timetable.dev,resources=ttnetworks;ttflows;nodefaults,verbs=get;list;watch
// +kubebuilder:rbac:groups=timetable.dev,resources=ttnetworks/status;ttflows/status;nodefaults/status,verbs=update
// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:groups="";events.k8s.io,resources=events,verbs=create;patch
// +kubebuilder:rbac:groups=coordination.k8s.io,resources=leases,verbs=get;create;update

const (
	// byNetwork indexes flows and faults by spec.network.
	byNetwork = "spec.network"
	// workers is how many networks each controller serves at once.
	workers = 4
	// echoDelay lets the cache catch up with a run of the operator's own writes.
	echoDelay = 200 * time.Millisecond
)

// Options configures the operator. The zero value opens no port.
type Options struct {
	// MetricsAddress and ProbeAddress are host:port, or "" or "0" for none.
	MetricsAddress string
	ProbeAddress   string

	LeaderElection bool
	// LeaderElectionNamespace defaults to the Pod's namespace.
	LeaderElectionNamespace string

	// PreparedBytes bounds the memory of each network's prepared plans. Zero
	// means 32 MiB, and a negative number keeps none.
	PreparedBytes int
}

// Run runs the operator until ctx ends.
func Run(ctx context.Context, config *rest.Config, o Options) error {
	reports := newBoard()
	searcher := newSearcher(newPreparer(reports))
	mgr, err := newManager(config, o)
	if err == nil {
		err = setUp(ctx, mgr, reports, searcher, o)
	}
	if meta.IsNoMatchError(err) {
		return fmt.Errorf("install the CRDs first, with `kubectl apply -k config/crd`: %w", err)
	} else if err != nil {
		return err
	}
	// Stopping the manager cancels the searches, which then clear their solvers away.
	defer searcher.running.Wait()
	return mgr.Start(ctx)
}

func newManager(config *rest.Config, o Options) (manager.Manager, error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(corev1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	// client-go's default of five requests a second would add seconds to a recovery.
	config = rest.CopyConfig(config)
	config.QPS = -1
	if o.MetricsAddress == "" {
		o.MetricsAddress = "0"
	}

	return manager.New(config, manager.Options{
		Scheme:                        scheme,
		Metrics:                       metrics.Options{BindAddress: o.MetricsAddress},
		HealthProbeBindAddress:        o.ProbeAddress,
		LeaderElection:                o.LeaderElection,
		LeaderElectionID:              "operator.timetable.dev",
		LeaderElectionNamespace:       o.LeaderElectionNamespace,
		LeaderElectionReleaseOnCancel: true,
		Cache: cache.Options{
			DefaultTransform: cache.TransformStripManagedFields(),
			// Nothing here changes an object that it got from the cache.
			DefaultUnsafeDisableDeepCopy: new(true),
			ByObject: map[client.Object]cache.ByObject{
				&corev1.ConfigMap{}: {Label: labels.SelectorFromSet(labels.Set{labelOwned: "true"})},
			},
		},
	})
}

func setUp(ctx context.Context, mgr manager.Manager, reports *board, searcher *searcher, o Options) error {
	for _, kind := range []client.Object{&v1alpha1.TTFlow{}, &v1alpha1.NodeFault{}} {
		if err := mgr.GetFieldIndexer().IndexField(ctx, kind, byNetwork, func(o client.Object) []string { return []string{networkOf(o).Name} }); err != nil {
			return err
		}
	}

	events := mgr.GetEventRecorder("timetable")
	planner := &planner{
		client: mgr.GetClient(), live: mgr.GetAPIReader(), events: events, board: reports, networks: map[client.ObjectKey]*network{},
		searcher: searcher, preparer: searcher.preparer, preparedBytes: cmp.Or(o.PreparedBytes, defaultPreparedBytes),
	}

	plan := newController(mgr, "plan").Watches(&corev1.ConfigMap{}, enqueueAfter(echoDelay)).WatchesRawSource(source.Channel(searcher.ended, enqueuePosted()))
	status := newController(mgr, "status").WatchesRawSource(source.Channel(reports.posted, enqueuePosted()))
	for _, kind := range []client.Object{&v1alpha1.TTNetwork{}, &v1alpha1.TTFlow{}, &v1alpha1.NodeFault{}} {
		plan.Watches(kind, enqueueEdits(&planner.bursts))
		status.Watches(kind, enqueueAfter(echoDelay))
	}
	return errors.Join(
		plan.Complete(planner),
		mgr.Add(planner.preparer),
		status.Complete(&statusWriter{client: mgr.GetClient(), events: events, board: reports}),
		mgr.AddHealthzCheck("ping", healthz.Ping),
		mgr.AddReadyzCheck("ping", healthz.Ping),
	)
}

func newController(mgr manager.Manager, name string) *builder.Builder {
	return builder.ControllerManagedBy(mgr).Named(name).WithOptions(controller.Options{
		MaxConcurrentReconciles: workers,
		// The default backs off to a quarter of an hour.
		RateLimiter: workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](5*time.Millisecond, 5*time.Second),
		// Run may be called again in one process.
		SkipNameValidation: new(true),
	})
}
