package verify

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkStability checks the promise that what is not affected does not change.
func (c *checker) checkStability(previous *plan.Plan) {
	if err := previous.Validate(); err != nil {
		c.report(Format, "previous plan: %v", err)
		return
	}
	if previous.Network != c.net.Name {
		c.report(Format, "the previous plan is for network %q, not %q", previous.Network, c.net.Name)
		return
	}
	if c.plan.Revision < previous.Revision {
		c.report(Stability, "revision %d is lower than the previous, %d", c.plan.Revision, previous.Revision)
	}
	old := newChecker(c.world, previous)
	c.checkApplicationsStay(old)
	c.checkFlowsStay(old)
}

// mayDisplace reports whether the plan owns up to disturbing something that was
// not affected, with one of the strategies that may.
func (c *checker) mayDisplace(listed []string, name string, strategies ...plan.Strategy) bool {
	return slices.Contains(listed, name) && slices.Contains(strategies, c.plan.Change.Strategy)
}

func (c *checker) checkApplicationsStay(old *checker) {
	before := index(old.plan.Applications, func(a *plan.Application) string { return a.Name })
	kubernetes := slices.ContainsFunc(c.net.EndSystems, func(e model.EndSystem) bool { return e.KubernetesNode != "" })

	starting := map[string]bool{}
	var disturbed []plan.Application
	for _, a := range c.plan.Applications {
		spec, was := c.apps[a.Name], before[a.Name]
		origin := spec.EndSystem
		if was != nil {
			origin = cmp.Or(old.hosts[a.Name], was.LastEndSystem, origin)
		}
		if was == nil || was.State == plan.Stopped {
			starting[a.Name] = true
		} else if a.State != plan.Running || a.EndSystem != was.EndSystem || *a.Core != *was.Core {
			disturbed = append(disturbed, a)
		}
		host := c.endSystems[c.hosts[a.Name]]
		if kubernetes && host != nil && host.Name != origin && host.KubernetesNode == "" {
			c.report(Placement, "application %q moved to %s, which has no kubernetesNode", a.Name, host.Name)
		}
	}

	if len(disturbed) == 0 {
		return
	}
	affected := c.affectedApplications(old)
	maps.Copy(affected, starting)
	highest := c.highestAtStake(affected)
	for _, a := range slices.DeleteFunc(disturbed, func(a plan.Application) bool { return affected[a.Name] }) {
		// A step that needs Elastic and then Global is named after the latter.
		strategies := []plan.Strategy{plan.Degraded, plan.Elastic, plan.Global}
		if a.State == plan.Stopped {
			strategies = strategies[:1]
		}
		if was := before[a.Name]; c.apps[a.Name].Criticality >= highest || !c.mayDisplace(c.plan.Change.Applications, a.Name, strategies...) {
			c.report(Stability, "application %q was not affected, but left core %d of %s, or its period", a.Name, *was.Core, was.EndSystem)
		}
	}
}

// highestAtStake returns the highest criticality among the affected applications
// and the flows that need them.
func (c *checker) highestAtStake(affected map[string]bool) int {
	highest, isAffected := math.MinInt, func(name string) bool { return affected[name] }
	for name, spec := range c.apps {
		if affected[name] {
			highest = max(highest, spec.Criticality)
		}
	}
	for _, spec := range c.flows {
		if affected[spec.Source] || slices.ContainsFunc(spec.Destinations, isAffected) {
			highest = max(highest, c.criticality(spec))
		}
	}
	return highest
}

func (c *checker) checkFlowsStay(old *checker) {
	// Faults and moves explain most changes, and are far cheaper to see than edits.
	outdated := sync.OnceValue(old.outdatedFlows)
	before := index(old.plan.Flows, func(f *plan.Flow) string { return f.Name })
	restreamed := func(was *plan.Flow) bool { return len(was.Streams) > 0 && !asked(c.flows[was.Name], was.Streams[0]) }
	highest := sync.OnceValue(func() int {
		highest := math.MinInt
		for name, spec := range c.flows {
			if was := before[name]; was == nil || outdated()[name] || restreamed(was) || c.flowAffected(old, spec, was) {
				highest = max(highest, c.criticality(spec))
			}
		}
		return highest
	})

	for i := range c.plan.Flows {
		f := &c.plan.Flows[i]
		spec, was := c.flows[f.Name], before[f.Name]
		if was == nil || restreamed(was) {
			continue
		}
		if both := min(len(was.Streams), len(f.Streams)); !slices.Equal(was.Streams[:both], f.Streams[:both]) {
			c.report(Stability, "the stream of flow %q changed", f.Name)
		}

		var broken string
		switch {
		case !c.keepsTalker(spec, was, f) && !outdated()[f.Name]:
			c.report(Stability, "flow %q must keep its first offset and priority, since %s is not managed", f.Name, c.locate(spec.Source))
		case sameWindows(was, f):
		case !c.flowAffected(old, spec, was):
			broken = "flow %q was not affected, but its state, priority, route or offsets changed"
		case !c.keepsSurvivors(old, spec, was, f):
			broken = "a replica of flow %q was not affected, but its priority, route or offsets changed"
		}
		if broken != "" && !outdated()[f.Name] && (!c.mayDisplace(c.plan.Change.Flows, f.Name, plan.Degraded) || c.criticality(spec) >= highest()) {
			c.report(Stability, broken, f.Name)
		}
	}
}

func (c *checker) criticality(spec *model.Flow) int {
	return optional.Or(spec.Criticality, optional.Or(c.apps[spec.Source], model.Application{}).Criticality)
}

func (c *checker) endpointsMoved(old *checker, spec *model.Flow) bool {
	moved := func(endpoint string) bool { return c.hosts[endpoint] != old.hosts[endpoint] }
	return moved(spec.Source) || slices.ContainsFunc(spec.Destinations, moved)
}

// flowAffected reports whether a flow may change: because it lacks something,
// or by a fault, a move or an edit of its endpoints.
func (c *checker) flowAffected(old *checker, spec *model.Flow, was *plan.Flow) bool {
	fellBack := was.State == plan.Routed && spec.Class == model.TT
	if was.State == plan.Stopped || len(was.Unserved) > 0 || fellBack || len(was.Routes) < spec.Redundancy || c.endpointsMoved(old, spec) {
		return true
	}
	old.violations = nil
	old.checkRoutes(spec, was)
	return len(old.violations) > 0
}

// keepsSurvivors reports whether the replicas that a fault has spared, while it
// broke another, are as they were.
func (c *checker) keepsSurvivors(old *checker, spec *model.Flow, was, f *plan.Flow) bool {
	source := c.locate(spec.Source)
	upgraded := was.State == plan.Routed && f.State == plan.Scheduled
	if len(was.Routes) < 2 || source == "" || upgraded || c.endpointsMoved(old, spec) {
		return true
	}
	reach := c.reachable(source, c.works)
	var listeners []string
	for _, d := range spec.Destinations {
		if node := c.locate(d); reach[node] && node != source {
			listeners = append(listeners, node)
		}
	}
	slices.Sort(listeners)

	survivors := plan.Flow{Name: was.Name}
	for i, route := range was.Routes {
		route.Replica, old.violations = was.Replica(i), nil
		more := plan.Flow{Routes: append(slices.Clip(survivors.Routes), route)}
		old.checkTree(was.Name, route.Hops, source, listeners)
		if old.checkDisjoint(&more, source, listeners); len(old.violations) == 0 && route.Replica < spec.Redundancy {
			survivors.Routes = more.Routes
		}
	}
	if len(survivors.Routes) == len(was.Routes) {
		return true
	}
	return !slices.ContainsFunc(survivors.Routes, func(r plan.Route) bool {
		return !slices.Equal(r.Hops, replicaHops(f, r.Replica)) || !optional.Equal(was.Priority, f.Priority)
	})
}

func replicaHops(f *plan.Flow, replica int) []plan.Hop {
	for i, route := range f.Routes {
		if f.Replica(i) == replica {
			return route.Hops
		}
	}
	return nil
}

// sameWindows ignores the order of hops.
func sameWindows(a, b *plan.Flow) bool {
	if a.State == b.State && optional.Equal(a.Priority, b.Priority) && slices.EqualFunc(a.Routes, b.Routes, func(x, y plan.Route) bool { return slices.Equal(x.Hops, y.Hops) }) {
		return true
	}
	hops := func(f *plan.Flow) map[plan.Hop]bool {
		set := map[plan.Hop]bool{}
		for _, route := range f.Routes {
			for _, h := range route.Hops {
				set[h] = true
			}
		}
		return set
	}
	before, after := hops(a), hops(b)
	return a.State == b.State && maps.Equal(before, after) && (len(after) == 0 || optional.Equal(a.Priority, b.Priority))
}

// keepsTalker reports whether a device that is set up by hand keeps each
// replica's first offset and priority, whatever happens to the rest of the route.
func (c *checker) keepsTalker(spec *model.Flow, was, f *plan.Flow) bool {
	talker := c.endSystems[c.locate(spec.Source)]
	if talker == nil || !talker.Unmanaged || spec.Class != model.TT || was.State == plan.Routed {
		return true
	}
	silent := was.ReplicaTalkers
	if was.Talker != nil {
		silent = append(slices.Clip(silent), *was.Talker)
	}
	for replica := range spec.Redundancy {
		offsets, priority := firstOffsets(replicaHops(was, replica), talker.Name), was.Priority
		for _, t := range silent {
			usable := released(spec, t.OffsetNs) && t.OffsetNs%int64(c.net.Timing.Granularity) == 0 && (!c.qbv() || c.scheduled(t.Priority))
			if t.Replica == replica && t.EndSystem == talker.Name && usable {
				offsets, priority = []int64{t.OffsetNs}, t.Priority
			}
		}
		for _, offset := range firstOffsets(replicaHops(f, replica), talker.Name) {
			if len(offsets) > 0 && (!slices.Contains(offsets, offset) || c.qbv() && !optional.Equal(priority, f.Priority)) {
				return false
			}
		}
	}
	return true
}

// firstOffsets returns the offsets at which a replica leaves an end system.
func firstOffsets(hops []plan.Hop, endSystem string) (offsets []int64) {
	for _, h := range hops {
		if h.From == endSystem {
			offsets = append(offsets, h.OffsetNs)
		}
	}
	return offsets
}
