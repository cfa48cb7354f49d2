package verify

import "github.com/timetable-tsn/timetable/solver/plan"

// collect runs a check on some flows, and returns what they put on each link.
// Windows take most of the verifier's memory, so it counts them first.
func (c *checker) collect(flows []flowID, check func(*checker, flow)) []load {
	shares := divide(c, flows, func(f flowID) int { return hopCount(&c.plan.Flows[f]) })
	traces, counts := make([][]linkID, len(shares)), make([][]int32, len(shares))
	together(shares, func(i int, s share[flowID]) {
		s.collected = make([]load, len(c.links))
		traces[i], counts[i] = s.traceAll(s.items, s.weight)
	})

	// Each share gets its own part of a link's list, so joining them moves nothing.
	for l := range c.links {
		var total int32
		for i := range shares {
			total += counts[i][l]
		}
		if total == 0 {
			continue
		}
		room := make([]window, total)
		for i, s := range shares {
			s.collected[l].windows, room = room[:0], room[counts[i][l]:]
		}
	}

	together(shares, func(i int, s share[flowID]) {
		links := traces[i]
		for _, f := range s.items {
			hops := hopCount(&c.plan.Flows[f])
			check(s.checker, flow{&c.plan.Flows[f], f, c.specs[f], links[:hops]})
			links = links[hops:]
		}
	})

	loads := c.collected
	for _, s := range shares[1:] {
		for l, more := range s.collected {
			loads[l] = load{append(loads[l].windows, more.windows...), append(loads[l].passages, more.passages...)}
		}
	}
	return loads
}

// traceAll returns the links of some flows' hops, and the most windows that they
// can put on each link.
func (c *checker) traceAll(flows []flowID, hops int) (links []linkID, windows []int32) {
	links, windows = make([]linkID, 0, hops), make([]int32, len(c.links))
	for _, f := range flows {
		planned, first := &c.plan.Flows[f], len(links)
		links = c.trace(links, planned)
		for _, l := range links[first:] {
			if l != noLink && planned.State == plan.Scheduled {
				windows[l]++
			}
		}
	}
	return links, windows
}
