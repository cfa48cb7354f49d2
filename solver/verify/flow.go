package verify

import (
	"iter"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// flow is a flow of the plan, with its names looked up.
type flow struct {
	*plan.Flow
	id   flowID
	spec *flowSpec
	// links has the link of each hop, or noLink, route after route.
	links []linkID
}

// route is a replica's hops, and the link of each.
type route struct {
	hops  []plan.Hop
	links []linkID
}

func (s *survey) flow(f flowID) flow {
	planned := &s.plan.Flows[f]
	return flow{planned, f, s.specs[f], s.trace(make([]linkID, 0, hopCount(planned)), planned)}
}

// trace appends the link of each of a flow's hops.
func (w *world) trace(links []linkID, f *plan.Flow) []linkID {
	last := nowhere
	for _, r := range f.Routes {
		for i := range r.Hops {
			// Most hops go on from where the last one led.
			from := last
			if r.Hops[i].From != w.name(last) {
				from = w.ids[r.Hops[i].From]
			}
			last = w.ids[r.Hops[i].To]
			links = append(links, w.linkBetween(from, last))
		}
	}
	return links
}

func (f flow) routes() iter.Seq2[int, route] {
	return func(yield func(int, route) bool) {
		links := f.links
		for i, r := range f.Routes {
			if !yield(i, route{r.Hops, links[:len(r.Hops)]}) {
				return
			}
			links = links[len(r.Hops):]
		}
	}
}

func hopCount(f *plan.Flow) (count int) {
	for _, r := range f.Routes {
		count += len(r.Hops)
	}
	return count
}
