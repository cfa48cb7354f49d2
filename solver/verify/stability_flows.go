package verify

import (
	"math"
	"slices"
	"sync"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkFlowsStay checks that some flows keep their streams, and change only for a cause.
func (t *transition) checkFlowsStay(flows []flowID) {
	bySpec := sync.OnceValue(t.old.flowsBySpec)
	// before finds a flow in the previous plan, unless it is as good as new.
	before := func(f flowID) (was flowID, found bool) {
		spec := t.specs[f]
		if was, found = f, int(f) < len(t.old.specs) && t.old.specs[f] == spec; !found {
			was, found = bySpec()[spec]
		}
		return was, found && !restreamed(spec, &t.old.plan.Flows[was])
	}
	highest := sync.OnceValue(func() int {
		highest := math.MinInt
		for f, spec := range t.specs {
			if criticality := t.criticality(spec); criticality > highest {
				if was, found := before(flowID(f)); !found || t.outdated()[was] || t.flowAffected(was) {
					highest = criticality
				}
			}
		}
		return highest
	})

	for _, now := range flows {
		then, found := before(now)
		if !found {
			continue
		}
		spec, f, was := t.specs[now], &t.plan.Flows[now], &t.old.plan.Flows[then]
		if both := min(len(was.Streams), len(f.Streams)); !same.Items(was.Streams[:both], f.Streams[:both]) {
			t.report(Stability, "the stream of flow %q changed", f.Name)
		}

		var broken string
		switch {
		case !t.keepsTalker(spec, was, f) && !t.outdated()[then]:
			t.report(Stability, "flow %q must keep its first offset and priority, since %s is not managed", f.Name, t.name(t.places[spec.source]))
		case sameHops(was, f):
		case !t.flowAffected(then):
			broken = "flow %q was not affected, but its state, priority, route or offsets changed"
		case !t.keepsSurvivors(then, f):
			broken = "a replica of flow %q was not affected, but its priority, route or offsets changed"
		}
		if broken == "" || sameWindows(was, f) || t.outdated()[then] {
			continue
		}
		if !t.mayDisplace(t.plan.Change.Flows, f.Name, plan.Degraded) || t.criticality(spec) >= highest() {
			t.report(Stability, broken, f.Name)
		}
	}
}

func (w *world) criticality(spec *flowSpec) int {
	if app := w.entities[spec.source].app; spec.Criticality == nil && app != nil {
		return app.Criticality
	}
	return optional.Or(spec.Criticality, 0)
}

// movedBetween reports whether two placements differ at any of a flow's endpoints.
func (spec *flowSpec) movedBetween(a, b []id) bool {
	differ := func(endpoint id) bool { return a[endpoint] != b[endpoint] }
	return differ(spec.source) || slices.ContainsFunc(spec.destinations, differ)
}

// flowAffected reports whether a flow of the previous plan may change: because
// it lacks something, or by a fault, a move or an edit of its endpoints.
func (t *transition) flowAffected(then flowID) bool {
	spec, was := t.old.specs[then], &t.old.plan.Flows[then]
	fellBack := was.State == plan.Routed && spec.Class == model.TT
	if was.State == plan.Stopped || len(was.Unserved) > 0 || fellBack || len(was.Routes) < spec.Redundancy || spec.movedBetween(t.hosts, t.old.hosts) {
		return true
	}
	f := t.old.flow(then)
	// The usual cause is seen without wording a violation.
	return slices.ContainsFunc(f.links, func(l linkID) bool { return l == noLink || !t.works(l) }) ||
		t.old.objects(func() { t.old.checkRoutes(f) })
}

// keepsSurvivors reports whether the replicas that a fault has spared, while it
// broke another, are as they were.
func (t *transition) keepsSurvivors(then flowID, f *plan.Flow) bool {
	spec, was := t.old.specs[then], &t.old.plan.Flows[then]
	source := t.places[spec.source]
	upgraded := was.State == plan.Routed && f.State == plan.Scheduled
	if len(was.Routes) < 2 || source == nowhere || upgraded || spec.movedBetween(t.hosts, t.old.hosts) {
		return true
	}
	reach := t.reachable(source, t.works)
	var listeners []id
	for _, d := range spec.destinations {
		if node := t.places[d]; reach.has(node) && node != source {
			listeners = append(listeners, node)
		}
	}

	var taken []linkID
	survivors, kept := 0, true
	for i, r := range t.old.flow(then).routes() {
		more := append(slices.Clip(taken), r.links...)
		if was.Replica(i) >= spec.Redundancy || t.objects(func() {
			if t.checkTree(was.Name, r, source, listeners) {
				t.checkDisjoint(was.Name, more, source, listeners)
			}
		}) {
			continue
		}
		taken, survivors = more, survivors+1
		kept = kept && same.Items(r.hops, replicaHops(f, was.Replica(i))) && optional.Equal(was.Priority, f.Priority)
	}
	return kept || survivors == len(was.Routes)
}

func replicaHops(f *plan.Flow, replica int) []plan.Hop {
	for i, route := range f.Routes {
		if f.Replica(i) == replica {
			return route.Hops
		}
	}
	return nil
}
