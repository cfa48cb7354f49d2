package ladder

import (
	"context"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// step is one pass from a previous plan to the next.
type step struct {
	*Board
	ctx context.Context
	// previous finds the flows of the plan that it starts from.
	previous *index[plan.Flow]
	// recalled lists, by id, the flows that it has read from that plan. Unless whole
	// is set, the rest were on the board already.
	recalled []topo.FlowID
	whole    bool

	// rungs are those open to applications. displacing lets flows make way for
	// more critical ones, and bumped holds those that may have.
	rungs      []strategy
	displacing bool
	bumped     map[topo.FlowID]bool
	// leastApp is the lowest criticality of any application.
	leastApp int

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

func (s *step) allFlows() []topo.FlowID { return upTo[topo.FlowID](len(s.net.Flows)) }

// fork returns a copy of a step that has only resumed. They share the board.
func (s *step) fork() *step {
	c := *s
	c.turns, c.movers, c.bumped = slices.Clone(s.turns), slices.Clip(s.movers), map[topo.FlowID]bool{}
	return &c
}

// touched returns, by id, the flows whose entries may differ from the previous plan's.
func (s *step) touched() []topo.FlowID {
	if s.whole {
		return s.recalled
	}
	flows := slices.Concat(s.recalled, s.open)
	// A latency bound depends on traffic anywhere upstream.
	for id := topo.FlowID(0); s.net.Routes && int(id) < len(s.net.Flows); id++ {
		if s.tables.Booking(id).Routed {
			flows = append(flows, id)
		}
	}
	return ordered(flows)
}
