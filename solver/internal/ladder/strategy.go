package ladder

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// victims names what was disturbed for the sake of something more critical.
type victims struct {
	// apps holds the strategy that disturbed each: Elastic or Degraded.
	apps  map[string]plan.Strategy
	flows map[string]bool
}

func (s *step) noteVictims(v victims) {
	for _, o := range s.ousted {
		if name := s.net.Apps[o.app].Name; o.degraded {
			v.apps[name] = plan.Degraded
		} else {
			v.apps[name] = cmp.Or(v.apps[name], plan.Elastic)
		}
	}
	for _, id := range s.open {
		if s.displaced(id) {
			v.flows[s.net.Flows[id].Spec.Name] = true
		}
	}
}

// diff is a revision beside the one before.
type diff struct {
	net                *topo.Network
	oldApps, newApps   map[string]*plan.Application
	oldFlows, newFlows map[string]*plan.Flow
	victims            victims
}

// strategy returns the highest strategy that a change needed. It is read off
// the outcome, so it cannot claim less than was done.
func (d diff) strategy(change plan.Change) plan.Strategy {
	switch {
	case d.degraded(change):
		return plan.Degraded
	case !d.local(change):
		return plan.Global
	case slices.ContainsFunc(change.Applications, func(name string) bool { return d.ousted(name) != "" || d.stretched(name) }):
		return plan.Elastic
	}
	return plan.Local
}

// ousted returns the strategy that disturbed an application that ran, if any did.
func (d diff) ousted(name string) plan.Strategy {
	if was := d.oldApps[name]; was == nil || was.State == plan.Stopped {
		return ""
	}
	return d.victims.apps[name]
}

func (d diff) stretched(name string) bool {
	was, now := d.oldApps[name], d.newApps[name]
	return now != nil && now.State == plan.Compressed && (was == nil || now.PeriodNs > was.PeriodNs)
}

// degraded reports whether a change has victims, or gave room that one thing
// lost to a more critical one.
func (d diff) degraded(change plan.Change) bool {
	// The lowest criticality that was crowded out, and the highest that moved.
	lost, moved := math.MaxInt, math.MinInt
	for _, app := range d.net.Apps {
		if _, listed := slices.BinarySearch(change.Applications, app.Name); !listed {
			continue
		}
		was, now := d.oldApps[app.Name], d.newApps[app.Name]
		switch by := d.ousted(app.Name); {
		case by == plan.Degraded, by != "" && now.State == plan.Stopped:
			return true
		case now.State != plan.Stopped:
			moved = max(moved, app.Criticality)
		case was != nil && was.State != plan.Stopped && d.hasCores(&app):
			lost = min(lost, app.Criticality)
		}
	}
	if lost < moved {
		return true
	}

	lost, moved = math.MaxInt, math.MinInt
	for _, flow := range d.net.Flows {
		name := flow.Spec.Name
		if _, listed := slices.BinarySearch(change.Flows, name); !listed {
			continue
		}
		was, now := d.oldFlows[name], d.newFlows[name]
		switch ran := was != nil && was.State != plan.Stopped; {
		case ran && d.victims.flows[name]:
			return true
		case now.State != plan.Stopped:
			moved = max(moved, flow.Criticality)
		case ran && contested(now.Reason):
			lost = min(lost, flow.Criticality)
		}
	}
	return lost < moved
}

// hasCores reports whether any core that an application may use still works.
func (d diff) hasCores(app *topo.App) bool {
	for id, node := range d.net.Nodes {
		if !node.Failed && slices.Contains(node.CoreFailed, false) && allows(app, topo.NodeID(id)) {
			return true
		}
	}
	return false
}

// local reports whether a change, apart from what Elastic moved out of the way,
// stayed within what Local may do.
func (d diff) local(change plan.Change) bool {
	// moved holds the flows whose applications changed end system, and dragged
	// those that followed one that was ousted.
	moved, dragged := map[string]bool{}, map[string]bool{}
	for _, app := range d.net.Apps {
		if _, listed := slices.BinarySearch(change.Applications, app.Name); !listed {
			continue
		}
		was, now := d.oldApps[app.Name], d.newApps[app.Name]
		origin := app.Start
		if was != nil && cmp.Or(was.EndSystem, was.LastEndSystem) != "" {
			origin = d.net.NodeID(cmp.Or(was.EndSystem, was.LastEndSystem))
		}
		host, flows := d.net.NodeID(now.EndSystem), moved
		if d.ousted(app.Name) != "" {
			flows = dragged
		} else if origin == topo.None || host == topo.None || !d.net.SameCluster(origin, host) {
			return false
		}
		for _, id := range app.Flows {
			if host != origin {
				flows[d.net.Flows[id].Spec.Name] = true
			}
		}
	}
	return !slices.ContainsFunc(change.Flows, func(name string) bool {
		return !dragged[name] && (!moved[name] || !d.sameTrunks(d.oldFlows[name], d.newFlows[name]))
	})
}

func (d diff) sameTrunks(was, now *plan.Flow) bool {
	if was == nil || was.State == plan.Stopped || now.State != was.State {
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
