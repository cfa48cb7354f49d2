package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// loss lists what an answer gives up, worst first. Comparing two lists in order
// asks which stops fewer of the highest criticality, then of the next, and so on.
type loss []int64

// harm is a kind of loss. It has a tier, which counts before criticality, and a
// rank within the tier, which counts after.
type harm int64

const (
	tier  harm = 1 << 40
	ranks      = 4

	// These only break ties: a period stays stretched, or something that was not
	// affected has moved.
	compressed = 0 * tier
	displaced  = 1 * tier

	// These still run, so no lesser thing is stopped to mend them.
	short    = 2 * tier
	fellBack = 2*tier + 1

	// slowed is a stretched period that no more critical application asked for.
	slowed   = 3 * tier
	unserved = 3*tier + 1
	stopped  = 3*tier + 2
	// overruled is an application that made way for one that is no more critical.
	// Only saving a more critical flow outweighs that.
	overruled = 3*tier + 3
)

func (h harm) of(criticality int) int64 { return int64(h) + ranks*int64(criticality) }

// with returns a new list, unless there is nothing to add.
func (l loss) with(items ...int64) loss {
	if len(items) == 0 {
		return l
	}
	return slices.Concat(l, items).sorted()
}

func (l loss) sorted() loss {
	slices.Sort(l)
	slices.Reverse(l)
	return l
}

func (l loss) less(other loss) bool { return slices.Compare(l, other) < 0 }

// loss returns all that the step loses, as the tables stand.
func (s *step) loss() loss {
	l := append(s.lossOf(s.open), s.toll...)
	for _, m := range s.movers {
		// A move to rejoin peers has no cause if they then stop, and weighs as a stop.
		left := m.seated && s.tables.Seat(m.app) != m.origin && !slices.ContainsFunc(s.ousted, func(o ousting) bool { return o.app == m.app })
		if left && !slices.ContainsFunc(m.lost, func(peer topo.Endpoint) bool { return s.locate(peer) != topo.None }) {
			l = append(l, stopped.of(s.net.Apps[m.app].Criticality))
		}
	}
	return s.withStopped(l).sorted()
}

// flawless reports whether a further step could improve nothing.
func (s *step) flawless() bool { return len(s.loss()) == 0 && len(s.compressedApps()) == 0 }

// lossOf returns what the given flows lose.
func (s *step) lossOf(flows []topo.FlowID) (l loss) {
	for _, id := range flows {
		flow, b := &s.net.Flows[id], s.tables.Booking(id)
		if s.displaced(id) {
			l = append(l, displaced.of(flow.Criticality))
		}
		switch {
		case b == nil:
		case b.Stop != nil:
			l = append(l, stopped.of(flow.Criticality))
		default:
			l = append(l, slices.Repeat(loss{unserved.of(flow.Criticality)}, len(s.demand(id).unserved))...)
			if b.Routed && flow.Spec.Class == model.TT {
				l = append(l, fellBack.of(flow.Criticality))
			}
			if len(b.Hops) > 0 {
				l = append(l, slices.Repeat(loss{short.of(flow.Criticality)}, flow.Spec.Redundancy-b.Count())...)
			}
		}
	}
	return l.sorted()
}

// setback returns what a flow with hops lacks now, but did not lack before.
func (s *step) setback(id topo.FlowID, before *tables.Booking) loss {
	flow, b := &s.net.Flows[id], s.tables.Booking(id)
	switch {
	case len(b.Hops) == 0:
	case b.NoWindows != nil && (before == nil || !before.Routed):
		return loss{fellBack.of(flow.Criticality)}
	case b.Count() < before.Count():
		return loss{short.of(flow.Criticality)}
	}
	return nil
}

// placementLoss returns what would be lost even if every link had room. A move
// that is not forced must lower it, so that applications never chase one
// another, or go to and fro in search of better windows.
func (s *step) placementLoss() (l loss) {
	for _, id := range s.open {
		if criticality, d := s.net.Flows[id].Criticality, s.demand(id); d.served == 0 {
			l = append(l, stopped.of(criticality))
		} else {
			l = append(l, slices.Repeat(loss{unserved.of(criticality)}, len(d.unserved))...)
		}
	}
	return s.withStopped(l).sorted()
}

// withStopped appends the applications that have had their turn, and got no seat.
func (s *step) withStopped(l loss) loss {
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated && s.turns[m.app] == taken {
			l = append(l, stopped.of(s.net.Apps[m.app].Criticality))
		}
	}
	return l
}

// costOfStopping returns what is lost with an application, if its flows all ran.
func (s *step) costOfStopping(app topo.AppID) loss {
	l := loss{stopped.of(s.net.Apps[app].Criticality)}
	for _, id := range s.net.Apps[app].Flows {
		if flow := &s.net.Flows[id]; flow.Source.App == app || len(flow.Listeners) == 1 {
			l = append(l, stopped.of(flow.Criticality))
		} else {
			l = append(l, unserved.of(flow.Criticality))
		}
	}
	return l.sorted()
}

// crowdedOut reports whether a flow is stopped although it has a talker, a
// listener and a route between them.
func (s *step) crowdedOut(id topo.FlowID) bool {
	return s.tables.Booking(id).Stop != nil && s.demand(id).served > 0
}
