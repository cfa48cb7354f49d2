package cut

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

const (
	// whole is the load of one link that is always busy.
	whole = 1 << 20
	// maxPassages and maxStarts bound the spans of time that are counted.
	maxPassages = 1 << 13
	maxStarts   = 24
)

// Excess is by how much a cut is over-full.
type Excess struct {
	// Share is the time needed over the time that there is. It is above 1.
	Share float64
	// From and To are the span in question, in ticks. Both are zero if it is all time.
	From, To int64
}

// Excess reports whether traffic, which must all cross, needs more time than the
// links have: in the long run, or between some release and some due time.
func (c *Cut) Excess(traffic []Traffic) (Excess, bool) {
	if load := c.load(traffic); load > 1 {
		return Excess{Share: load}, true
	}
	timed := func(t Traffic) bool {
		flow := &c.net.Flows[t.Flow]
		return flow.Spec.Due != nil || flow.Spec.Latest != nil
	}
	if !slices.ContainsFunc(traffic, timed) {
		return Excess{}, false
	}
	worst := c.busiestSpan(c.passages(traffic))
	return worst, worst.Share > 1
}

// load returns the share of the links' time that traffic needs, rounded down.
func (c *Cut) load(traffic []Traffic) float64 {
	var load int64
	for _, t := range traffic {
		flow := &c.net.Flows[t.Flow]
		load += min(c.length(flow), flow.Period) * whole / flow.Period
	}
	return float64(load) / float64(len(c.Links)*whole)
}

// passage is one period's frames of a flow. They cross between from and to.
type passage struct {
	from, to, length int64
	first            bool
}

// passages returns those of one cycle, or as many as are allowed, by their ends.
func (c *Cut) passages(traffic []Traffic) (all []passage) {
	before := c.hops(func(l *topo.Link) topo.NodeID { return l.From })
	after := c.hops(func(l *topo.Link) topo.NodeID { return l.To })
	fastest := c.net.Fastest(func(*topo.Link) bool { return true })
	for _, t := range traffic {
		flow, onward := &c.net.Flows[t.Flow], int32(0)
		for _, node := range t.Listeners {
			if !c.inside[node] {
				onward = max(onward, after[node])
			}
		}
		hop := min(c.net.Length(flow, &fastest)+fastest.Forward, flow.Period)
		p := passage{from: flow.Earliest + int64(before[t.Source])*hop, to: c.net.LastArrival(flow) - int64(onward)*hop, length: c.length(flow), first: true}
		for range min(periodic.Ceil(c.net.Cycle, flow.Period), int64(1+maxPassages/len(traffic))) {
			all = append(all, p)
			p = passage{from: p.from + flow.Period, to: p.to + flow.Period, length: p.length}
		}
	}
	slices.SortStableFunc(all, func(a, b passage) int { return cmp.Compare(a.to, b.to) })
	return all
}

// hops returns how far each node is from the nearest of the links' ends.
func (c *Cut) hops(end func(*topo.Link) topo.NodeID) (nearest []int32) {
	for _, id := range c.Links {
		hops := c.net.Distances(end(&c.net.Links[id]))
		for node := range nearest {
			if hops[node] == topo.None || nearest[node] != topo.None && nearest[node] < hops[node] {
				hops[node] = nearest[node]
			}
		}
		nearest = hops
	}
	return nearest
}

// busiestSpan returns the span that its passages fill most.
func (c *Cut) busiestSpan(passages []passage) (worst Excess) {
	// The passages that end first are the likeliest to be short of time.
	var starts []int64
	for _, p := range passages {
		if p.first && len(starts) < maxStarts && !slices.Contains(starts, p.from) {
			starts = append(starts, p.from)
		}
	}
	for _, from := range starts {
		var need int64
		for _, p := range passages {
			// One that could not cross in time even alone has a reason of its own.
			if p.from < from || p.to-p.from < p.length {
				continue
			}
			need += p.length
			if share := float64(need) / float64((p.to-from)*int64(len(c.Links))); share > worst.Share {
				worst = Excess{share, from, p.to}
			}
		}
	}
	return worst
}
