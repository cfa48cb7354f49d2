package ladder

import (
	"iter"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// The effort allowed for going back on choices, once there is an answer. Trying
// a host counts as one, and placing a flow as flowEffort.
const (
	maxEffort           = 4000
	flowEffort          = 16
	inspectionsPerTrial = 16
)

// choice is where one mover goes, and with which rungs its flows may follow.
type choice struct {
	seat tables.Seat
	// room is nil if the seat is free.
	room  *room
	rungs []strategy
	loss  loss
}

// search chooses hosts and routes together. It goes depth first through the
// movers, and gives each the first host on the ladder where all its flows fit.
// It goes back on its choices only if something ends up lost.
type search struct {
	*step
	path []choice

	best     []choice
	bestLoss loss
	// unmovedLoss is the placementLoss to beat, when nothing has to move.
	unmovedLoss loss
	// limit is the effort at which to give up; zero until the first answer.
	trials, limit int
}

// placeApplications decides every mover, and then every open flow.
func (s *step) placeApplications() {
	if len(s.waiting) == 0 {
		s.placeFlows(s.open, strategies())
		return
	}
	x := &search{step: s}
	start := s.save()
	if !s.forced {
		// Anything else has to do better than leaving the movers as they are.
		for _, m := range s.waiting {
			x.best = append(x.best, choice{seat: s.tables.Seat(m.app), rungs: strategies()})
		}
		x.replay()
		x.bestLoss, x.unmovedLoss = s.loss(), s.placementLoss()
		s.restore(start)
	}
	if !x.visit(false) {
		s.restore(start)
		x.replay()
	}
}

func (x *search) replay() {
	for _, c := range x.best {
		x.try(x.nextMover(), c, nil)
		x.stretchFor(c)
	}
	x.placeFlows(x.open, strategies())
}

func (x *search) effort() int {
	return x.trials + flowEffort*x.placements + x.inspections/inspectionsPerTrial
}

func (x *search) spent() bool {
	return x.limit > 0 && (x.effort() > x.limit || x.ctx.Err() != nil)
}

// visit decides the remaining movers. It returns true if it has left an answer
// in the tables that needs no improving; lossy says that the path so far rules
// that out.
func (x *search) visit(lossy bool) bool {
	if len(x.waiting) == 0 {
		return x.finish(lossy)
	}
	m := x.nextMover()
	start, before := x.save(), x.effort()

	var explored, others []choice
	var least loss
	for c := range x.choices(m) {
		if slices.ContainsFunc(explored, c.same) {
			continue
		}
		if c.loss = x.try(m, c, least); len(c.loss) > 0 {
			others = append(others, c)
			if least == nil || c.loss.less(least) {
				least = c.loss
			}
		} else if explored = append(explored, c); x.descend(m, c, lossy) {
			return true
		}
		if len(c.loss) > 0 && (len(x.net.Apps[m.app].Flows) == 0 || anywhere(c.rungs)) {
			explored = append(explored, c)
		}
		if x.restore(start); x.spent() {
			return false
		}
		// Displacing flows costs too much to do on every host.
		if x.displacing && x.effort() > before+2*maxEffort {
			break
		}
	}

	slices.SortStableFunc(others, func(a, b choice) int { return slices.Compare(a.loss, b.loss) })
	for _, c := range others {
		x.try(m, c, nil)
		x.descend(m, c, true)
		if x.restore(start); x.spent() {
			break
		}
	}
	return false
}

// same reports whether two choices differ at most in their rungs.
func (c choice) same(other choice) bool {
	return c.seat == other.seat && (c.room == other.room || c.room != nil && other.room != nil && c.room.same(other.room))
}

// choices yields the mover's own end system, each rung's seats, and stopping.
func (x *search) choices(m *mover) iter.Seq[choice] {
	return func(yield func(choice) bool) {
		for c := range x.climbing(m, x.rungs) {
			if !yield(c) {
				return
			}
		}
		if !m.seated {
			yield(choice{seat: tables.Unseated, rungs: x.rungs})
		}
	}
}

// climbing yields the mover's own end system, and then each rung's seats.
func (s *step) climbing(m *mover, ladder []strategy) iter.Seq[choice] {
	return func(yield func(choice) bool) {
		if cores := s.cores(m.origin.Node, m); len(cores) > 0 && !yield(choice{seat: tables.Seat{Node: m.origin.Node, Core: cores[0]}, rungs: ladder}) {
			return
		}
		if m.seated && !s.cutOff(m.app) {
			return
		}
		for i, rung := range ladder {
			for _, c := range rung.choices(s, m) {
				// Staying moves no flow, so any that is broken has another cause.
				if c.rungs = ladder[:i+1]; c.seat.Node == m.origin.Node {
					c.rungs = ladder
				}
				if !yield(c) {
					return
				}
			}
		}
	}
}

// descend goes on from a choice that has been tried, once for each of the
// host's free cores. Flows do not care which it is.
func (x *search) descend(m *mover, c choice, lossy bool) bool {
	cores := []int{c.seat.Core}
	if c.seat != tables.Unseated && c.room == nil {
		cores = x.cores(c.seat.Node, m)
	}
	for _, c.seat.Core = range cores {
		start := x.save()
		x.seat(m.app, c.seat)
		x.stretchFor(c)
		x.path = append(x.path, c)
		done := !x.hopeless() && x.visit(lossy)
		x.path = x.path[:len(x.path)-1]
		if done {
			return true
		}
		if x.restore(start); x.spent() {
			break
		}
	}
	return false
}

// seat moves an application, unless it is there already.
func (s *step) seat(app topo.AppID, to tables.Seat) {
	if s.tables.Seat(app) != to {
		s.tables.Move(app, to)
	}
}

// hopeless reports whether the path has lost too much to beat the best.
func (x *search) hopeless() bool {
	return x.limit > 0 && !x.withStopped(slices.Clone(x.toll)).sorted().less(x.bestLoss)
}

// finish places the flows that are left, and weighs the answer.
func (x *search) finish(lossy bool) bool {
	x.placeFlows(x.open, strategies())
	if x.limit == 0 {
		x.limit = x.effort() + maxEffort
	}
	l := x.loss()
	if x.best != nil && !l.less(x.bestLoss) || !x.forced && !x.placementLoss().less(x.unmovedLoss) {
		return false
	}
	x.best, x.bestLoss = slices.Clone(x.path), l
	return !lossy && !slices.ContainsFunc(x.open, func(id topo.FlowID) bool { return x.past[id].ran && x.crowdedOut(id) })
}

// try seats a mover, places its flows, and returns what is lost by seating it
// there. It stops early once that is no less than bound.
func (x *search) try(m *mover, c choice, bound loss) (l loss) {
	x.trials++
	x.seat(m.app, c.seat)
	app := &x.net.Apps[m.app]
	switch {
	case c.room != nil:
		l = x.makeRoom(m, c.room)
	case c.seat == tables.Unseated && m.ousted:
		x.toll = x.toll.with(displaced.of(app.Criticality))
		fallthrough
	case c.seat == tables.Unseated:
		l = l.with(stopped.of(app.Criticality))
	}
	if m.seated && c.seat != m.origin {
		x.leaveBehind(m)
	}
	// A flow that was not running is no reason to leave an end system.
	stays := c.seat.Node == m.origin.Node && !m.wasStopped

	for _, id := range slices.SortedFunc(slices.Values(app.Flows), x.moreUrgent) {
		if bound != nil && !l.less(bound) {
			break
		}
		placed := !x.waits(id) && (x.past[id].ran || !stays)
		if placed {
			l = l.with(x.place(id, c.rungs)...)
		}
		criticality := x.net.Flows[id].Criticality
		switch severed := x.severs(m.app, id); {
		case severed && x.demand(id).served == 0, placed && x.crowdedOut(id):
			l = l.with(stopped.of(criticality))
		case severed:
			l = l.with(unserved.of(criticality))
		case placed:
			l = l.with(x.setback(id, x.past[id].was)...)
		}
	}
	return l
}

// severs reports whether, where it is, an application lacks a route to a peer
// in the flow whose place is settled.
func (s *step) severs(app topo.AppID, id topo.FlowID) bool {
	home := s.tables.Seat(app).Node
	for peer, node := range s.peers(app, id) {
		if !s.undecided(peer) && (home == topo.None || !s.net.Reaches(home, node)) {
			return true
		}
	}
	return false
}
