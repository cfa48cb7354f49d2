package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// affectedApplications returns the previous plan's running applications that
// may move or stop. old holds the previous plan, and c the new one.
func (c *checker) affectedApplications(old *checker) map[string]bool {
	// period is the nearest to its old one that an application may still have.
	period := func(a plan.Application) int64 {
		spec := c.apps[a.Name]
		if a.State == plan.Running {
			return int64(spec.Period)
		}
		return max(int64(spec.Period), min(a.PeriodNs, longestPeriod(spec)))
	}
	overloaded := old.overloadedCores(period)
	edited := func(a plan.Application) bool {
		return a.PeriodNs != period(a) || a.WCETNs != int64(c.apps[a.Name].WCET)
	}

	affected, working, blamed := map[string]bool{}, map[string]string{}, map[core]bool{}
	var running []plan.Application
	for _, a := range old.plan.Applications {
		if a.State != plan.Stopped && c.apps[a.Name] != nil {
			running = append(running, a)
			at := core{a.EndSystem, *a.Core}
			blamed[at] = blamed[at] || edited(a)
		}
	}
	for _, a := range running {
		at := core{a.EndSystem, *a.Core}
		if old.seatFault(a) != "" || overloaded[at] && (edited(a) || !blamed[at]) {
			affected[a.Name] = true
		} else {
			working[a.Name] = a.EndSystem
			affected[a.Name] = affected[a.Name] || a.State == plan.Compressed
		}
		for _, other := range c.apps[a.Name].ApartFrom {
			if old.hosts[other] == a.EndSystem {
				affected[a.Name], affected[other] = true, true
			}
		}
	}
	c.markCutOff(old, working, affected)
	return affected
}

// markCutOff marks the applications that faults have cut off from a working
// peer. A peer that moved or started in this step may have been anywhere on
// the way, so it counts as cut off if any working end system is.
func (c *checker) markCutOff(old *checker, working map[string]string, affected map[string]bool) {
	if len(c.failedNodes)+len(c.failedLinks) == 0 {
		return
	}
	lostFrom := map[string]map[string]bool{}
	mark := func(app, peer string) {
		home := working[app]
		if home == "" || affected[app] {
			return
		}
		if lostFrom[home] == nil {
			lostFrom[home] = c.lostEndSystems(home)
		}
		lost := lostFrom[home]
		if c.apps[peer] == nil {
			affected[app] = lost[peer]
		} else {
			affected[app] = lost[working[peer]] || c.hosts[peer] != "" && c.hosts[peer] != working[peer] && len(lost) > 0
		}
	}
	for _, f := range old.model.Flows {
		for _, d := range f.Destinations {
			mark(f.Source, d)
			mark(d, f.Source)
		}
	}
}

// lostEndSystems returns the working end systems that only faults keep from home.
func (c *checker) lostEndSystems(home string) map[string]bool {
	now, lost := c.reachable(home, c.works), map[string]bool{}
	for node := range c.reachable(home, func(edge) bool { return true }) {
		if !now[node] && !c.failedNodes[node] && c.endSystems[node] != nil {
			lost[node] = true
		}
	}
	return lost
}

// edited reports whether the flow was planned for another period or size.
func edited(spec *model.Flow, f *plan.Flow) bool {
	return f.PeriodNs != 0 && (f.PeriodNs != int64(spec.Period) || f.FrameBytes != spec.FrameBytes || f.FramesPerPeriod != spec.FramesPerPeriod)
}

// outdatedFlows returns the flows of c's plan whose times or reservations an
// edit has made invalid. Faults play no part.
func (c *checker) outdatedFlows() map[string]bool {
	outdated := map[string]bool{}
	for i := range c.plan.Flows {
		f := &c.plan.Flows[i]
		spec := c.flows[f.Name]
		switch {
		case spec == nil:
		case edited(spec, f):
			outdated[f.Name] = true
		case f.State != plan.Stopped:
			c.violations = nil
			c.checkCarriage(spec, f)
			outdated[f.Name] = len(c.violations) > 0
		}
	}

	for e, windows := range c.windows {
		stays := c.queueStays(e)
		for _, set := range append(stays[:], windows) {
			for hit := range overlaps(set) {
				outdated[hit.a.flow], outdated[hit.b.flow] = true, true
			}
		}
		if c.qbv() {
			c.markUngated(c.links[e], windows, outdated)
		}
	}
	for e, passages := range c.passages {
		if c.overbooked(e) {
			for _, p := range passages {
				outdated[p.flow.Name] = outdated[p.flow.Name] || p.class != model.BE
			}
		}
	}
	for name, bound := range c.analyse().bounds() {
		outdated[name] = outdated[name] || late(c.flows[name], bound)
	}
	return outdated
}

// markUngated marks the flows on a port whose windows no longer make a gate
// list: a gap is too short for an entry, or the list or its cycle is too long.
func (c *checker) markUngated(l link, windows []window, outdated map[string]bool) {
	padded := slices.Clone(windows)
	for i, w := range windows {
		padded[i].length += l.minGate
		before := w.offset % w.period
		after := w.period - before - w.length
		if 0 < before && before < l.minGate || 0 < after && after < l.minGate {
			outdated[w.flow] = true
		}
	}
	for hit := range overlaps(padded) {
		if hit.d != hit.a.length-l.minGate {
			outdated[hit.a.flow], outdated[hit.b.flow] = true, true
		}
	}
	if c.crowded(l, windows) {
		for _, w := range windows {
			outdated[w.flow] = true
		}
	}
}

// crowded reports whether the windows pass maxCycle or maxGateEntries, with
// entries counted as docs/rules.md says.
func (c *checker) crowded(l link, windows []window) bool {
	cycle := int64(1)
	for _, w := range windows {
		factor := w.period / gcd(cycle, w.period)
		if cycle > int64(c.net.Timing.MaxCycle)/factor {
			return true
		}
		cycle *= factor
	}
	var entries int64
	for _, w := range windows {
		entries += cycle / w.period
	}
	if c.net.Timing.GuardBand > 0 {
		entries *= 2
	}
	if entries > int64(l.maxGateEntries) {
		return true
	}
	var free int64
	for _, w := range unroll(windows, cycle) {
		if w.offset != free {
			entries++
		}
		free = w.offset + w.length
	}
	if free != cycle {
		entries++
	}
	return entries > int64(l.maxGateEntries)
}
