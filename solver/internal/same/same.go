// Package same compares models and lists, so that what was worked out for one can be kept
// for the next.
package same

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Plant reports whether two models are equal in all but their faults, the order
// of their lists included. It allocates nothing, and does not read a list that
// both share.
func Plant(a, b *model.Model) bool {
	return network(&a.Network, &b.Network) && list(a.Flows, b.Flows, flow)
}

func list[T any](a, b []T, equal func(a, b *T) bool) bool {
	if len(a) != len(b) {
		return false
	}
	if Memory(a, b) {
		return true
	}
	for i := range a {
		if !equal(&a[i], &b[i]) {
			return false
		}
	}
	return true
}

func network(a, b *model.Network) bool {
	return a.Name == b.Name && a.Forwarding == b.Forwarding && a.Method == b.Method && a.Timing == b.Timing &&
		optional.Equal(a.TimeLimit, b.TimeLimit) && slices.Equal(a.ScheduledPriorities, b.ScheduledPriorities) &&
		defaults(&a.Defaults, &b.Defaults) &&
		list(a.Switches, b.Switches, aSwitch) && list(a.EndSystems, b.EndSystems, endSystem) &&
		list(a.Links, b.Links, link) && list(a.Applications, b.Applications, application)
}

func defaults(a, b *model.Defaults) bool {
	return a.Speed == b.Speed && a.PropagationDelay == b.PropagationDelay &&
		a.ProcessingDelay == b.ProcessingDelay && a.MinProcessingDelay == b.MinProcessingDelay &&
		a.MaxGateEntries == b.MaxGateEntries && optional.Equal(a.MinGateInterval, b.MinGateInterval)
}

func node(a, b *model.Node) bool {
	return a.Name == b.Name && a.KubernetesNode == b.KubernetesNode && a.Unmanaged == b.Unmanaged &&
		optional.Equal(a.MaxGateEntries, b.MaxGateEntries) && optional.Equal(a.MinGateInterval, b.MinGateInterval)
}

func aSwitch(a, b *model.Switch) bool {
	return node(&a.Node, &b.Node) &&
		optional.Equal(a.ProcessingDelay, b.ProcessingDelay) && optional.Equal(a.MinProcessingDelay, b.MinProcessingDelay)
}

func endSystem(a, b *model.EndSystem) bool {
	return node(&a.Node, &b.Node) && a.Cores == b.Cores
}

func link(a, b *model.Link) bool {
	return a.Ends == b.Ends && optional.Equal(a.Speed, b.Speed) && optional.Equal(a.PropagationDelay, b.PropagationDelay)
}

func application(a, b *model.Application) bool {
	return a.Name == b.Name && a.EndSystem == b.EndSystem && a.Core == b.Core && a.WCET == b.WCET && a.Period == b.Period &&
		a.Criticality == b.Criticality && a.MaxPeriod == b.MaxPeriod && optional.Equal(a.Elasticity, b.Elasticity) &&
		slices.Equal(a.AllowedEndSystems, b.AllowedEndSystems) && slices.Equal(a.ApartFrom, b.ApartFrom)
}

func flow(a, b *model.Flow) bool {
	return a.Name == b.Name && a.Class == b.Class && a.Source == b.Source && slices.Equal(a.Destinations, b.Destinations) &&
		a.FrameBytes == b.FrameBytes && a.FramesPerPeriod == b.FramesPerPeriod && a.Period == b.Period &&
		optional.Equal(a.Deadline, b.Deadline) && a.Earliest == b.Earliest && optional.Equal(a.Latest, b.Latest) &&
		optional.Equal(a.Due, b.Due) && a.Redundancy == b.Redundancy && optional.Equal(a.Criticality, b.Criticality) &&
		optional.Equal(a.VLAN, b.VLAN) && a.DestinationMAC == b.DestinationMAC && a.Fallback == b.Fallback
}
