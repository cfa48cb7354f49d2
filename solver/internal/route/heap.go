package route

import "github.com/timetable-tsn/timetable/solver/internal/topo"

// entry is a node that has been reached at some cost. No path through it to the
// listener costs less than bound.
type entry struct {
	bound, cost int64
	node        topo.NodeID
}

// before breaks ties in favour of the node that is further on.
func (a entry) before(b entry) bool {
	if a.bound != b.bound {
		return a.bound < b.bound
	}
	return a.cost > b.cost || a.cost == b.cost && a.node < b.node
}

// heap is a binary min-heap. container/heap would allocate for every entry.
type heap []entry

func (h *heap) push(e entry) {
	q := append(*h, e)
	for i := len(q) - 1; i > 0 && q[i].before(q[(i-1)/2]); i = (i - 1) / 2 {
		q[i], q[(i-1)/2] = q[(i-1)/2], q[i]
	}
	*h = q
}

func (h *heap) pop() entry {
	q := *h
	top := q[0]
	q[0], q = q[len(q)-1], q[:len(q)-1]
	for i, child := 0, 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1].before(q[child]) {
			child++
		}
		if !q[child].before(q[i]) {
			break
		}
		q[i], q[child] = q[child], q[i]
	}
	*h = q
	return top
}
