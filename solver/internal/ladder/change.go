package ladder

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// revise gives next its revision and change, or returns previous if next says
// nothing new. Only the flows in touched can differ.
func (p *planning) revise(previous, next *plan.Plan) *plan.Plan {
	touched := ordered(p.touched)
	if p.initial {
		previous = &plan.Plan{}
	} else if sameEntries(previous, next, touched) && slices.EqualFunc(previous.Ports, next.Ports, samePort) &&
		(previous.Shapers == nil || slices.EqualFunc(previous.Shapers, next.Shapers, sameShaper)) {
		return previous
	}

	apps, flows := applicationsOf(next), flowsOf(next)
	d := diff{
		net: p.board.net, victims: p.victims,
		apps:  changed(applicationsOf(previous), apps, upTo[topo.AppID](len(next.Applications)), sameSeat),
		flows: changed(flowsOf(previous), flows, touched, sameWindows),
	}
	next.Revision = previous.Revision + 1
	next.Change = plan.Change{Strategy: plan.Initial, Method: p.credit(), Applications: names(d.apps, apps.name), Flows: names(d.flows, flows.name)}
	if !p.initial {
		next.Change.Strategy = d.strategy()
	}
	return next
}

func names[T any](pairs []pair[T], name func(*T) string) []string {
	all := make([]string, len(pairs))
	for i, x := range pairs {
		all[i] = name(cmp.Or(x.now, x.was))
	}
	slices.Sort(all)
	return all
}

func sameSeat(a, b *plan.Application) bool {
	return a.Name == b.Name && a.State == b.State && a.EndSystem == b.EndSystem && optional.Equal(a.Core, b.Core) && a.PeriodNs == b.PeriodNs
}

// sameWindows, like sameEntries, lets a previous plan lack the optional fields.
func sameWindows(a, b *plan.Flow) bool {
	return a.Name == b.Name && a.State == b.State && optional.Equal(a.Priority, b.Priority) && slices.Equal(a.Unserved, b.Unserved) &&
		slices.EqualFunc(a.Routes, b.Routes, func(x, y plan.Route) bool { return same.Items(x.Hops, y.Hops) }) &&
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
	return a.Node == b.Node && a.Peer == b.Peer && a.Interface == b.Interface && a.CycleNs == b.CycleNs && same.Items(a.Gates, b.Gates)
}

// unmoved reports whether two plans run the same things in the same places. Only
// the flows given can differ, if both have as many.
func unmoved(a, b *plan.Plan, flows []topo.FlowID) bool {
	return slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return sameSeat(&x, &y) }) &&
		len(a.Flows) == len(b.Flows) && !slices.ContainsFunc(flows, func(id topo.FlowID) bool {
		x, y := &a.Flows[id], &b.Flows[id]
		return !sameWindows(x, y) || (x.Reason == plan.ReplicaKept) != (y.Reason == plan.ReplicaKept)
	})
}

// sameEntries reports whether they also say the same about them. It passes over
// wcet and frame size, so that an edit that moves nothing makes no revision.
func sameEntries(a, b *plan.Plan, flows []topo.FlowID) bool {
	return unmoved(a, b, flows) &&
		slices.EqualFunc(a.Applications, b.Applications, func(x, y plan.Application) bool { return x.Reason == y.Reason && x.Message == y.Message }) &&
		!slices.ContainsFunc(flows, func(id topo.FlowID) bool { return !sameRemarks(&a.Flows[id], &b.Flows[id]) })
}

func sameRemarks(a, b *plan.Flow) bool {
	return a.Reason == b.Reason && a.Message == b.Message && a.LatencyNs == b.LatencyNs && sameTalker(a.Talker, b.Talker) &&
		(a.SkewNs == nil || optional.Equal(a.SkewNs, b.SkewNs)) &&
		slices.EqualFunc(a.ReplicaTalkers, b.ReplicaTalkers, func(s, t plan.Talker) bool { return sameTalker(&s, &t) })
}
