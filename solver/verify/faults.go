package verify

import "github.com/timetable-tsn/timetable/solver/model"

type core struct {
	endSystem id
	index     int
}

// outage is what the faults have taken out.
type outage struct {
	failedNodes map[id]bool
	failedCores map[core]bool
	// down marks the links that have failed, or one of whose ends has.
	down []bool
}

func newOutage(w *world, faults []model.Fault) *outage {
	o := &outage{failedNodes: map[id]bool{}, failedCores: map[core]bool{}, down: make([]bool, len(w.links))}
	cut := func(a, b id) { o.down[w.linkBetween(a, b)], o.down[w.linkBetween(b, a)] = true, true }
	for _, f := range faults {
		switch node := w.ids[f.Node]; {
		case f.Core != nil:
			o.failedCores[core{node, *f.Core}] = true
		case f.Peer != "":
			cut(node, w.ids[f.Peer])
		default:
			o.failedNodes[node] = true
			for l := w.entities[node].firstLink; l < w.entities[node].endLink; l++ {
				cut(node, w.links[l].to)
			}
		}
	}
	return o
}

func (o *outage) works(l linkID) bool { return !o.down[l] }
