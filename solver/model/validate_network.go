package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/optional"
)

func (v *validator) checkNetwork() {
	n := v.network
	v.enter(KindNetwork, n.Name)
	v.checkSettings()
	v.atMost("switches", len(n.Switches), maxSwitches)
	v.atMost("endSystems", len(n.EndSystems), maxEndSystems)
	v.atMost("links", len(n.Links), maxLinks)
	v.atMost("applications", len(n.Applications), maxApplications)

	for i, s := range n.Switches {
		v.enterItem("switches", i)
		v.checkNode(s.Node, roleSwitch)
		v.checkProcessing(s)
	}
	for i, e := range n.EndSystems {
		v.enterItem("endSystems", i)
		v.checkNode(e.Node, roleEndSystem)
		v.between("cores", e.Cores, 0, maxCores)
		v.cores[e.Name] = e.Cores
	}
	for i, a := range n.Applications {
		v.enterItem("applications", i)
		v.declare(a.Name, roleApplication)
	}
	v.checkLinks()
	v.checkApplications()
}

func (v *validator) checkSettings() {
	n := v.network
	if n.Forwarding != Qbv && n.Forwarding != TTE {
		v.report("forwarding", "%s is unknown: give Qbv or TTE", text.Quote(string(n.Forwarding)))
	}

	if n.TimeLimit != nil && *n.TimeLimit <= 0 {
		v.report("timeLimit", "%s must be longer than zero", text.Duration(*n.TimeLimit))
	}

	t := &n.Timing
	v.positive("timing.granularity", t.Granularity)
	v.delay("timing.clockPrecision", &t.ClockPrecision)
	v.between("timing.wireOverheadBytes", t.WireOverheadBytes, 0, 1000)
	v.delay("timing.windowMargin", &t.WindowMargin)
	v.delay("timing.talkerLead", &t.TalkerLead)
	v.delay("timing.guardBand", &t.GuardBand)
	v.positive("timing.maxCycle", t.MaxCycle)

	if len(n.ScheduledPriorities) == 0 {
		v.report("scheduledPriorities", "is empty: give one to eight of 0 to 7")
	}
	var seen [8]bool
	for i, p := range n.ScheduledPriorities {
		field := fmt.Sprintf("scheduledPriorities[%d]", i)
		if v.between(field, p, 0, 7) {
			if seen[p] {
				v.report(field, "%d is listed twice: remove one", p)
			}
			seen[p] = true
		}
	}

	d := &n.Defaults
	v.checkSpeed("defaults.speed", &d.Speed)
	v.delay("defaults.propagationDelay", &d.PropagationDelay)
	longest, shortest := v.delay("defaults.processingDelay", &d.ProcessingDelay), v.delay("defaults.minProcessingDelay", &d.MinProcessingDelay)
	if longest && shortest && d.MinProcessingDelay > d.ProcessingDelay {
		v.report("defaults.minProcessingDelay", "%s must be at most processingDelay, %s",
			text.Duration(d.MinProcessingDelay), text.Duration(d.ProcessingDelay))
	}
	v.between("defaults.maxGateEntries", d.MaxGateEntries, 1, maxGateEntries)
	v.delay("defaults.minGateInterval", d.MinGateInterval)
}

func (v *validator) checkSpeed(field string, s *Speed) {
	if s != nil && (*s < minSpeed || *s > maxSpeed) {
		v.report(field, "%dbps is out of range: give 1kbps to 10Tbps", *s)
	}
}

func (v *validator) declare(name string, as role) {
	if !validName(name) {
		v.report("name", "%s is no valid name: use 1 to 63 letters and digits, with '.', '_' or '-' between them", text.Quote(name))
	}
	if other, taken := v.roles[name]; taken {
		v.report("name", "%s is already the name of %s: rename one", text.Quote(name), other)
		return
	}
	v.roles[name] = as
}

func (v *validator) checkNode(n Node, as role) {
	v.declare(n.Name, as)
	if len(n.KubernetesNode) > 253 {
		v.report("kubernetesNode", "%s is longer than a Node's name can be, 253 characters", text.Quote(n.KubernetesNode))
	}
	if n.MaxGateEntries != nil {
		v.between("maxGateEntries", *n.MaxGateEntries, 1, maxGateEntries)
	}
	v.delay("minGateInterval", n.MinGateInterval)
}

func (v *validator) checkProcessing(s Switch) {
	longestOK, shortestOK := v.delay("processingDelay", s.ProcessingDelay), v.delay("minProcessingDelay", s.MinProcessingDelay)
	longest := optional.Or(s.ProcessingDelay, v.network.Defaults.ProcessingDelay)
	shortest := optional.Or(s.MinProcessingDelay, v.network.Defaults.MinProcessingDelay)
	overridden := s.ProcessingDelay != nil || s.MinProcessingDelay != nil
	if longestOK && shortestOK && overridden && shortest > longest {
		v.report("minProcessingDelay", "%s must be at most processingDelay, %s", text.Duration(shortest), text.Duration(longest))
	}
}

func (v *validator) checkLinks() {
	used := map[Port]int{}
	for i, l := range v.network.Links {
		v.enterItem("links", i)
		v.checkSpeed("speed", l.Speed)
		v.delay("propagationDelay", l.PropagationDelay)
		for side, field := range [2]string{"endpoints[0]", "endpoints[1]"} {
			end := l.Ends[side]
			v.refers(field, end.Node, roleSwitch, roleEndSystem)
			if end.Interface == "" {
				continue
			}
			if !validInterface(end.Interface) {
				v.report(field, "%s is no valid interface: use up to 63 letters, digits and any of . _ / : -", text.Quote(end.Interface))
			} else if other, taken := used[end]; taken {
				v.report(field, "interface %s of %s is already in links[%d]: name another", end.Interface, text.Quote(end.Node), other)
			}
			used[end] = i
		}

		a, b := l.Ends[0].Node, l.Ends[1].Node
		if other, taken := v.links[linkKey(a, b)]; a == b {
			v.report("endpoints", "both ends are %s: a link joins two nodes", text.Quote(a))
		} else if taken {
			v.report("endpoints", "duplicate link: links[%d] already joins %s and %s; remove one", other, text.Quote(a), text.Quote(b))
		} else {
			v.links[linkKey(a, b)] = i
		}
	}
}

func (v *validator) checkApplications() {
	apps := v.network.Applications
	starts := make(map[string]string, len(apps))
	for _, a := range apps {
		starts[a.Name] = a.EndSystem
	}

	type core struct {
		endSystem string
		index     int
	}
	var cores []core
	tenants := make(map[core][]int, len(apps))
	for i, a := range apps {
		v.enterItem("applications", i)
		seated := v.refers("endSystem", a.EndSystem, roleEndSystem) && v.hasCore("core", a.EndSystem, a.Core)
		if v.checkTask(a) && seated {
			c := core{a.EndSystem, a.Core}
			if tenants[c] == nil {
				cores = append(cores, c)
			}
			tenants[c] = append(tenants[c], i)
		}
		v.checkAffinity(a, starts)
	}

	var tasks []capacity.Task
	var names []string
	for _, c := range cores {
		tasks, names = tasks[:0], names[:0]
		for _, i := range tenants[c] {
			v.enterItem("applications", i)
			tasks = append(tasks, capacity.Task{WCET: apps[i].WCET, Period: apps[i].Period})
			names = append(names, apps[i].Name)
		}
		if !capacity.Fits(tasks) {
			v.report("core", "core %d of %q is overloaded: wcet/period of %s totals %.10g%%; start one of them elsewhere",
				c.index, c.endSystem, text.List(names, ", ", 8), capacity.Percent(tasks))
		}
	}
}

func (v *validator) hasCore(field, endSystem string, core int) bool {
	cores := v.cores[endSystem]
	ok := core >= 0 && core < cores
	if !ok {
		v.report(field, "%q has no core %d: it has %s, counted from 0", endSystem, core, text.Count(cores, "core"))
	}
	return ok
}

// checkTask reports whether the application's load can be worked out.
func (v *validator) checkTask(a Application) bool {
	v.between("criticality", a.Criticality, -maxCriticality, maxCriticality)
	if v.delay("maxPeriod", &a.MaxPeriod) && a.MaxPeriod != 0 && a.MaxPeriod < a.Period {
		v.report("maxPeriod", "%s must be at least the period, %s", text.Duration(a.MaxPeriod), text.Duration(a.Period))
	}
	if e := optional.Or(a.Elasticity, 0); !(e >= 0) || math.IsInf(e, 0) {
		v.report("elasticity", "%v must be a number, 0 or more", e)
	} else if e > 0 && a.MaxPeriod == 0 {
		v.report("elasticity", "%v needs a maxPeriod to stretch to", e)
	}

	wcetOK, periodOK := v.positive("wcet", a.WCET), v.positive("period", a.Period)
	if wcetOK && periodOK && a.WCET > a.Period {
		v.report("wcet", "%s overloads any core: it must be at most the period, %s", text.Duration(a.WCET), text.Duration(a.Period))
	}
	return wcetOK && periodOK && a.WCET <= a.Period
}

func (v *validator) checkAffinity(a Application, starts map[string]string) {
	v.refersAll("allowedEndSystems", a.AllowedEndSystems, roleEndSystem)
	if len(a.AllowedEndSystems) > 0 && !slices.Contains(a.AllowedEndSystems, a.EndSystem) {
		v.report("allowedEndSystems", "lacks %s, where %q starts: add it, or change endSystem", text.Quote(a.EndSystem), a.Name)
	}
	v.refersAll("apartFrom", a.ApartFrom, roleApplication)
	for i, other := range a.ApartFrom {
		field := fmt.Sprintf("apartFrom[%d]", i)
		if other == a.Name {
			v.report(field, "%q cannot be apart from itself: remove it", other)
		} else if start, known := starts[other]; known && start == a.EndSystem {
			v.report(field, "%q and %q both start on %s: start one of them elsewhere", a.Name, other, text.Quote(start))
		}
	}
}
