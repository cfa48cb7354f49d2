package ladder

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// mover is an affected application.
type mover struct {
	app topo.AppID
	// origin is where it ran last or, if it never did, where it starts. last
	// names that end system in the first case, even if it no longer exists.
	origin tables.Seat
	last   string
	// period is what it was stretched to, as far as its spec still allows.
	period                    time.Duration
	wasStopped, wasCompressed bool
	// ousted is set if it lost its seat to a more critical application. It then
	// has that one's right: to disturb what is less critical than right.
	ousted bool
	right  int
	// chain counts the evictions that led to it.
	chain int
	// seated is set if its core still works, and it is only cut off from a peer.
	// lost then holds the peers that it is cut off from.
	seated bool
	lost   []topo.Endpoint
	// anchor is set if it is on the larger side of every such cut. It moves
	// only if its peers could not.
	anchor bool
}

// resumeApplications seats the applications that can stay, and makes movers of the rest.
func (s *step) resumeApplications(previous *plan.Plan) {
	before := applicationsOf(previous)
	var edited, added []mover
	unedited := make([]mover, 0, min(len(s.net.Apps), len(previous.Applications)))
	for id := range s.net.Apps {
		app := &s.net.Apps[id]
		s.leastApp = min(s.leastApp, app.Criticality)
		m := mover{app: topo.AppID(id), origin: tables.Seat{Node: app.Start, Core: app.Core}, right: app.Criticality}
		switch was := before.find(id, app.Name); {
		case was == nil:
			added = append(added, m)
		case was.State == plan.Stopped:
			if m.wasStopped, m.last = true, was.LastEndSystem; m.last != "" {
				m.origin.Node = s.net.NodeID(m.last)
			}
			s.movers = append(s.movers, m)
		default:
			m.origin, m.last = tables.Seat{Node: s.net.NodeID(was.EndSystem), Core: *was.Core}, was.EndSystem
			if m.wasCompressed = was.State == plan.Compressed; m.wasCompressed {
				m.period = min(time.Duration(was.PeriodNs), app.Longest)
			}
			if was.PeriodNs == int64(max(m.period, app.Period)) && was.WCETNs == int64(app.WCET) {
				unedited = append(unedited, m)
			} else {
				edited = append(edited, m)
			}
		}
	}

	// Where a core is now overloaded, the application that was edited gives way.
	for _, movers := range [][]mover{unedited, edited} {
		for _, m := range s.inTurn(movers) {
			s.reseat(m)
		}
	}
	s.relaxAll()
	for _, m := range s.inTurn(added) {
		s.newcomer[m.app] = s.reseat(m)
	}
}

// lineUp gives the movers their turns.
func (s *step) lineUp() {
	s.waiting = slices.Clone(s.inTurn(s.movers))
	for _, m := range s.waiting {
		if !m.anchor {
			s.turns[m.app] = pending
		}
	}
}

// reseat puts an application back at its origin if it can, and makes it a mover
// if not.
func (s *step) reseat(m mover) bool {
	if s.mayMoveTo(m.origin.Node, &m) && s.hasRoom(m.origin, m.app, max(m.period, s.net.Apps[m.app].Period)) {
		s.tables.Move(m.app, m.origin)
		if m.period > 0 {
			s.tables.Stretch(m.app, m.period)
		}
		return true
	}
	s.movers, s.forced = append(s.movers, m), true
	return false
}

// inTurn sorts movers: anchors last, then by criticality, then those that were
// running, then the heaviest.
func (s *step) inTurn(movers []mover) []mover {
	slices.SortFunc(movers, func(a, b mover) int {
		x, y := &s.net.Apps[a.app], &s.net.Apps[b.app]
		// cmp.Or would work all of these out, for every application in every step.
		switch {
		case a.anchor != b.anchor:
			return falseFirst(a.anchor, b.anchor)
		case x.Criticality != y.Criticality:
			return cmp.Compare(y.Criticality, x.Criticality)
		case a.wasStopped != b.wasStopped:
			return falseFirst(a.wasStopped, b.wasStopped)
		case x.WCET == y.WCET && x.Period == y.Period:
			return cmp.Compare(a.app, b.app)
		}
		return cmp.Or(cmp.Compare(share(y, y.Period), share(x, x.Period)), cmp.Compare(a.app, b.app))
	})
	return movers
}

// findCutOff adds the applications that faults have cut off from a working peer.
// Only the ends of the flows given can be.
func (s *step) findCutOff(flows []topo.FlowID) {
	if !s.net.Split() {
		return
	}
	var apps []topo.AppID
	for _, id := range flows {
		for _, e := range append(slices.Clip(s.net.Flows[id].Listeners), s.net.Flows[id].Source) {
			if e.App != topo.None {
				apps = append(apps, e.App)
			}
		}
	}
	var company []int
	for _, id := range ordered(apps) {
		m := mover{app: id, origin: s.tables.Seat(id), right: s.net.Apps[id].Criticality, seated: true, anchor: true}
		for peer, node := range s.lostPeers(m.app, s.net.Apps[id].Flows...) {
			if company == nil {
				company = s.net.Company()
			}
			m.lost, m.anchor = append(m.lost, peer), m.anchor && company[m.origin.Node] > company[node]
		}
		if len(m.lost) == 0 {
			continue
		}
		if !s.newcomer[id] {
			m.last = s.net.Nodes[m.origin.Node].Name
		}
		s.movers = append(s.movers, m)
	}
}

// lostPeers yields the peers that faults keep from an application where it is now.
func (s *step) lostPeers(app topo.AppID, flows ...topo.FlowID) iter.Seq2[topo.Endpoint, topo.NodeID] {
	return func(yield func(topo.Endpoint, topo.NodeID) bool) {
		home := s.tables.Seat(app).Node
		if home == topo.None {
			return
		}
		for peer, node := range s.peers(app, flows...) {
			if s.net.CutOff(home, node) && !yield(peer, node) {
				return
			}
		}
	}
}

// cutOff reports whether an application has lost any peer.
func (s *step) cutOff(app topo.AppID) bool {
	for range s.lostPeers(app, s.net.Apps[app].Flows...) {
		return true
	}
	return false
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
