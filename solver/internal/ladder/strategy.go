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

// diff is what a revision changes.
type diff struct {
	net     *topo.Network
	apps    []pair[plan.Application]
	flows   []pair[plan.Flow]
	victims victims
}

// strategy returns the highest strategy that a change needed. It is read off
// the outcome, so it cannot claim less than was done.
func (d diff) strategy() plan.Strategy {
	switch {
	case d.degraded():
		return plan.Degraded
	case !d.local():
		return plan.Global
	case slices.ContainsFunc(d.apps, func(x pair[plan.Application]) bool { return d.ousted(x) != "" || stretched(x) }):
		return plan.Elastic
	}
	return plan.Local
}

// ousted returns the strategy that disturbed an application that ran, if any did.
func (d diff) ousted(x pair[plan.Application]) plan.Strategy {
	if x.was == nil || x.was.State == plan.Stopped {
		return ""
	}
	return d.victims.apps[x.was.Name]
}

func stretched(x pair[plan.Application]) bool {
	return x.now != nil && x.now.State == plan.Compressed && (x.was == nil || x.now.PeriodNs > x.was.PeriodNs)
}

// degraded reports whether a change has victims, or gave room that one thing
// lost to a more critical one.
func (d diff) degraded() bool {
	// The lowest criticality that was crowded out, and the highest that moved.
	lost, moved := math.MaxInt, math.MinInt
	for _, x := range d.apps {
		if x.now == nil {
			continue
		}
		switch app, by := &d.net.Apps[x.id], d.ousted(x); {
		case by == plan.Degraded, by != "" && x.now.State == plan.Stopped:
			return true
		case x.now.State != plan.Stopped:
			moved = max(moved, app.Criticality)
		case x.was != nil && x.was.State != plan.Stopped && d.hasCores(app):
			lost = min(lost, app.Criticality)
		}
	}
	if lost < moved {
		return true
	}

	lost, moved = math.MaxInt, math.MinInt
	for _, x := range d.flows {
		if x.now == nil {
			continue
		}
		switch flow, ran := &d.net.Flows[x.id], x.was != nil && x.was.State != plan.Stopped; {
		case ran && d.victims.flows[x.now.Name]:
			return true
		case x.now.State != plan.Stopped:
			moved = max(moved, flow.Criticality)
		case ran && contested(x.now.Reason):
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
func (d diff) local() bool {
	// moved holds the flows whose applications changed end system, and dragged
	// those that followed one that was ousted.
	moved, dragged := map[topo.FlowID]bool{}, map[topo.FlowID]bool{}
	for _, x := range d.apps {
		if x.now == nil {
			continue
		}
		app := &d.net.Apps[x.id]
		origin := app.Start
		if x.was != nil && cmp.Or(x.was.EndSystem, x.was.LastEndSystem) != "" {
			origin = d.net.NodeID(cmp.Or(x.was.EndSystem, x.was.LastEndSystem))
		}
		host, flows := d.net.NodeID(x.now.EndSystem), moved
		if d.ousted(x) != "" {
			flows = dragged
		} else if origin == topo.None || host == topo.None || !d.net.SameCluster(origin, host) {
			return false
		}
		for _, id := range app.Flows {
			if host != origin {
				flows[id] = true
			}
		}
	}
	return !slices.ContainsFunc(d.flows, func(x pair[plan.Flow]) bool {
		id := topo.FlowID(x.id)
		return x.now == nil || !dragged[id] && (!moved[id] || !d.sameTrunks(x.was, x.now))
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
