package ladder

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// revise gives next its revision and change, or returns previous if next says
// nothing new.
func revise(net *topo.Network, previous, next *plan.Plan) *plan.Plan {
	initial := previous == nil
	if initial {
		previous = &plan.Plan{}
	} else if sameEntries(previous, next) && slices.EqualFunc(previous.Ports, next.Ports, samePort) {
		return previous
	}

	d := diff{net, applicationsByName(previous), applicationsByName(next), flowsByName(previous), flowsByName(next)}
	next.Revision = previous.Revision + 1
	next.Change = plan.Change{
		Strategy: plan.Global, Method: net.Method,
		Applications: changed(d.oldApps, d.newApps, sameSeat), Flows: changed(d.oldFlows, d.newFlows, sameWindows),
	}
	if initial {
		next.Change.Strategy = plan.Initial
	} else if d.local(next.Change) {
		next.Change.Strategy = plan.Local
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
		(a.PeriodNs == 0 || a.PeriodNs == b.PeriodNs && slices.Equal(a.Streams, b.Streams))
}

func sameTalker(a, b *plan.Talker) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.EndSystem == b.EndSystem && a.OffsetNs == b.OffsetNs && optional.Equal(a.Priority, b.Priority)
}

func samePort(a, b plan.Port) bool {
	return a.Node == b.Node && a.Peer == b.Peer && a.Interface == b.Interface && a.CycleNs == b.CycleNs && slices.Equal(a.Gates, b.Gates)
}

// unmoved reports whether two plans run the same things in the same places.
func unmoved(a, b *plan.Plan) bool {
	return slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return sameSeat(&x, &y) }) &&
		slices.EqualFunc(a.Flows, b.Flows, func(x, y plan.Flow) bool { return sameWindows(&x, &y) })
}

// sameEntries reports whether they also say the same about them. It passes over
// wcet and frame size, so that an edit that moves nothing makes no revision.
func sameEntries(a, b *plan.Plan) bool {
	return unmoved(a, b) &&
		slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return x.Reason == y.Reason && x.Message == y.Message }) &&
		slices.EqualFunc(a.Flows, b.Flows, func(x, y plan.Flow) bool {
			return x.Reason == y.Reason && x.Message == y.Message && x.LatencyNs == y.LatencyNs && sameTalker(x.Talker, y.Talker)
		})
}

type diff struct {
	net                *topo.Network
	oldApps, newApps   map[string]*plan.Application
	oldFlows, newFlows map[string]*plan.Flow
}

// local reports whether a change stayed within what the Local strategy may do.
// The strategy is read off the outcome, so it cannot claim less than was done.
func (d diff) local(change plan.Change) bool {
	moved := map[topo.FlowID]bool{}
	for _, app := range d.net.Apps {
		if _, listed := slices.BinarySearch(change.Applications, app.Name); !listed {
			continue
		}
		was, now := d.oldApps[app.Name], d.newApps[app.Name]
		origin := app.Start
		if was != nil && cmp.Or(was.EndSystem, was.LastEndSystem) != "" {
			origin = d.net.NodeID(cmp.Or(was.EndSystem, was.LastEndSystem))
		}
		host := d.net.NodeID(now.EndSystem)
		if origin == topo.None || host == topo.None || !d.net.SameCluster(origin, host) {
			return false
		}
		for _, id := range app.Flows {
			moved[id] = moved[id] || host != origin
		}
	}

	explained := 0
	for id, did := range moved {
		name := d.net.Flows[id].Spec.Name
		if _, listed := slices.BinarySearch(change.Flows, name); listed && did && d.sameTrunks(d.oldFlows[name], d.newFlows[name]) {
			explained++
		}
	}
	return explained == len(change.Flows)
}

func (d diff) sameTrunks(was, now *plan.Flow) bool {
	if was == nil || was.State != plan.Scheduled || now.State != plan.Scheduled {
		return false
	}
	before, after := d.trunks(was), d.trunks(now)
	samePeriod := was.PeriodNs == 0 || was.PeriodNs == now.PeriodNs
	return maps.Equal(before, after) && (len(after) == 0 || samePeriod && optional.Equal(was.Priority, now.Priority))
}

// trunks returns a flow's hops that are not known to touch an end system.
func (d diff) trunks(f *plan.Flow) map[plan.Hop]bool {
	endSystem := func(name string) bool {
		node := d.net.NodeID(name)
		return node != topo.None && !d.net.Nodes[node].Switch
	}
	hops := map[plan.Hop]bool{}
	for _, route := range f.Routes {
		for _, h := range route.Hops {
			if !endSystem(h.From) && !endSystem(h.To) {
				hops[h] = true
			}
		}
	}
	return hops
}
