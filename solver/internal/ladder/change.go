package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// revise gives next its revision and change, or returns previous if next says
// nothing new.
func revise(net *topo.Network, previous, next *plan.Plan, v victims, method string) *plan.Plan {
	initial := previous == nil
	if initial {
		previous = &plan.Plan{}
	} else if sameEntries(previous, next) && slices.EqualFunc(previous.Ports, next.Ports, samePort) &&
		(previous.Shapers == nil || slices.EqualFunc(previous.Shapers, next.Shapers, sameShaper)) {
		return previous
	}

	d := diff{net, applicationsByName(previous), applicationsByName(next), flowsByName(previous), flowsByName(next), v}
	next.Revision = previous.Revision + 1
	next.Change = plan.Change{
		Strategy: plan.Initial, Method: method,
		Applications: changed(d.oldApps, d.newApps, sameSeat), Flows: changed(d.oldFlows, d.newFlows, sameWindows),
	}
	if !initial {
		next.Change.Strategy = d.strategy(next.Change)
	}
	return next
}

func changed[T any](before, after map[string]*T, same func(a, b *T) bool) []string {
	names := []string{}
	for name, now := range after {
		if was := before[name]; was == nil || !same(was, now) {
			names = append(names, name)
		}
	}
	for name := range before {
		if after[name] == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func sameSeat(a, b *plan.Application) bool {
	return a.Name == b.Name && a.State == b.State && a.EndSystem == b.EndSystem && optional.Equal(a.Core, b.Core) && a.PeriodNs == b.PeriodNs
}

// sameWindows, like sameEntries, lets a previous plan lack the optional fields.
func sameWindows(a, b *plan.Flow) bool {
	return a.Name == b.Name && a.State == b.State && optional.Equal(a.Priority, b.Priority) && slices.Equal(a.Unserved, b.Unserved) &&
		slices.EqualFunc(a.Routes, b.Routes, func(x, y plan.Route) bool { return slices.Equal(x.Hops, y.Hops) }) &&
		(a.PeriodNs == 0 || a.PeriodNs == b.PeriodNs && a.Class == b.Class && slices.Equal(a.Streams, b.Streams) &&
			slices.EqualFunc(a.Routes, b.Routes, func(x, y plan.Route) bool { return x.Replica == y.Replica }))
}

func sameTalker(a, b *plan.Talker) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.EndSystem == b.EndSystem && a.OffsetNs == b.OffsetNs && optional.Equal(a.Priority, b.Priority) && a.Replica == b.Replica
}

func sameShaper(a, b plan.Shaper) bool {
	return a.Node == b.Node && a.Peer == b.Peer && optional.Equal(a.Priority, b.Priority) && a.ReservedBps == b.ReservedBps && a.IdleSlopeBps == b.IdleSlopeBps
}

func samePort(a, b plan.Port) bool {
	return a.Node == b.Node && a.Peer == b.Peer && a.Interface == b.Interface && a.CycleNs == b.CycleNs && slices.Equal(a.Gates, b.Gates)
}

// unmoved reports whether two plans run the same things in the same places.
func unmoved(a, b *plan.Plan) bool {
	return slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return sameSeat(&x, &y) }) &&
		slices.EqualFunc(a.Flows, b.Flows, func(x, y plan.Flow) bool {
			return sameWindows(&x, &y) && (x.Reason == plan.ReplicaKept) == (y.Reason == plan.ReplicaKept)
		})
}

// sameEntries reports whether they also say the same about them. It passes over
// wcet and frame size, so that an edit that moves nothing makes no revision.
func sameEntries(a, b *plan.Plan) bool {
	return unmoved(a, b) &&
		slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return x.Reason == y.Reason && x.Message == y.Message }) &&
		slices.EqualFunc(a.Flows, b.Flows, func(x, y plan.Flow) bool {
			return x.Reason == y.Reason && x.Message == y.Message && x.LatencyNs == y.LatencyNs && sameTalker(x.Talker, y.Talker) &&
				(x.SkewNs == nil || optional.Equal(x.SkewNs, y.SkewNs)) &&
				slices.EqualFunc(x.ReplicaTalkers, y.ReplicaTalkers, func(s, t plan.Talker) bool { return sameTalker(&s, &t) })
		})
}
