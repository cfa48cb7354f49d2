package tsnkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

var (
	stopped     = flowTopic("a stopped flow sends nothing")
	local       = flowTopic("a flow that stays within one end system sends nothing")
	unserved    = flowTopic("a destination that is unserved gets nothing")
	gaps        = flowTopic("the simulator takes a stream's row for its id, and fails on these: use --renumber")
	otherDelays = exchange.Topic{Noun: "link", Text: "the simulator has no propagation delay, so its latencies are shorter"}
)

// Options says what an export may change to suit the simulator.
type Options struct {
	// Partial leaves out the flows that the simulator cannot replay, where
	// they would be an error.
	Partial bool
	// Renumber allots ids even if the names hold some.
	Renumber bool
}

// Schedule is a plan in tsnkit's terms.
type Schedule struct {
	Notes exchange.Notes

	model   *model.Model
	ids     ids
	streams []*stream
	lists   []gateList
}

// Export converts a plan that has passed the verifier.
func Export(m *model.Model, p *plan.Plan, o Options) (*Schedule, error) {
	if m.Network.Forwarding != model.Qbv {
		return nil, fmt.Errorf("TTNetwork %q: spec.forwarding: %s has no gates for tsnkit's simulator to replay: plan it with Qbv", m.Network.Name, m.Network.Forwarding)
	}
	s := &Schedule{model: m}
	if !o.Renumber {
		s.ids = importedIDs(m)
	}
	s.collect(p)

	var refused exchange.Notes
	s.sift(p, func(st *stream, why exchange.Topic) {
		refused.Add(why, "%s", st.Name)
		s.Notes.Add(flowTopic("left out, because "+why.Text), "%s", st.Name)
		st.hops = nil
	})
	if lines := refused.Lines(); len(lines) > 0 && !o.Partial {
		return nil, fmt.Errorf("tsnkit's simulator cannot replay all of the plan:\n  %s\nAdd --partial to leave those flows out", strings.Join(lines, "\n  "))
	}
	if !slices.ContainsFunc(s.streams, (*stream).replayed) {
		return nil, errors.New(strings.Join(append([]string{"the plan has no flow that tsnkit's simulator can replay"}, s.Notes.Lines()...), "\n  "))
	}
	s.number()
	s.lists = unroll(p.Ports, s.streams)
	for _, l := range m.Network.Links {
		if delay := *cmp.Or(l.PropagationDelay, &m.Network.Defaults.PropagationDelay); delay != 0 {
			s.Notes.Add(otherDelays, "%s - %s has %s", l.Ends[0].Node, l.Ends[1].Node, text.Duration(delay))
		}
	}
	return s, nil
}

func (s *stream) replayed() bool { return s.hops != nil }

func (s *Schedule) collect(p *plan.Plan) {
	flows := make(map[string]*model.Flow, len(s.model.Flows))
	for i := range s.model.Flows {
		flows[s.model.Flows[i].Name] = &s.model.Flows[i]
	}
	for i := range p.Flows {
		planned := &p.Flows[i]
		st := &stream{Flow: flows[planned.Name], planned: planned}
		// The simulator pads nothing, and may be given the original task file.
		if st.size = int64(st.FrameBytes); !s.ids.imported {
			st.size = max(st.size, 64)
		}
		st.size += int64(s.model.Network.Timing.WireOverheadBytes)
		switch {
		case planned.State == plan.Stopped:
			s.Notes.Add(stopped, "%s, %s", st.Name, planned.Reason)
		case len(planned.Routes) == 0 || len(planned.Routes[0].Hops) == 0:
			s.Notes.Add(local, "%s", st.Name)
		default:
			if st.hops = planned.Routes[0].Hops; len(planned.Unserved) > 0 {
				s.Notes.Add(unserved, "%s", st.Name)
			}
		}
		s.streams = append(s.streams, st)
	}
}

// sift passes each stream that cannot be replayed to drop, which clears its hops.
func (s *Schedule) sift(p *plan.Plan, drop func(*stream, exchange.Topic)) {
	n, speeds := &s.model.Network, map[arc]model.Speed{}
	for _, l := range n.Links {
		a, b, speed := l.Ends[0].Node, l.Ends[1].Node, *cmp.Or(l.Speed, &n.Defaults.Speed)
		speeds[arc{a, b}], speeds[arc{b, a}] = speed, speed
	}
	for _, st := range s.streams {
		if why, found := st.obstacle(speeds); found && st.replayed() {
			drop(st, why)
		}
	}
	// Dropping a stream gives the next in its queue another to follow.
	for dropped := true; dropped; {
		dropped = false
		for _, list := range unroll(p.Ports, s.streams) {
			for _, st := range list.intruders() {
				if st.replayed() {
					drop(st, tooEarly)
					dropped = true
				}
			}
		}
	}
}

// number settles the ids. Imported streams all stay, since the simulator counts rows.
func (s *Schedule) number() {
	if !s.ids.imported {
		s.streams = slices.DeleteFunc(s.streams, func(st *stream) bool { return !st.replayed() })
		s.ids = allotIDs(&s.model.Network, s.streams)
		return
	}
	slices.SortFunc(s.streams, func(a, b *stream) int { return cmp.Compare(s.ids.streams[a.Name], s.ids.streams[b.Name]) })
	for row, st := range s.streams {
		if s.ids.streams[st.Name] != int64(row) {
			s.Notes.Add(gaps, "%s is in row %d", st.Name, row)
		}
	}
}
