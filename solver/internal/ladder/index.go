package ladder

import "github.com/timetable-tsn/timetable/solver/plan"

// index finds the entries of a plan. They are nearly always at the network's own
// ids, so it makes a map only once one is not.
type index[T any] struct {
	entries []T
	name    func(*T) string
	byName  map[string]*T
}

func flowsOf(p *plan.Plan) *index[plan.Flow] {
	return &index[plan.Flow]{entries: p.Flows, name: func(f *plan.Flow) string { return f.Name }}
}

func applicationsOf(p *plan.Plan) *index[plan.Application] {
	return &index[plan.Application]{entries: p.Applications, name: func(a *plan.Application) string { return a.Name }}
}

// find returns the entry with a name, or nil. id is where to look first.
func (x *index[T]) find(id int, name string) *T {
	if id >= 0 && id < len(x.entries) && x.name(&x.entries[id]) == name {
		return &x.entries[id]
	}
	if x.byName == nil {
		x.byName = make(map[string]*T, len(x.entries))
		for i := range x.entries {
			x.byName[x.name(&x.entries[i])] = &x.entries[i]
		}
	}
	return x.byName[name]
}

// pair is an entry before and after a step. Either may be nil.
type pair[T any] struct {
	// id is that of now.
	id       int
	was, now *T
}

// changed returns the pairs that differ. Only the entries at the given ids may, if
// both lists have the same names.
func changed[T any, ID ~int32](before, after *index[T], ids []ID, same func(a, b *T) bool) (pairs []pair[T]) {
	for _, id := range ids {
		now := &after.entries[id]
		if was := before.find(int(id), after.name(now)); was == nil || !same(was, now) {
			pairs = append(pairs, pair[T]{int(id), was, now})
		}
	}
	if before.byName != nil || len(before.entries) != len(after.entries) {
		for i := range before.entries {
			if was := &before.entries[i]; after.find(i, before.name(was)) == nil {
				pairs = append(pairs, pair[T]{was: was})
			}
		}
	}
	return pairs
}

// upTo returns the ids below n.
func upTo[ID ~int32](n int) []ID {
	ids := make([]ID, n)
	for id := range ids {
		ids[id] = ID(id)
	}
	return ids
}
