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
	maxEffort  = 4000
	flowEffort = 16
)

// choice is where one mover goes, and with which rungs its flows may follow.
type choice struct {
	seat  tables.Seat
	rungs []strategy
	loss  loss
}

// search chooses hosts and routes together. It goes depth first through the
// movers, and gives each the first host on the ladder where all its flows fit.
// It goes back on its choices only if something ends up stopped.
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
	if len(s.movers) == 0 {
		s.placeFlows(s.open, strategies())
		return
	}
	x := &search{step: s}
	start, pending := s.tables.Mark(), slices.Clone(s.pending)
	if !s.evicted {
		// Anything else has to do better than leaving the movers as they are.
		for _, m := range s.movers {
			stay := choice{seat: s.tables.Seat(m.app), rungs: strategies()}
			x.best = append(x.best, stay)
		}
		x.replay()
		x.bestLoss, x.unmovedLoss = s.lossOf(s.open), s.placementLoss()
		s.tables.Rollback(start)
		copy(s.pending, pending)
	}
	if !x.visit(false) {
		s.tables.Rollback(start)
		x.replay()
	}
}

func (s *step) placeFlows(flows []topo.FlowID, rungs []strategy) {
	for _, id := range flows {
		s.place(id, rungs)
	}
}

func (x *search) replay() {
	for i, c := range x.best {
		x.pending[x.movers[i].app] = false
		x.try(&x.movers[i], c, nil)
	}
	x.placeFlows(x.open, strategies())
}

func (x *search) effort() int { return x.trials + flowEffort*x.placements }

func (x *search) spent() bool {
	return x.limit > 0 && (x.effort() > x.limit || x.ctx.Err() != nil)
}

// visit decides the remaining movers. It returns true if it has left an answer
// in the tables that needs no improving; lossy says that the path so far rules
// that out.
func (x *search) visit(lossy bool) bool {
	if len(x.path) == len(x.movers) {
		return x.finish(lossy)
	}
	m := &x.movers[len(x.path)]
	x.pending[m.app] = false
	defer func() { x.pending[m.app] = !m.anchor }()
	start := x.tables.Mark()

	var others []choice
	var least loss
	for c := range x.choices(m) {
		if c.loss = x.try(m, c, least); len(c.loss) > 0 {
			others = append(others, c)
			if least == nil || c.loss.less(least) {
				least = c.loss
			}
		} else if x.descend(m, c, lossy) {
			return true
		}
		if x.tables.Rollback(start); x.spent() {
			return false
		}
	}

	slices.SortStableFunc(others, func(a, b choice) int { return slices.Compare(a.loss, b.loss) })
	for _, c := range others {
		x.try(m, c, nil)
		x.descend(m, c, true)
		if x.tables.Rollback(start); x.spent() {
			break
		}
	}
	return false
}

// choices yields the mover's own end system, each rung's hosts, and stopping.
func (x *search) choices(m *mover) iter.Seq[choice] {
	return func(yield func(choice) bool) {
		ladder := strategies()
		offer := func(node topo.NodeID, rungs []strategy) bool {
			cores := x.cores(node, m)
			return len(cores) == 0 || yield(choice{seat: tables.Seat{Node: node, Core: cores[0]}, rungs: rungs})
		}
		if !offer(m.origin.Node, ladder) || m.seated && len(x.lostPeers(m.app)) == 0 {
			return
		}
		for i, rung := range ladder {
			for _, node := range rung.hosts(x.step, m) {
				if !offer(node, ladder[:i+1]) {
					return
				}
			}
		}
		if !m.seated {
			yield(choice{seat: tables.Unseated, rungs: ladder})
		}
	}
}

// descend goes on from a choice that has been tried, once for each of the
// host's cores. Flows do not care which it is.
func (x *search) descend(m *mover, c choice, lossy bool) bool {
	cores := []int{c.seat.Core}
	if c.seat != tables.Unseated {
		cores = x.cores(c.seat.Node, m)
	}
	for _, core := range cores {
		start := x.tables.Mark()
		c.seat.Core = core
		x.tables.Move(m.app, c.seat)
		x.path = append(x.path, c)
		done := !x.hopeless() && x.visit(lossy)
		x.path = x.path[:len(x.path)-1]
		if done {
			return true
		}
		if x.tables.Rollback(start); x.spent() {
			break
		}
	}
	return false
}

// hopeless reports whether the path has stopped too much to beat the best.
func (x *search) hopeless() bool {
	if x.limit == 0 {
		return false
	}
	var l loss
	for i, c := range x.path {
		if c.seat == tables.Unseated {
			l = l.with(stopped(x.net.Apps[x.movers[i].app].Criticality))
		}
	}
	return !l.less(x.bestLoss)
}

// finish places the flows that are left, and weighs the answer.
func (x *search) finish(lossy bool) bool {
	x.placeFlows(x.open, strategies())
	if x.limit == 0 {
		x.limit = x.effort() + maxEffort
	}
	l := x.lossOf(x.open)
	if x.best != nil && !l.less(x.bestLoss) || !x.evicted && !x.placementLoss().less(x.unmovedLoss) {
		return false
	}
	x.best, x.bestLoss = slices.Clone(x.path), l
	return !lossy && !slices.ContainsFunc(x.open, func(id topo.FlowID) bool { return x.past[id].ran && x.crowdedOut(id) })
}

// try seats a mover, places its flows, and returns what is lost by seating it
// there. It stops early once that is no less than bound.
func (x *search) try(m *mover, c choice, bound loss) (l loss) {
	x.trials++
	x.tables.Move(m.app, c.seat)
	app := &x.net.Apps[m.app]
	if c.seat == tables.Unseated {
		l = l.with(stopped(app.Criticality))
	}
	// A flow that was not running is no reason to leave an end system.
	stays := c.seat.Node == m.origin.Node && !m.wasStopped

	for _, id := range slices.SortedFunc(slices.Values(app.Flows), x.moreUrgent) {
		if bound != nil && !l.less(bound) {
			break
		}
		placed := !x.waits(id) && (x.past[id].ran || !stays)
		if placed {
			x.place(id, c.rungs)
		}
		criticality := x.net.Flows[id].Criticality
		switch severed := x.severs(m.app, id); {
		case severed && x.demand(id).served == 0, placed && x.crowdedOut(id):
			l = l.with(stopped(criticality))
		case severed:
			l = l.with(unserved(criticality))
		}
	}
	return l
}

// severs reports whether, where it is, an application lacks a route to a peer
// in the flow whose place is settled.
func (s *step) severs(app topo.AppID, id topo.FlowID) bool {
	home := s.tables.Seat(app).Node
	for peer, node := range s.peers(app, id) {
		if (peer.App == topo.None || !s.pending[peer.App]) && (home == topo.None || !s.net.Reaches(home, node)) {
			return true
		}
	}
	return false
}
