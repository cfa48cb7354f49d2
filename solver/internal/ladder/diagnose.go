package ladder

import (
	"fmt"
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/cut"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxDiagnosis bounds the placer's effort on explaining one step's stopped flows.
const maxDiagnosis = 2_000_000

// diagnose adds to what is said of the flows for which no windows were found:
// whether some of them have to stop, and whether another queue would help.
func (s *step) diagnose(entries []plan.Flow) {
	search := cut.Search{Net: s.net, On: s.trafficOn}
	var tried []topo.LinkID
	for _, id := range s.open {
		if stop := s.tables.Booking(id).Stop; stop != nil && s.rippable(id) {
			search.Waiting, tried = append(search.Waiting, s.traffic(id)), append(tried, stop.Tried...)
			if stop.Blamed != topo.None {
				search.Suspects = append(search.Suspects, stop.Blamed)
			}
		}
	}
	if len(search.Waiting) == 0 || s.ctx.Err() != nil {
		return
	}
	search.Suspects = ordered(search.Suspects)
	search.Suspects = append(search.Suspects, without(ordered(tried), search.Suspects)...)
	s.placer.ShareAmong(len(search.Waiting))
	cuts, end := search.Run(), s.placer.Effort()+maxDiagnosis

	for _, t := range search.Waiting {
		f, thorough := &entries[t.Flow], s.placer.Effort() < end
		if f.Reason != plan.SlotNotFound {
			continue
		}
		request := window.Request{Flow: t.Flow, Source: t.Source, Listeners: t.Listeners, Queue: s.spareQueue(), Start: topo.None, Tentative: true}
		if at := slices.IndexFunc(cuts, func(c cut.Overfull) bool { return c.Crosses(t) }); at >= 0 {
			if thorough && (s.placer.ShutOut(request) || overfills(cuts[at], t)) {
				f.Reason, f.Message = plan.LinkFull, s.describe(cuts[at])
				continue
			}
			f.Message += "; some flows must stop, since " + s.describe(cuts[at])
		}
		if thorough && request.Queue != topo.None && len(s.past[t.Flow].talkers) == 0 && s.placer.Place(request).Stop == nil {
			f.Message += fmt.Sprintf("; another queue would let it run: add %d to scheduledPriorities", request.Queue)
		}
	}
}

// overfills reports whether one flow is too much for a cut, beside those that run.
func overfills(c cut.Overfull, t cut.Traffic) bool {
	_, over := c.Cut.Excess(append(slices.Clip(c.Booked), t))
	return over
}

func (s *step) traffic(id topo.FlowID) cut.Traffic {
	d := s.demand(id)
	return cut.Traffic{Flow: id, Source: d.source, Listeners: d.listeners}
}

func (s *step) trafficOn(links []topo.LinkID) (traffic []cut.Traffic) {
	var flows []topo.FlowID
	for _, link := range links {
		flows = s.tables.Port(link).AppendFlows(flows)
	}
	for _, id := range ordered(flows) {
		if s.scheduled(id) {
			traffic = append(traffic, s.traffic(id))
		}
	}
	return traffic
}

func (s *step) describe(c cut.Overfull) string {
	var links []string
	for _, id := range c.Links {
		links = append(links, s.net.LinkName(id))
	}
	words := fmt.Sprintf("the flows that must cross link %s need %.1f%% of the time there", text.List(links, " or ", len(links)), math.Ceil(c.Share*1000)/10)
	if c.To > 0 {
		words += fmt.Sprintf(" between %s and %s", text.Duration(c.From*s.net.TickNs), text.Duration(c.To*s.net.TickNs))
	}
	return words
}

// spareQueue returns a priority that could be scheduled without moving any flow of
// another class, or None.
func (s *step) spareQueue() int {
	open := s.net.OpenQueues
	if !s.net.Qbv || len(open) == 0 || s.net.Routes && s.net.OpenQueue(model.AVB) == open[len(open)-1] {
		return topo.None
	}
	return open[len(open)-1]
}
