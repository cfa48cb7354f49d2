package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// loss lists what does not run, worst first. Comparing two lists in order asks
// which stops fewer of the highest criticality, then of the next, and so on.
type loss []int

// At one criticality, a stop is worse than any number of unserved destinations.
func stopped(criticality int) int  { return 2*criticality + 1 }
func unserved(criticality int) int { return 2 * criticality }

func (l loss) with(item int) loss {
	at, _ := slices.BinarySearchFunc(l, item, func(have, item int) int {
		if have >= item {
			return -1
		}
		return 1
	})
	return slices.Insert(l, at, item)
}

func (l loss) less(other loss) bool { return slices.Compare(l, other) < 0 }

// lossOf returns what the movers and the given flows lose, as the tables stand.
func (s *step) lossOf(flows []topo.FlowID) loss {
	return s.tally(flows, func(id topo.FlowID, _ demand) bool { return s.tables.Booking(id).Stop != nil })
}

// placementLoss returns what would be lost even if every link had room. A move
// that is not forced must lower it, so that applications never chase one
// another, or go to and fro in search of better windows.
func (s *step) placementLoss() loss {
	return s.tally(s.open, func(_ topo.FlowID, d demand) bool { return d.served == 0 })
}

func (s *step) tally(flows []topo.FlowID, isStopped func(topo.FlowID, demand) bool) (l loss) {
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated {
			l = append(l, stopped(s.net.Apps[m.app].Criticality))
		}
	}
	for _, id := range flows {
		criticality, d := s.net.Flows[id].Criticality, s.demand(id)
		if isStopped(id, d) {
			l = append(l, stopped(criticality))
			continue
		}
		for range d.unserved {
			l = append(l, unserved(criticality))
		}
	}
	slices.Sort(l)
	slices.Reverse(l)
	return l
}

// loss returns all that the finished step loses.
func (s *step) loss() loss { return s.lossOf(s.allFlows()) }

func (s *step) allFlows() []topo.FlowID {
	flows := make([]topo.FlowID, len(s.net.Flows))
	for id := range flows {
		flows[id] = topo.FlowID(id)
	}
	return flows
}

// crowdedOut reports whether a flow is stopped although it has a talker, a
// listener and a route between them.
func (s *step) crowdedOut(id topo.FlowID) bool {
	return s.tables.Booking(id).Stop != nil && s.demand(id).served > 0
}
