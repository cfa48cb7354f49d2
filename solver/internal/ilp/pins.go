package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

func (p *Problem) pinned() bool {
	return slices.ContainsFunc(p.Flows, func(f Flow) bool {
		return slices.ContainsFunc(f.Replicas, func(r Replica) bool { return len(r.Pins) > 0 })
	})
}

// keepable returns the flows without the pins that a flow could not keep even if
// it were alone, from the hosts and on the routes chosen. The program could find
// that out, but only by optimising, which takes many times as long.
func (c *choices) keepable() []Flow {
	alone := window.New(c.Net, c.Tables, reserve.New(c.Net, c.Tables))
	flows := slices.Clone(c.Flows)
	for i := range flows {
		f := &flows[i]
		f.Replicas = slices.Clone(f.Replicas)
		for j := range f.Replicas {
			r := &f.Replicas[j]
			source, listeners := c.ends(f)
			request := window.Request{Flow: f.ID, Replica: r.Index, Source: source, Listeners: listeners, Queue: f.PastQueue, Start: r.Start}
			fits := func() bool {
				if request.Pins, request.Keep = r.Pins, r.Branches; c.routes != nil {
					request.Keep = c.routes[i][j]
				}
				return len(r.Pins) == 0 || len(listeners) == 0 || alone.Place(request).Stop == nil
			}
			if fits() {
				continue
			}
			r.Branches, r.Pins = nil, slices.DeleteFunc(slices.Clone(r.Pins), func(h tables.Hop) bool { return c.Net.Nodes[c.Net.Links[h.Link].To].Switch })
			if !fits() {
				r.Pins = nil
			}
		}
	}
	return flows
}

// ends returns a flow's source, and its listeners that have a place elsewhere.
func (c *choices) ends(f *Flow) (source topo.NodeID, listeners []topo.NodeID) {
	source = c.locate(f.Source)
	for _, end := range f.Listeners {
		if node := c.locate(end); node != topo.None && node != source && !slices.Contains(listeners, node) {
			listeners = append(listeners, node)
		}
	}
	return source, listeners
}
