package window

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// ShutOut reports whether booked windows keep a flow from some listener on every
// route, even if its frames left at once and could wait in any switch for free.
func (p *Planner) ShutOut(r Request) bool {
	s, flow := &p.search, &p.net.Flows[r.Flow]
	due := p.net.LastArrival(flow)
	// ready holds when the frames could first leave each node.
	ready := slices.Repeat([]int64{periodic.Never}, len(p.net.Nodes))
	ready[r.Source] = flow.Earliest
	for queue := []topo.NodeID{r.Source}; len(queue) > 0; queue = queue[1:] {
		for _, id := range p.net.Nodes[queue[0]].Out {
			link := &p.net.Links[id]
			from, length := ready[link.From], s.times.Length(flow, link)
			if link.Down || from+length+link.Forward >= ready[link.To] || !p.net.Nodes[link.To].Switch && !slices.Contains(r.Listeners, link.To) {
				continue
			}
			s.spareLanes = appendLanes(s.spareLanes[:0], p.tables.Port(id), flow.Period, lane{length: length})
			s.effort += legEffort
			limit := min(from+flow.Period, due-length+1)
			if t := firstFit(s.spareLanes, from, limit); t < limit && t+length+link.Forward < ready[link.To] {
				if ready[link.To] = t + length + link.Forward; p.net.Nodes[link.To].Switch {
					queue = append(queue, link.To)
				}
			}
		}
	}
	return slices.ContainsFunc(r.Listeners, func(node topo.NodeID) bool { return ready[node] == periodic.Never })
}
