package controllers

import (
	"context"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/internal/render"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

// network is what the planner keeps of one TTNetwork between reconciles. All
// that matters in it can be read back from the cluster.
type network struct {
	*configMaps
	key client.ObjectKey
	// firstEpoch is above any that nodes may have seen from an earlier record.
	firstEpoch int64

	// record is the last commit. It never comes from the cache, which may lag.
	record *record.Record
	stored record.Stored
	// reload asks for the record to be read again; rewrite, to be committed again.
	reload, rewrite bool
	// schedules are the record's ConfigMaps; nil until it has been planned here.
	schedules []*corev1.ConfigMap
	// shelf holds the plans prepared for the faults that may follow the record.
	shelf *contingency.Shelf
	// cache holds the link tables of window's last step.
	cache solver.Cache
	// search is the solve under way, or the backstop that has ended for the record.
	search *search

	// planned holds the objects that the record was last brought up to date with.
	planned *snapshot
	grace   grace

	announced *record.Record
	// took holds the response time of each fault that this process answered.
	took map[string]time.Duration
}

func newNetwork(c client.Client, live client.Reader, object *v1alpha1.TTNetwork, topEpoch int64) *network {
	owner := metav1.OwnerReference{
		APIVersion: v1alpha1.GroupVersion.String(), Kind: string(model.KindNetwork),
		Name: object.Name, UID: object.UID, Controller: new(true),
	}
	return &network{
		configMaps: newConfigMaps(c, live, object.Namespace, owner),
		key:        client.ObjectKeyFromObject(object),
		// A deleted network or a lost record may leave nothing to count on from,
		// but time has gone on, by the API server's clock or by this one.
		firstEpoch: max(object.CreationTimestamp.Unix(), time.Now().Unix(), max(object.Status.Epoch, topEpoch)+1),
		reload:     true,
	}
}

func (n *network) lastInput() *convert.Input {
	if n.record == nil {
		return nil
	}
	return &n.record.Input
}

// due returns the objects to plan now, or nil. In a burst of edits only new
// faults are due, with everything else as it was last planned.
func (n *network) due(objects *snapshot, inBurst bool) *snapshot {
	switch {
	case !inBurst:
		return objects
	case n.record == nil:
		return nil
	case n.planned == nil:
		// After a restart every object looks new, and a fault may be among them.
		return objects
	}
	if merged, news := n.planned.withFaultsOf(objects); news {
		return merged
	}
	return nil
}

func (n *network) outdated(in *convert.Input) bool {
	return n.schedules == nil || n.rewrite || !equality.Semantic.DeepEqual(in, n.lastInput())
}

// advance commits the admitted input and its plan, if that changes the record.
func (n *network) advance(ctx context.Context, admitted admit.Result, a answer) error {
	var base record.Record
	if n.record != nil {
		base = *n.record
	}
	if uid := string(n.owner.UID); base.NetworkUID != uid {
		base.NetworkUID, base.Epoch = uid, max(base.Epoch+1, n.firstEpoch)
	}

	schedules := render.Schedules(admitted.Model, a.Plan)
	next, err := base.Advance(admitted.Input, a.Plan, a.prepared, schedules, time.Now())
	if err != nil {
		return err
	}
	publication, err := next.Publication(schedules)
	if err != nil {
		return err
	}

	if n.rewrite || n.record == nil || next.Plan != base.Plan || !equality.Semantic.DeepEqual(next, n.record) {
		if err := n.commit(ctx, next); err != nil {
			return err
		}
	}
	n.schedules = publication
	return nil
}
