package cut

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// maxLinks is the most that a cut may have, to be worth counting and naming.
	maxLinks = 8
	// maxEffort bounds the links and flows that one search looks at.
	maxEffort = 200_000
)

// Overfull is a cut that traffic is too much for.
type Overfull struct {
	*Cut
	Excess
	// Booked is the part of that traffic that has windows.
	Booked []Traffic
}

// Search looks for over-full cuts.
type Search struct {
	Net *topo.Network
	// Waiting is the traffic that lacks windows, and Suspects the links in its way.
	Waiting  []Traffic
	Suspects []topo.LinkID
	// On returns the traffic that has windows on any of the links, each flow once.
	On func([]topo.LinkID) []Traffic

	effort  int
	counted [][]topo.LinkID
	found   []Overfull
	// fullest is the cut between switches with the highest load so far.
	fullest *Cut
	load    float64
}

// Run tries the cuts through each suspect and round each end of the waiting traffic.
// It then shifts the fullest, switch by switch, for as long as that makes it fuller.
func (s *Search) Run() []Overfull {
	for _, link := range s.Suspects {
		if s.Net.Links[link].Trunk && s.effort < maxEffort/2 {
			s.effort += 2 * len(s.Net.Links)
			s.climbTo(behind(s.Net, link))
		}
	}
	tried := map[topo.NodeID]bool{}
	for _, t := range s.Waiting {
		for _, node := range append([]topo.NodeID{t.Source}, t.Listeners...) {
			if !tried[node] && s.effort < maxEffort*3/4 {
				tried[node] = true
				s.count(alone(s.Net, node, true))
				s.count(alone(s.Net, node, false))
			}
		}
	}
	for from := (*Cut)(nil); from != s.fullest; {
		from = s.fullest
		for _, id := range from.Links {
			for _, node := range []topo.NodeID{s.Net.Links[id].From, s.Net.Links[id].To} {
				if s.Net.Nodes[node].Switch && s.effort < maxEffort {
					s.climbTo(from.flipped(node))
				}
			}
		}
	}
	return s.found
}

func (s *Search) climbTo(inside []bool) {
	if c, load := s.count(inside); load > s.load {
		s.fullest, s.load = c, load
	}
}

// count notes a cut if it is over-full. It returns it with its load, which is zero
// if the cut is of no interest.
func (s *Search) count(inside []bool) (*Cut, float64) {
	c := around(s.Net, inside)
	s.effort += len(s.Net.Links) + len(s.Waiting)
	if len(c.Links) == 0 || len(c.Links) > maxLinks || slices.ContainsFunc(s.counted, func(links []topo.LinkID) bool { return slices.Equal(links, c.Links) }) {
		return nil, 0
	}
	s.counted = append(s.counted, c.Links)
	waiting := c.crossing(slices.Clone(s.Waiting))
	if len(waiting) == 0 {
		return nil, 0
	}
	booked := c.crossing(s.On(c.Links))
	all := slices.Concat(waiting, booked)
	s.effort += len(all)
	if excess, over := c.Excess(all); over {
		s.found = append(s.found, Overfull{c, excess, booked})
	}
	return c, c.load(all)
}

func (c *Cut) crossing(traffic []Traffic) []Traffic {
	return slices.DeleteFunc(traffic, func(t Traffic) bool { return !c.Crosses(t) })
}
