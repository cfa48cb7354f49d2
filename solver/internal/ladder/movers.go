package ladder

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// noYield lets every new application take the core where it starts.
const noYield = math.MinInt

// mover is an affected application.
type mover struct {
	app topo.AppID
	// origin is where it ran last or, if it never did, where it starts. last
	// names that end system in the first case, even if it no longer exists.
	origin     tables.Seat
	last       string
	wasStopped bool
	// seated is set if its core still works, and it is only cut off from a peer.
	seated bool
	// anchor is set if it is on the larger side of every such cut. It moves
	// only if its peers could not.
	anchor bool
}

// resumeApplications seats the applications that can stay, and lists the
// affected ones. New ones less critical than yieldBelow wait for their turn.
func (s *step) resumeApplications(previous *plan.Plan, yieldBelow int) {
	before := applicationsByName(previous)
	var unedited, edited, added []mover
	for id := range s.net.Apps {
		app := &s.net.Apps[id]
		m := mover{app: topo.AppID(id), origin: tables.Seat{Node: app.Start, Core: app.Core}}
		switch was := before[app.Name]; {
		case was == nil:
			added = append(added, m)
		case was.State == plan.Stopped:
			if m.wasStopped, m.last = true, was.LastEndSystem; m.last != "" {
				m.origin.Node = s.net.NodeID(m.last)
			}
			s.movers = append(s.movers, m)
		default:
			m.origin, m.last = tables.Seat{Node: s.net.NodeID(was.EndSystem), Core: *was.Core}, was.EndSystem
			if was.PeriodNs == int64(app.Period) && was.WCETNs == int64(app.WCET) {
				unedited = append(unedited, m)
			} else {
				edited = append(edited, m)
			}
		}
	}

	// Where a core is now overloaded, the application that was edited gives way.
	for _, m := range slices.Concat(s.inTurn(unedited), s.inTurn(edited)) {
		s.reseat(m, true)
	}
	for _, m := range s.inTurn(added) {
		if s.reseat(m, s.net.Apps[m.app].Criticality >= yieldBelow) {
			s.newcomers = append(s.newcomers, m.app)
		}
	}
	s.findCutOff()
	for _, m := range s.inTurn(s.movers) {
		s.pending[m.app] = !m.anchor
	}
}

// reseat puts an application back at its origin if it may and can, and makes
// it a mover if not.
func (s *step) reseat(m mover, may bool) bool {
	if may && s.admits(m.origin.Node, m.app) && s.hasRoom(m.origin, m.app) {
		s.tables.Move(m.app, m.origin)
		return true
	}
	s.movers, s.evicted = append(s.movers, m), true
	return false
}

// inTurn sorts movers: anchors last, then by criticality, then those that were
// running, then the heaviest.
func (s *step) inTurn(movers []mover) []mover {
	slices.SortFunc(movers, func(a, b mover) int {
		x, y := &s.net.Apps[a.app], &s.net.Apps[b.app]
		return cmp.Or(falseFirst(a.anchor, b.anchor), cmp.Compare(y.Criticality, x.Criticality),
			falseFirst(a.wasStopped, b.wasStopped), cmp.Compare(share(y), share(x)), cmp.Compare(a.app, b.app))
	})
	return movers
}

// findCutOff adds the applications that faults have cut off from a working peer.
func (s *step) findCutOff() {
	var company []int
	for id := range s.net.Apps {
		m := mover{app: topo.AppID(id), origin: s.tables.Seat(topo.AppID(id)), seated: true, anchor: true}
		lost := s.lostPeers(m.app)
		if len(lost) == 0 {
			continue
		}
		if company == nil {
			company = s.net.Company()
		}
		for _, peer := range lost {
			m.anchor = m.anchor && company[m.origin.Node] > company[peer]
		}
		s.movers = append(s.movers, m)
	}
}

// lostPeers returns the end systems of the peers that faults keep from an application.
func (s *step) lostPeers(app topo.AppID) (lost []topo.NodeID) {
	if home := s.tables.Seat(app).Node; home != topo.None {
		for _, node := range s.peers(app, s.net.Apps[app].Flows...) {
			if s.net.CutOff(home, node) {
				lost = append(lost, node)
			}
		}
	}
	return lost
}

// peers yields the running endpoints that an application talks with in the
// given flows, and where they are.
func (s *step) peers(app topo.AppID, flows ...topo.FlowID) iter.Seq2[topo.Endpoint, topo.NodeID] {
	return func(yield func(topo.Endpoint, topo.NodeID) bool) {
		for _, id := range flows {
			flow := &s.net.Flows[id]
			ends := flow.Listeners
			if flow.Source.App != app {
				ends = []topo.Endpoint{flow.Source}
			}
			for _, e := range ends {
				if node := s.locate(e); e.App != app && node != topo.None && !yield(e, node) {
					return
				}
			}
		}
	}
}

// outranksNewcomer returns the highest criticality among stopped applications,
// and whether a less critical one was given its first core in this step.
func (s *step) outranksNewcomer() (criticality int, outranks bool) {
	criticality = noYield
	for _, m := range s.movers {
		if s.tables.Seat(m.app) == tables.Unseated {
			criticality = max(criticality, s.net.Apps[m.app].Criticality)
		}
	}
	return criticality, slices.ContainsFunc(s.newcomers, func(app topo.AppID) bool { return s.net.Apps[app].Criticality < criticality })
}
