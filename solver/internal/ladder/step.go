package ladder

import (
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// step is one pass from a previous plan to the next.
type step struct {
	ctx    context.Context
	net    *topo.Network
	tables *tables.Tables
	ledger *reserve.Ledger
	placer *window.Planner

	// rungs are those open to applications. displacing lets flows make way for
	// more critical ones.
	rungs      []strategy
	displacing bool

	past    []history
	streams []stream
	// fixed lists the flows of each unmanaged talker that has been set up.
	fixed map[topo.NodeID][]topo.FlowID
	// The lowest criticality of any application, and of any flow.
	leastApp, leastFlow int

	agenda
	// turns holds each application's turn, and turnLog how to undo changes to it.
	turns    []turn
	turnLog  []turnChange
	newcomer []bool
	// forced is set if an application has lost its core in this step, and
	// madeRoom if the search has tried Elastic or Degraded.
	forced, madeRoom bool

	// movers and open only grow. They hold the applications and the flows that
	// may have changed or may lack something; open has the most urgent first.
	movers []mover
	open   []topo.FlowID

	distances map[topo.NodeID][]int32
	// placements counts the flows placed, as a measure of effort, and
	// comparisons those placed only to compare sets of victims.
	placements, comparisons int
	// inspections counts the end systems searched for something to displace.
	inspections int
}

// agenda is the part of a step, outside the tables, that going back on a choice
// undoes. Its lists are copied on writing.
type agenda struct {
	// waiting holds the movers whose turn is still to come, in order.
	waiting []mover
	ousted  []ousting
	// toll is what making room has cost, beyond what is stopped.
	toll loss
}

// turn says how far an application's place is decided.
type turn uint8

const (
	// unasked applications stay where they are, for now.
	unasked turn = iota
	pending
	taken
)

type turnChange struct {
	app topo.AppID
	was turn
}

// checkpoint is a state that a step can go back to.
type checkpoint struct {
	agenda
	mark    tables.Mark
	turnLog int
}

func (s *step) save() checkpoint { return checkpoint{s.agenda, s.tables.Mark(), len(s.turnLog)} }

func (s *step) restore(c checkpoint) {
	s.tables.Rollback(c.mark)
	for _, change := range slices.Backward(s.turnLog[c.turnLog:]) {
		s.turns[change.app] = change.was
	}
	s.agenda, s.turnLog = c.agenda, s.turnLog[:c.turnLog]
}

func (s *step) setTurn(app topo.AppID, to turn) {
	s.turnLog, s.turns[app] = append(s.turnLog, turnChange{app, s.turns[app]}), to
}

// nextMover begins the next mover's turn.
func (s *step) nextMover() *mover {
	m := &s.waiting[0]
	s.waiting = s.waiting[1:]
	s.setTurn(m.app, taken)
	return m
}

// undecided reports whether an endpoint is an application that has yet to be placed.
func (s *step) undecided(e topo.Endpoint) bool {
	return e.App != topo.None && s.turns[e.App] == pending
}

// reopen adds flows to the open ones. It leaves the old list to those ranging over it.
func (s *step) reopen(flows ...topo.FlowID) {
	for _, id := range flows {
		if at, listed := slices.BinarySearchFunc(s.open, id, s.moreUrgent); !listed {
			s.open = slices.Insert(slices.Clip(s.open), at, id)
		}
	}
}

func (s *step) allFlows() []topo.FlowID {
	flows := make([]topo.FlowID, len(s.net.Flows))
	for id := range flows {
		flows[id] = topo.FlowID(id)
	}
	return flows
}
