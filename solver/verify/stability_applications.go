package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkApplicationsStay checks that applications move or stop only for a cause.
func (t *transition) checkApplicationsStay() {
	before := make([]*seat, len(t.entities))
	for i, a := range t.old.seats {
		before[a.id] = &t.old.seats[i]
	}
	kubernetes := slices.ContainsFunc(t.net.EndSystems, func(e model.EndSystem) bool { return e.KubernetesNode != "" })

	var starting []id
	var disturbed []seat
	for _, a := range t.seats {
		was, origin := before[a.id], a.spec.EndSystem
		if was != nil {
			origin = cmp.Or(t.name(was.at.endSystem), was.LastEndSystem, origin)
		}
		if was == nil || was.State == plan.Stopped {
			starting = append(starting, a.id)
		} else if a.State != plan.Running || a.at != was.at {
			disturbed = append(disturbed, a)
		}
		host := t.entities[a.at.endSystem].endSystem
		if kubernetes && host != nil && host.Name != origin && host.KubernetesNode == "" {
			t.report(Placement, "application %q moved to %s, which has no kubernetesNode", a.Name, host.Name)
		}
	}
	if len(disturbed) == 0 {
		return
	}

	affected, working := t.unseated()
	isAffected := func(a seat) bool { return affected[a.id] }
	if disturbed = slices.DeleteFunc(disturbed, isAffected); len(disturbed) == 0 {
		return
	}
	// The other causes cost a pass over all flows, and are seldom needed.
	t.markCutOff(working, affected)
	for _, app := range starting {
		affected[app] = true
	}
	highest := t.highestAtStake(affected)
	for _, a := range slices.DeleteFunc(disturbed, isAffected) {
		// A step that needs Elastic and then Global is named after the latter.
		strategies := []plan.Strategy{plan.Degraded, plan.Elastic, plan.Global}
		if a.State == plan.Stopped {
			strategies = strategies[:1]
		}
		if was := before[a.id]; a.spec.Criticality >= highest || !t.mayDisplace(t.plan.Change.Applications, a.Name, strategies...) {
			t.report(Stability, "application %q was not affected, but left core %d of %s, or its period", a.Name, was.at.index, was.EndSystem)
		}
	}
}

// highestAtStake returns the highest criticality among the affected applications
// and the flows that need them.
func (c *checker) highestAtStake(affected []bool) int {
	highest, isAffected := math.MinInt, func(endpoint id) bool { return affected[endpoint] }
	for _, a := range c.seats {
		if affected[a.id] {
			highest = max(highest, a.spec.Criticality)
		}
	}
	for _, spec := range c.specs {
		if affected[spec.source] || slices.ContainsFunc(spec.destinations, isAffected) {
			highest = max(highest, c.criticality(spec))
		}
	}
	return highest
}

// unseated marks the previous plan's running applications that may move or stop
// for a cause on their own end system. It also returns where the others work.
func (t *transition) unseated() (affected []bool, working []id) {
	// period is the nearest to its old one that an application may still have.
	period := func(a seat) int64 {
		if a.State == plan.Running {
			return int64(a.spec.Period)
		}
		return max(int64(a.spec.Period), min(a.PeriodNs, longestPeriod(a.spec)))
	}
	overloaded := t.old.overloadedCores(period)
	edited := func(a seat) bool { return a.PeriodNs != period(a) || a.WCETNs != int64(a.spec.WCET) }
	running := func(a seat) bool { return a.State != plan.Stopped && a.spec != nil }

	blamed := map[core]bool{}
	for _, a := range t.old.seats {
		if running(a) && edited(a) {
			blamed[a.at] = true
		}
	}
	affected, working = make([]bool, len(t.entities)), make([]id, len(t.entities))
	for _, a := range t.old.seats {
		if !running(a) {
			continue
		}
		if t.seatFault(a) != "" || overloaded[a.at] && (edited(a) || !blamed[a.at]) {
			affected[a.id] = true
		} else {
			working[a.id] = a.at.endSystem
			affected[a.id] = affected[a.id] || a.State == plan.Compressed
		}
		for _, name := range a.spec.ApartFrom {
			if other := t.ids[name]; t.old.hosts[other] == a.at.endSystem {
				affected[a.id], affected[other] = true, true
			}
		}
	}
	return affected, working
}

// markCutOff marks the applications that faults have cut off from a working
// peer. A peer that moved or started in this step may have been anywhere on
// the way, so it counts as cut off if any working end system is.
func (t *transition) markCutOff(working []id, affected []bool) {
	if !slices.Contains(t.down, true) {
		return
	}
	now, intact := t.newIslands(t.works), t.newIslands(func(linkID) bool { return true })
	lost := func(home, node id) bool {
		return t.isEndSystem(node) && !t.failedNodes[node] && !now.join(home, node) && intact.join(home, node)
	}
	hasLost := map[id]bool{}
	lostAny := func(home id) bool {
		found, known := hasLost[home]
		for node := nowhere; !known && !found && int(node) < len(t.entities); node++ {
			found = lost(home, node)
		}
		hasLost[home] = found
		return found
	}
	mark := func(app, peer id) {
		switch home := working[app]; {
		case home == nowhere || affected[app]:
		case !t.isApp(peer):
			affected[app] = lost(home, peer)
		default:
			affected[app] = lost(home, working[peer]) || t.hosts[peer] != nowhere && t.hosts[peer] != working[peer] && lostAny(home)
		}
	}
	for _, f := range t.flows {
		for _, d := range f.destinations {
			mark(f.source, d)
			mark(d, f.source)
		}
	}
}
