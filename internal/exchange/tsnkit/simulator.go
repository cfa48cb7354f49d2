package tsnkit

import (
	"cmp"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// The simulator never reads the topology. This is its timing on every link and switch.
const (
	simulatedSpeed      = 1e9
	simulatedProcessing = 2 * time.Microsecond
)

// What keeps the simulator from replaying a flow that runs.
var (
	routed     = flowTopic("the simulator has no traffic without windows")
	multicast  = flowTopic("the simulator has no multicast")
	replicated = flowTopic("the simulator has no replicas")
	burst      = flowTopic("the simulator sends one frame a period")
	otherSpeed = flowTopic("the simulator's links all run at 1Gbps")
	offStep    = flowTopic("the simulator's periods and offsets are multiples of 100ns")
	tooLate    = flowTopic("the simulator's switches take 2us, so a frame would miss its window")
	tooEarly   = flowTopic("a frame would arrive sooner in the simulator than was planned for, and take another's window")
)

func flowTopic(text string) exchange.Topic { return exchange.Topic{Noun: "flow", Text: text} }

// stream is a flow with its part of the plan.
type stream struct {
	*model.Flow
	planned *plan.Flow
	// size is in bytes on the wire.
	size int64
	// hops is nil unless the stream is replayed.
	hops []plan.Hop
}

type arc struct{ from, to string }

// arrival is when the simulator queues the frame for a hop.
func (s *stream) arrival(hop int) int64 {
	if hop == 0 {
		return s.hops[0].OffsetNs
	}
	at, tick := s.hops[hop-1].OffsetNs+s.transmission()+int64(simulatedProcessing), int64(step)
	return (at + tick - 1) / tick * tick
}

func (s *stream) transmission() int64 { return 8 * s.size }

// obstacle returns what keeps the stream from being replayed, even on its own.
func (s *stream) obstacle(speeds map[arc]model.Speed) (exchange.Topic, bool) {
	switch {
	case s.planned.State == plan.Routed:
		return routed, true
	case len(s.planned.Routes) > 1:
		return replicated, true
	case s.FramesPerPeriod > 1:
		return burst, true
	}
	for i, h := range s.hops {
		switch {
		case i > 0 && h.From != s.hops[i-1].To:
			return multicast, true
		case speeds[arc{h.From, h.To}] != simulatedSpeed:
			return otherSpeed, true
		case h.OffsetNs%int64(step) != 0 || s.Period%step != 0:
			return offStep, true
		case s.arrival(i) > h.OffsetNs:
			return tooLate, true
		}
	}
	return exchange.Topic{}, false
}

// window is one repetition of a hop within its port's cycle.
type window struct {
	stream              *stream
	arrival, start, end int64
}

func (w window) queue() int { return *w.stream.planned.Priority }

// gateList is the windows of one port, by their start.
type gateList struct {
	arc
	cycle   int64
	windows []window
}

// unroll goes by the hops, since a plan's gate entries do not say whose they are.
func unroll(ports []plan.Port, streams []*stream) []gateList {
	lists, byArc := make([]gateList, len(ports)), map[arc]*gateList{}
	for i, p := range ports {
		lists[i] = gateList{arc: arc{p.Node, p.Peer}, cycle: p.CycleNs}
		byArc[lists[i].arc] = &lists[i]
	}
	for _, s := range streams {
		for i, h := range s.hops {
			list, wait := byArc[arc{h.From, h.To}], h.OffsetNs-s.arrival(i)
			for start := h.OffsetNs % int64(s.Period); start < list.cycle; start += int64(s.Period) {
				list.windows = append(list.windows, window{s, start - wait, start, start + h.LengthNs})
			}
		}
	}
	for _, list := range lists {
		slices.SortFunc(list.windows, func(a, b window) int { return cmp.Compare(a.start, b.start) })
	}
	return lists
}

// intruders returns the streams whose frames would pass the one before them in
// a queue, or fit into what it leaves of its window.
func (l gateList) intruders() (streams []*stream) {
	var before [8]window
	for _, w := range l.windows {
		before[w.queue()] = window{arrival: w.arrival - l.cycle, end: w.end - l.cycle}
	}
	for _, w := range l.windows {
		if b := before[w.queue()]; w.arrival <= b.arrival || w.arrival+w.stream.transmission() <= b.end {
			streams = append(streams, w.stream)
		}
		before[w.queue()] = w
	}
	return streams
}
