package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// maxEdges bounds the repetitions of windows that are weighed on one route.
const maxEdges = 1 << 15

// edge is where a window begins or ceases to be in the way of a first offset.
type edge struct {
	at int64
	// rival indexes the flows in the way. queue is noQueue if the windows would
	// collide, and else the queue that both would hold.
	rival  int32
	queue  int8
	change int8
	leg    int16
}

// rival is a flow that has edges.
type rival struct {
	flow  topo.FlowID
	queue int32
	price int64
	// collisions and sharings count its edges that are open, of either kind.
	collisions, sharings int32
}

// edges returns the edges from one first offset to another, in order, and their flows.
func (s *search) edges(from, to int64, price func(topo.FlowID) int64) (edges []edge, rivals []rival) {
	edges, known := s.edgeRoom[0][:0], map[topo.FlowID]int32{}
	s.fold()
	for i := range s.legs {
		l := &s.legs[i]
		for k := range l.lanes {
			lane := &l.lanes[k]
			for _, w := range lane.windows {
				at, listed := known[w.Flow]
				if !listed {
					x := rival{flow: w.Flow, queue: w.Queue, price: Fixed}
					if w.Queue != noQueue {
						x.price = price(w.Flow)
					}
					at, known[w.Flow], rivals = int32(len(rivals)), int32(len(rivals)), append(rivals, x)
				}
				edges = s.appendEdges(edges, edge{rival: at, leg: int16(i)}, l, w, lane.modulus, from, to)
			}
		}
	}
	s.edgeRoom[0], s.effort = edges, s.effort+int64(len(edges))
	if len(edges) >= maxEdges {
		return nil, nil
	}
	return s.sortEdges(from, to), rivals
}

// sortEdges is a radix sort, since comparing would take most of the time of ripping up.
func (s *search) sortEdges(from, to int64) []edge {
	const bits, mask = 8, 1<<8 - 1
	edges := s.edgeRoom[0]
	sorted := slices.Grow(s.edgeRoom[1][:0], len(edges))[:len(edges)]
	for shift := 0; (to-from)>>shift > 0; shift += bits {
		var next [mask + 2]int32
		for _, e := range edges {
			next[(e.at-from)>>shift&mask+1]++
		}
		for i := range mask {
			next[i+1] += next[i]
		}
		for _, e := range edges {
			digit := (e.at - from) >> shift & mask
			sorted[next[digit]] = e
			next[digit]++
		}
		edges, sorted = sorted, edges
	}
	s.edgeRoom = [2][]edge{edges, sorted}
	return edges
}

// appendEdges appends those of every repetition of one window. They may leave a gap
// that is too short for a gate entry, which the search that follows will close.
func (s *search) appendEdges(edges []edge, e edge, l *leg, w tables.Window, modulus, from, to int64) []edge {
	span := func(queue int8, before, after int64) {
		// The first offsets strictly between start and end are in the way.
		start, end := w.Offset-before-l.length-l.depth, w.Offset+w.Length+after-l.depth
		e.queue = queue
		for shift := periodic.Ceil(from+1-end, modulus) * modulus; start+shift < to && len(edges) < maxEdges; shift += modulus {
			e.at, e.change = max(start+shift+1, from), 1
			edges = append(edges, e)
			if e.at, e.change = end+shift, -1; e.at <= to {
				edges = append(edges, e)
			}
		}
	}
	if span(noQueue, 0, 0); s.net.Qbv && w.Queue != noQueue {
		span(int8(w.Queue), w.Lead, l.lead())
	}
	return edges
}
