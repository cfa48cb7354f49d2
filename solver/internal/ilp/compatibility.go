package ilp

import (
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// shape is all that compatibility asks of a flow, in ticks.
type shape struct{ period, length int64 }

func shapeOn(net *topo.Network, flow topo.FlowID, link topo.LinkID) shape {
	return shape{net.Flows[flow].Period, net.Length(&net.Flows[flow], &net.Links[link])}
}

// compatibility is the paper's SC, less its constant factor: the share of two
// flows' relative offsets at which they do not collide. Zero is a hard conflict.
func compatibility(a, b shape) float64 {
	gcd := periodic.GCD(a.period, b.period)
	return float64(max(0, gcd-(a.length+b.length-1))) / float64(gcd)
}
