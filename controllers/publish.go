package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/internal/render"
)

// maxEpoch is far above any real one. A schedule past it is noise, not news.
const maxEpoch = 1 << 52

// version orders a node's schedules.
type version struct {
	Epoch    int64 `json:"epoch"`
	Revision int64 `json:"revision"`
}

// versionOf returns the zero version for a schedule that cannot be read.
func versionOf(cm *corev1.ConfigMap) (v version) {
	if json.Unmarshal([]byte(cm.Data[schedule.Key]), &v) != nil || v.Epoch > maxEpoch {
		return version{}
	}
	return v
}

func (v version) after(other version) bool {
	return cmp.Or(cmp.Compare(v.Epoch, other.Epoch), cmp.Compare(v.Revision, other.Revision)) > 0
}

// aheadError means that a node has a later schedule than the record gives it.
type aheadError struct {
	configMap string
	epoch     int64
}

func (e aheadError) Error() string {
	return fmt.Sprintf("ConfigMap %s holds a later schedule than the plan of record", e.configMap)
}

// publish makes the nodes' ConfigMaps match the record, and touches only those
// that do not.
func (n *network) publish(ctx context.Context) error {
	err := n.writeSchedules(ctx)
	if ahead, is := errors.AsType[aheadError](err); is {
		// If a newer operator wrote it, this commit fails. If not, it was edited,
		// or the record went back in time, and only a new epoch may replace it.
		if err = n.raiseEpoch(ctx, ahead.epoch); err == nil {
			err = n.writeSchedules(ctx)
		}
	}
	if err != nil {
		return err
	}

	wanted := make(map[string]bool, len(n.schedules))
	for _, cm := range n.schedules {
		wanted[cm.Name] = true
	}
	ours := version{n.record.Epoch, n.record.Plan.Revision}
	return n.removeWhere(ctx, n.client, schedule.LabelNetwork, func(cm *corev1.ConfigMap) bool {
		return !wanted[cm.Name] && !versionOf(cm).after(ours)
	})
}

func (n *network) writeSchedules(ctx context.Context) error {
	_, err := n.ensureAll(ctx, n.schedules, func(existing, wanted *corev1.ConfigMap) error {
		stamp := n.record.Stamps[wanted.Labels[schedule.LabelNode]]
		if v := versionOf(existing); v.after(version{n.record.Epoch, stamp.Revision}) {
			return aheadError{existing.Name, v.Epoch}
		}
		return nil
	})
	return err
}

func (n *network) raiseEpoch(ctx context.Context, above int64) error {
	next := *n.record
	next.Epoch = max(next.Epoch, above) + 1
	m, _ := next.Input.Checkable()
	publication, err := next.Publication(render.Schedules(m, next.Plan))
	if err == nil {
		err = n.commit(ctx, &next)
	}
	if err == nil {
		n.schedules = publication
	}
	return err
}
