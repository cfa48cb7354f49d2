package contingency

import (
	"cmp"
	"encoding/json"
	"reflect"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// patch is a plan, held as its differences from another.
type patch struct {
	// head is the plan without its lists.
	head         plan.Plan
	applications edits[plan.Application]
	flows        edits[plan.Flow]
	ports        edits[plan.Port]
	shapers      edits[plan.Shaper]
	// bytes is an estimate, on the high side, of the memory that it holds.
	bytes int
}

func newPatch(base, next *plan.Plan) *patch {
	p := &patch{head: *next}
	p.head.Applications, p.head.Flows, p.head.Ports, p.head.Shapers = nil, nil, nil, nil
	p.applications = diff(base.Applications, next.Applications, func(a, b *plan.Application) int { return cmp.Compare(a.Name, b.Name) })
	p.flows = diff(base.Flows, next.Flows, func(a, b *plan.Flow) int { return cmp.Compare(a.Name, b.Name) })
	p.ports = diff(base.Ports, next.Ports, func(a, b *plan.Port) int { return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Peer, b.Peer)) })
	p.shapers = diff(base.Shapers, next.Shapers, func(a, b *plan.Shaper) int { return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Peer, b.Peer)) })
	p.bytes = weigh(*p) + weigh(p.head) + p.applications.weigh() + p.flows.weigh() + p.ports.weigh() + p.shapers.weigh()
	return p
}

func (p *patch) apply(base *plan.Plan) *plan.Plan {
	if p.head.Revision == base.Revision {
		return base
	}
	next := p.head
	next.Applications, next.Flows = p.applications.apply(base.Applications), p.flows.apply(base.Flows)
	next.Ports, next.Shapers = p.ports.apply(base.Ports), p.shapers.apply(base.Shapers)
	return &next
}

// edits turns one list into another: each keeps a stretch, then adds an item.
type edits[T any] []edit[T]

type edit[T any] struct {
	from, to int
	added    *T
}

// diff is right for any two lists, and small if both are in the given order.
func diff[T any](base, next []T, order func(a, b *T) int) (all edits[T]) {
	var run edit[T]
	for i, at := 0, 0; i < len(next); i++ {
		for at < len(base) && order(&base[at], &next[i]) < 0 {
			at++
		}
		if at == len(base) || !reflect.DeepEqual(&base[at], &next[i]) {
			run.added = new(next[i])
			all, run = append(all, run), edit[T]{at, at, nil}
			continue
		}
		if run.to != at {
			if run.to > run.from {
				all = append(all, run)
			}
			run.from = at
		}
		at++
		run.to = at
	}
	if run.to > run.from || all == nil && next != nil {
		all = append(all, run)
	}
	return all
}

func (e edits[T]) apply(base []T) []T {
	if e == nil {
		return nil
	}
	list := make([]T, 0, len(base)+len(e))
	for _, x := range e {
		if list = append(list, base[x.from:x.to]...); x.added != nil {
			list = append(list, *x.added)
		}
	}
	return list
}

func (e edits[T]) weigh() int {
	bytes := cap(e) * int(reflect.TypeFor[edit[T]]().Size())
	for _, x := range e {
		if x.added != nil {
			bytes += weigh(*x.added)
		}
	}
	return bytes
}

// weigh counts a value's JSON for all that it points to, which is never less.
func weigh[T any](value T) int {
	data, _ := json.Marshal(value)
	return int(reflect.TypeFor[T]().Size()) + len(data)
}
