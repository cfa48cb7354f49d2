package route

import (
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// unreached is more hops than any network has.
	unreached = math.MaxUint16
	// maxDistances bounds an atlas to 64 MB. A full one starts again.
	maxDistances = 32 << 20
)

// atlas holds the hops from every switch to the end systems that have been asked
// for. It describes the network as built, so no fault outdates it: a fault can
// only make a way longer.
type atlas struct {
	net *topo.Network
	// ends holds the far end of each link, and trunks the neighbours of each switch.
	ends   []end
	trunks [][]int32
	// pages holds the hops by end system or, for one with a single link, by its switch.
	pages [][]uint16
	size  int
	queue []int32
}

// end is a node, and its place among the switches or topo.None.
type end struct {
	node  topo.NodeID
	place int32
}

func (e end) hops(page []uint16) int {
	if e.place == topo.None {
		return unreached
	}
	return int(page[e.place])
}

func newAtlas(net *topo.Network) atlas {
	a := atlas{net: net, ends: make([]end, len(net.Links)), pages: make([][]uint16, len(net.Nodes))}
	places, switches := make([]int32, len(net.Nodes)), int32(0)
	for i := range net.Nodes {
		if places[i] = topo.None; net.Nodes[i].Switch {
			places[i] = switches
			switches++
		}
	}
	a.trunks = make([][]int32, switches)
	neighbours := make([]int32, 0, len(net.Links))
	for i := range net.Links {
		l := &net.Links[i]
		if a.ends[i] = (end{l.To, places[l.To]}); l.Trunk {
			neighbours = append(neighbours, places[l.To])
			own := &a.trunks[places[l.From]]
			*own = neighbours[len(neighbours)-len(*own)-1:]
		}
	}
	return a
}

// hopsTo returns, by place, the hops from each switch to one that the end system is on.
func (a *atlas) hopsTo(node topo.NodeID) []uint16 {
	out := a.net.Nodes[node].Out
	if len(out) == 1 && a.ends[out[0]].place != topo.None {
		node = a.ends[out[0]].node
	}
	if a.pages[node] != nil {
		return a.pages[node]
	}
	if a.size += len(a.trunks); a.size > maxDistances {
		clear(a.pages)
		a.size = len(a.trunks)
	}

	page, queue := slices.Repeat([]uint16{unreached}, len(a.trunks)), a.queue[:0]
	for _, id := range out {
		if place := a.ends[id].place; place != topo.None {
			page[place], queue = 0, append(queue, place)
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, next := range a.trunks[queue[i]] {
			if page[next] == unreached {
				page[next], queue = page[queue[i]]+1, append(queue, next)
			}
		}
	}
	a.pages[node], a.queue = page, queue
	return page
}
