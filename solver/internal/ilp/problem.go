// Package ilp holds the planning methods of Li et al. (Electronics 11(9):1477,
// 2022). Each gives some applications their hosts and some flows their routes
// and offsets, all at once, around what is booked. docs/methods.md sets them out.
package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Problem is what a method is to place. It succeeds only by placing all of it.
type Problem struct {
	Net *topo.Network
	// Tables holds all that stays where it is.
	Tables *tables.Tables
	Movers []Mover
	Flows  []Flow
	// Admit checks an answer in exact arithmetic, and books it if it holds. If the
	// flows without windows leave no room for it, full names the link.
	Admit func(*Answer) (ok bool, full topo.LinkID)
}

// Mover is an application that needs a core.
type Mover struct {
	App topo.AppID
	// Seats each have room for it. An end system's come together, emptiest first.
	Seats []tables.Seat
}

// End is a talker or a listener: one of the movers or, if Mover is topo.None, a node.
type End struct {
	Mover int
	Node  topo.NodeID
}

// Flow is a TT flow that needs windows.
type Flow struct {
	ID        topo.FlowID
	Source    End
	Listeners []End
	// Queue is topo.None if any will do. PastQueue is the one that goes with the pins.
	Queue, PastQueue int
	Replicas         []Replica
	// Claim is set if the flow has several replicas, here or in the tables. It
	// holds what those in the tables take. Such a flow has no mover.
	Claim *route.Claim
}

// Replica is one copy of a flow.
type Replica struct {
	Index int
	// Start is the first offset that its talker is bound to, or topo.None.
	Start int64
	// Branches is a tree from the source, and Pins holds offsets on some links. The
	// replica keeps both where that is feasible.
	Branches []topo.LinkID
	Pins     []tables.Hop
}

// Answer has a seat for each mover and a booking for each flow, in the problem's
// order. The hops have only their links, replicas and offsets.
type Answer struct {
	Seats    []tables.Seat
	Bookings []*tables.Booking
}

func (p *Problem) flow(f *Flow) *topo.Flow { return &p.Net.Flows[f.ID] }

// hosts returns the end systems where an end may be, sorted.
func (p *Problem) hosts(ends ...End) (nodes []topo.NodeID) {
	for _, e := range ends {
		if e.Mover == topo.None {
			nodes = append(nodes, e.Node)
			continue
		}
		for _, seat := range p.Movers[e.Mover].Seats {
			nodes = append(nodes, seat.Node)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (p *Problem) task(app topo.AppID) capacity.Task {
	return capacity.Task{WCET: p.Net.Apps[app].WCET, Period: p.Tables.Period(app)}
}

// tasks returns the load that stays on a core.
func (p *Problem) tasks(seat tables.Seat) (tasks []capacity.Task) {
	for _, app := range p.Tables.Tenants(seat.Node) {
		if p.Tables.Seat(app) == seat {
			tasks = append(tasks, p.task(app))
		}
	}
	return tasks
}

// apart reports whether two movers must not share an end system.
func (p *Problem) apart(a, b int) bool {
	return slices.Contains(p.Net.Apps[p.Movers[a].App].Apart, p.Movers[b].App)
}
