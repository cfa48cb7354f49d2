package controllers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/internal/record"
)

// load makes sure that the record in memory is the one in the cluster. If the
// cluster's is lost, the one in memory is put back. If both are, nothing is
// planned: starting afresh would move every flow.
func (n *network) load(ctx context.Context, now time.Time) error {
	if intact, err := n.intact(ctx); intact || err != nil {
		return err
	}

	found, stored, err := record.Load(ctx, n.configMaps, n.key.Name)
	lost := errors.Is(err, record.ErrNotFound) || errors.Is(err, record.ErrDamaged)
	switch {
	case err == nil:
		n.adopt(found, stored, now)
	case !lost:
		return err
	case n.record != nil:
		n.rewrite = true
	default:
		if err := n.mayStartAfresh(ctx, err); err != nil {
			return err
		}
	}
	n.stored, n.reload = stored, n.record == nil
	return nil
}

func (n *network) intact(ctx context.Context) (bool, error) {
	if n.reload || n.stored.Head == nil {
		return false, nil
	}
	for _, written := range append([]*corev1.ConfigMap{n.stored.Head}, n.stored.Chunks...) {
		if now, err := n.current(ctx, written.Name); now == nil || now.ResourceVersion != written.ResourceVersion {
			return false, err
		}
	}
	return true, nil
}

func (n *network) adopt(found *record.Record, stored record.Stored, now time.Time) {
	if n.record == nil {
		n.announced = found
	}
	if found.NetworkUID != string(n.owner.UID) {
		n.grace.awaitFaults(&found.Input, now)
	}
	n.record, n.schedules = found, nil
	n.rewrite = slices.ContainsFunc(append([]*corev1.ConfigMap{stored.Head}, stored.Chunks...), func(cm *corev1.ConfigMap) bool {
		return !n.owns(cm) || cm.Labels[record.LabelNetwork] != n.key.Name
	})
}

// mayStartAfresh returns an error unless a network with no readable record has
// never been published. Schedules that an earlier network of its name left do
// not count.
func (n *network) mayStartAfresh(ctx context.Context, cause error) error {
	if errors.Is(cause, record.ErrNotFound) {
		schedules, err := n.list(ctx, n.live, schedule.LabelNetwork)
		if err != nil || !slices.ContainsFunc(schedules, func(cm corev1.ConfigMap) bool {
			owner := metav1.GetControllerOf(&cm)
			return owner == nil || owner.UID == n.owner.UID
		}) {
			return err
		}
		cause = fmt.Errorf("%w: ConfigMap %s is missing", record.ErrDamaged, record.HeadName(n.key.Name))
	}
	return fmt.Errorf("%w. The nodes keep their schedules, but no fault is answered. Restore the record or, to plan afresh, delete the ConfigMaps labelled %s=%s and %s=%[3]s",
		cause, record.LabelNetwork, n.key.Name, schedule.LabelNetwork)
}

// commit writes the chunks, and then swaps the head against the one last read.
func (n *network) commit(ctx context.Context, next *record.Record) error {
	next.Sequence++
	stored, err := next.Encode()
	if err != nil {
		return err
	}

	// A write that seems to fail may have gone through.
	n.reload = true
	if stored.Chunks, err = n.ensureAll(ctx, stored.Chunks, nil); err != nil {
		return err
	}
	if stored.Head, err = n.swap(ctx, n.stored.Head, stored.Head); err != nil {
		return err
	}
	n.record, n.stored, n.reload, n.rewrite = next, stored, false, false
	return nil
}

// removeOldChunks spares the chunks of later commits, which another writer may
// be about to name in the head.
func (n *network) removeOldChunks(ctx context.Context) error {
	if n.record == nil {
		return nil
	}
	return n.removeWhere(ctx, n.client, record.LabelNetwork, func(cm *corev1.ConfigMap) bool {
		sequence, err := strconv.ParseInt(cm.Labels[record.LabelSequence], 10, 64)
		return err == nil && sequence <= n.record.Sequence &&
			!slices.ContainsFunc(n.stored.Chunks, func(chunk *corev1.ConfigMap) bool { return chunk.Name == cm.Name })
	})
}

// removeAll deletes what a deleted network owned. The garbage collector would
// too, but not before a new network of the same name could find it.
func (n *network) removeAll(ctx context.Context) error {
	return errors.Join(n.removeWhere(ctx, n.live, schedule.LabelNetwork, n.owns), n.removeWhere(ctx, n.live, record.LabelNetwork, n.owns))
}
