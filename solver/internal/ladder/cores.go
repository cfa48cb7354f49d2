package ladder

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// wholeCore is the share of a core that is always busy.
const wholeCore = 1_000_000

// share returns an application's load. It ranks cores, but never decides a fit.
func share(app *topo.App, period time.Duration) int64 {
	return int64(app.WCET) * wholeCore / int64(period)
}

// allows reports whether the application's own spec lets it run on the node.
func allows(app *topo.App, node topo.NodeID) bool {
	_, listed := slices.BinarySearch(app.Allowed, node)
	return listed || len(app.Allowed) == 0
}

// suits reports whether a node works and may host a mover, whatever else is there.
func (s *step) suits(node topo.NodeID, m *mover) bool {
	return node != topo.None && !s.net.Nodes[node].Failed && allows(&s.net.Apps[m.app], node) && (s.net.Nodes[node].Receives || node == m.origin.Node)
}

// hasRoom reports whether a core works and can take the application at a period.
func (s *step) hasRoom(seat tables.Seat, id topo.AppID, period time.Duration) bool {
	failed := s.net.Nodes[seat.Node].CoreFailed
	if seat.Core < 0 || seat.Core >= len(failed) || failed[seat.Core] {
		return false
	}
	tasks := append(make([]capacity.Task, 0, 8), capacity.Task{WCET: s.net.Apps[id].WCET, Period: period})
	for _, other := range s.tables.Tenants(seat.Node) {
		if other != id && s.tables.Seat(other) == seat {
			tasks = append(tasks, capacity.Task{WCET: s.net.Apps[other].WCET, Period: s.tables.Period(other)})
		}
	}
	return capacity.Fits(tasks)
}

// neighbours returns the applications on a core, but for one.
func (s *step) neighbours(seat tables.Seat, of topo.AppID) []topo.AppID {
	return only(s.tables.Tenants(seat.Node), func(id topo.AppID) bool { return id != of && s.tables.Seat(id) == seat })
}

func (s *step) tasks(apps []topo.AppID, period func(topo.AppID) time.Duration) []capacity.Task {
	tasks := make([]capacity.Task, len(apps), len(apps)+1)
	for i, id := range apps {
		tasks[i] = capacity.Task{WCET: s.net.Apps[id].WCET, Period: period(id)}
	}
	return tasks
}

// coreLoads returns the load of each core of a node, without the application.
func (s *step) coreLoads(node topo.NodeID, without topo.AppID) []int64 {
	loads := make([]int64, len(s.net.Nodes[node].CoreFailed))
	for _, other := range s.tables.Tenants(node) {
		if other != without {
			loads[s.tables.Seat(other).Core] += share(&s.net.Apps[other], s.tables.Period(other))
		}
	}
	return loads
}

// mayMoveTo reports whether an application may go to a node, given room.
func (s *step) mayMoveTo(node topo.NodeID, m *mover) bool {
	return s.suits(node, m) && !slices.ContainsFunc(s.net.Apps[m.app].Apart, func(other topo.AppID) bool { return s.tables.Seat(other).Node == node })
}

// cores returns the cores of a node that the mover can take: its own, then the
// emptiest first. Of cores with the same load, one stands for all.
func (s *step) cores(node topo.NodeID, m *mover) []int {
	if !s.mayMoveTo(node, m) {
		return nil
	}
	if node == m.origin.Node && m.seated {
		return []int{m.origin.Core}
	}
	loads := s.coreLoads(node, m.app)
	cores := s.coresWithRoom(node, m.app)
	if node == m.origin.Node && slices.Contains(cores, m.origin.Core) {
		loads[m.origin.Core] = -1
	}
	slices.SortStableFunc(cores, func(a, b int) int { return cmp.Compare(loads[a], loads[b]) })
	return slices.CompactFunc(cores, func(a, b int) bool { return loads[a] == loads[b] })
}

func (s *step) coresWithRoom(node topo.NodeID, app topo.AppID) (cores []int) {
	for core := range s.net.Nodes[node].CoreFailed {
		if s.hasRoom(tables.Seat{Node: node, Core: core}, app, s.net.Apps[app].Period) {
			cores = append(cores, core)
		}
	}
	return cores
}

// hasFreeCore reports whether any core that the mover may use, but for one, has
// room for it.
func (s *step) hasFreeCore(m *mover, but tables.Seat) bool {
	for node := range topo.NodeID(len(s.net.Nodes)) {
		if slices.ContainsFunc(s.cores(node, m), func(core int) bool { return tables.Seat{Node: node, Core: core} != but }) {
			return true
		}
	}
	return false
}

// homeless says why an application was given no core.
func (s *step) homeless(m *mover) tables.Stop {
	app := &s.net.Apps[m.app]
	emptiest, least := tables.Unseated, int64(wholeCore+1)
	for id := range s.net.Nodes {
		node := topo.NodeID(id)
		if !s.mayMoveTo(node, m) {
			continue
		}
		for core, load := range s.coreLoads(node, m.app) {
			if !s.net.Nodes[node].CoreFailed[core] && load < least {
				emptiest, least = tables.Seat{Node: node, Core: core}, load
			}
		}
	}

	if emptiest == tables.Unseated {
		limits := []string{"faults"}
		if len(app.Allowed) > 0 {
			limits = append(limits, "allowedEndSystems")
		}
		if len(app.Apart) > 0 {
			limits = append(limits, "apartFrom")
		}
		if slices.ContainsFunc(s.net.Nodes, func(n topo.Node) bool { return !n.Switch && !n.Receives }) {
			limits = append(limits, "the need for a kubernetesNode")
		}
		return tables.Stop{Reason: plan.NoCore, Message: fmt.Sprintf("every core, on %s and elsewhere, is ruled out by %s",
			cmp.Or(m.last, app.EndSystem), text.List(limits, " or ", len(limits)))}
	}
	core := fmt.Sprintf("core %d of %s", emptiest.Core, s.net.Nodes[emptiest.Node].Name)
	if s.hasRoom(emptiest, m.app, app.Longest) {
		return tables.Stop{Reason: plan.HostNotFound, Message: core + " has room, but on every end system tried, starting it would stop more than it starts"}
	}
	percent := func(load int64) float64 { return float64(load) * 100 / wholeCore }
	return tables.Stop{Reason: plan.NoCore, Message: fmt.Sprintf("it needs %.4g%% of a core, and the emptiest that it may use, %s, has %.4g%% free",
		percent(share(app, app.Longest)), core, percent(wholeCore-least))}
}
