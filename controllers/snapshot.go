package controllers

import (
	"context"
	"errors"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
)

// snapshot is a network's objects at one moment. They belong to the cache.
type snapshot struct {
	// network is nil if there is none.
	network *v1alpha1.TTNetwork
	flows   []v1alpha1.TTFlow
	faults  []v1alpha1.NodeFault
}

func takeSnapshot(ctx context.Context, cache client.Reader, key client.ObjectKey) (*snapshot, error) {
	s := &snapshot{network: &v1alpha1.TTNetwork{}}
	if err := cache.Get(ctx, key, s.network); client.IgnoreNotFound(err) != nil {
		return nil, err
	} else if err != nil {
		s.network = nil
	}

	var flows v1alpha1.TTFlowList
	var faults v1alpha1.NodeFaultList
	members := []client.ListOption{client.InNamespace(key.Namespace), client.MatchingFields{byNetwork: key.Name}}
	err := errors.Join(cache.List(ctx, &flows, members...), cache.List(ctx, &faults, members...))
	s.flows, s.faults = flows.Items, faults.Items

	// The cache's order varies, and messages must not.
	slices.SortFunc(s.flows, func(a, b v1alpha1.TTFlow) int { return strings.Compare(a.Name, b.Name) })
	slices.SortFunc(s.faults, func(a, b v1alpha1.NodeFault) int { return strings.Compare(a.Name, b.Name) })
	return s, err
}

func (s *snapshot) input() *convert.Input {
	in := &convert.Input{Network: convert.Network{Name: s.network.Name, Spec: s.network.Spec}, Flows: make([]convert.Flow, len(s.flows))}
	for i := range s.flows {
		in.Flows[i] = convert.Flow{Name: s.flows[i].Name, Spec: s.flows[i].Spec}
	}
	for _, f := range s.faults {
		in.Faults = append(in.Faults, convert.Fault{Name: f.Name, Spec: f.Spec})
	}
	return in
}

// generations returns the version of every object.
func (s *snapshot) generations() map[types.UID]int64 {
	all := make(map[types.UID]int64, 1+len(s.flows)+len(s.faults))
	if s.network != nil {
		all[s.network.UID] = s.network.Generation
	}
	for i := range s.flows {
		all[s.flows[i].UID] = s.flows[i].Generation
	}
	for i := range s.faults {
		all[s.faults[i].UID] = s.faults[i].Generation
	}
	return all
}

// withFaultsOf returns s with the new and edited faults of a later snapshot,
// and whether there are any. It leaves out repairs, which can wait.
func (s *snapshot) withFaultsOf(later *snapshot) (*snapshot, bool) {
	merged := &snapshot{network: s.network, flows: s.flows, faults: slices.Clone(s.faults)}
	news := false
	for _, f := range later.faults {
		i := slices.IndexFunc(merged.faults, func(known v1alpha1.NodeFault) bool { return known.Name == f.Name })
		switch {
		case i < 0:
			merged.faults, news = append(merged.faults, f), true
		case merged.faults[i].UID != f.UID || merged.faults[i].Generation != f.Generation:
			merged.faults[i], news = f, true
		}
	}
	return merged, news
}
