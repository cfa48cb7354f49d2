package ladder

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// The effort allowed for ripping up, as the placer counts it: some for each flow of
// the step, within bounds. The search gives up after half of that with nothing gained.
const (
	ripEffortPerFlow = 20_000
	minRipEffort     = 300_000
	maxRipEffort     = 6_000_000
)

// ripping is the search for room among the flows that a step has placed.
type ripping struct {
	*step
	// queue holds the flows that lack windows, and failures how often each has.
	queue    []topo.FlowID
	failures map[topo.FlowID]int64
	// gained and lost are the flows that have got and lost windows since the best state.
	gained, lost []topo.FlowID
}

// ripUp is tried when flows were crowded out. Each in turn takes the place that
// the fewest others of this step are in the way of, and those look for new ones.
// A flow that has often lacked room costs more to move, which breaks cycles.
func (s *step) ripUp() {
	x := &ripping{step: s, queue: only(s.open, s.rippable), failures: map[topo.FlowID]int64{}}
	if len(x.queue) == 0 || !slices.ContainsFunc(s.open, s.rebooked) {
		return
	}
	s.placer.ShareAmong(len(x.queue))
	defer s.placer.ShareAmong(len(s.open))
	start, before := s.tables.Mark(), s.lossOf(s.open)
	budget := min(max(ripEffortPerFlow*int64(len(s.open)), minRipEffort), maxRipEffort)
	best, end, patience := start, s.placer.Effort()+budget, s.placer.Effort()+budget/2
	for len(x.queue) > 0 && s.placer.Effort() < min(end, patience) && s.ctx.Err() == nil {
		id := x.queue[0]
		x.queue = x.queue[1:]
		if x.force(id); x.stakes(x.lost).less(x.stakes(x.gained)) {
			best, patience, x.gained, x.lost = s.tables.Mark(), s.placer.Effort()+budget/2, nil, nil
		}
	}
	if s.tables.Rollback(best); !s.lossOf(s.open).less(before) {
		s.tables.Rollback(start)
	}
}

// rippable reports whether a flow lacks windows that others may be holding.
func (s *step) rippable(id topo.FlowID) bool {
	return s.lacksWindows(id) && s.contends(id)
}

// stakes returns what is lost if the flows have no windows.
func (x *ripping) stakes(flows []topo.FlowID) (l loss) {
	for _, id := range flows {
		harm := stopped
		if x.net.Flows[id].Spec.Fallback != "" {
			harm = fellBack
		}
		l = append(l, harm.of(x.net.Flows[id].Criticality))
	}
	return l.sorted()
}

// price returns what it costs to move a flow: roughly the link time that it takes.
func (x *ripping) price(id topo.FlowID) int64 {
	flow := &x.net.Flows[id]
	if flow.Spec.Redundancy > 1 || !x.rebooked(id) {
		return window.Fixed
	}
	hops := x.tables.Booking(id).Hops
	return (1 + x.failures[id]) * (1 + min(hops[0].Length*int64(len(hops))*1024/flow.Period, 1<<16))
}

// force gives a flow windows at the cost of others, which join the queue if they
// find no other place.
func (x *ripping) force(id topo.FlowID) {
	x.failures[id]++
	d := x.demand(id)
	request := window.Request{Flow: id, Source: d.source, Listeners: d.listeners, Queue: topo.None, Start: topo.None}
	if t := x.talker(id, 0); t != nil && t.node == d.source && !t.negotiable {
		request.Start, request.Queue = t.offset, t.queue
	}
	victims, start := x.placer.Blockers(request, x.price), x.tables.Mark()
	for _, victim := range victims {
		x.tables.Book(victim, nil)
	}
	if x.fit(id, strategies(), x.net.Flows[id].Spec.Redundancy); !x.scheduled(id) {
		x.retreat(start, id, victims)
		return
	}

	x.lost, x.gained = swing(id, x.lost, x.gained)
	slices.SortFunc(victims, x.moreUrgent)
	for _, victim := range victims {
		if x.fit(victim, strategies(), 1); !x.scheduled(victim) {
			x.queue = append(x.queue, victim)
			x.gained, x.lost = swing(victim, x.gained, x.lost)
		}
	}
}

// retreat puts back victims that did not help. Others may, so the flow gets another turn.
func (x *ripping) retreat(to tables.Mark, id topo.FlowID, victims []topo.FlowID) {
	x.tables.Rollback(to)
	for _, victim := range victims {
		x.failures[victim]++
	}
	if len(victims) > 0 {
		x.queue = append(x.queue, id)
	}
}

// swing takes a flow off one list or, if it is not there, puts it on the other.
func swing(id topo.FlowID, from, to []topo.FlowID) ([]topo.FlowID, []topo.FlowID) {
	if at := slices.Index(from, id); at >= 0 {
		return slices.Delete(from, at, at+1), to
	}
	return from, append(to, id)
}
