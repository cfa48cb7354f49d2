package ilp

import (
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// answer reads a solution, with its offsets rounded to whole ticks.
func (p *program) answer(s *milp.Solution) *Answer {
	a := &Answer{Seats: p.seatsOf(s)}

	var offsets []float64
	for _, h := range slices.Concat(p.onLink...) {
		if s.Holds(h.used) {
			offsets = append(offsets, s.Value(h.offset))
		}
	}
	round := rounding(offsets)

	for i, x := range p.streams {
		if i == 0 || x.Flow != p.streams[i-1].Flow {
			a.Bookings = append(a.Bookings, &tables.Booking{Queue: p.Net.Queues[slices.IndexFunc(x.queues, s.Holds)]})
		}
		source := x.Source.Node
		if x.Source.Mover != topo.None {
			source = a.Seats[x.Source.Mover].Node
		}
		b := a.Bookings[len(a.Bookings)-1]
		for queue := []topo.NodeID{source}; len(queue) > 0; queue = queue[1:] {
			for _, h := range x.out[queue[0]] {
				if s.Holds(h.used) {
					b.Hops = append(b.Hops, tables.Hop{Link: h.link, Replica: x.Index, Offset: round(s.Value(h.offset))})
					queue = append(queue, p.Net.Links[h.link].To)
				}
			}
		}
	}
	return a
}

// rounding returns a way to round times that keeps every constraint between them.
//
// Once the integers are fixed, each constraint says that two times differ by at
// least a whole number of ticks. Rounding all at one threshold keeps that. A
// constraint that is broken by a hair comes right too, if no time lies within a
// hair of the threshold. So the threshold goes where the times leave most room.
func rounding(times []float64) func(float64) int64 {
	fractions := []float64{0, 1}
	for _, t := range times {
		fractions = append(fractions, t-math.Floor(t))
	}
	slices.Sort(fractions)
	var widest, threshold float64
	for i, above := range fractions[1:] {
		if below := fractions[i]; above-below > widest {
			widest, threshold = above-below, (above+below)/2
		}
	}
	return func(t float64) int64 { return int64(math.Ceil(t - threshold)) }
}
