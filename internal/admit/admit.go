// Package admit decides which version of each object is planned. A bad edit
// costs nothing: the object's last valid version stays in force, and no other
// object is harmed.
package admit

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Key names an object.
type Key struct {
	Kind model.Kind
	Name string
}

// Result is the input to plan, and what was refused.
type Result struct {
	// Input is valid, and sorted by name. It and Model are nil if the network
	// has never been valid.
	Input   *convert.Input
	Model   *model.Model
	Refused map[Key]model.Problems
}

// Admit chooses between the wanted objects and those last in force, which may
// be nil. held says whether an object that is no longer wanted is kept for now.
func Admit(last, wanted *convert.Input, held func(Key) bool) Result {
	before := cmp.Or(last, &convert.Input{})
	result, orphans := against(wanted.Network, before, wanted, held)
	if last == nil || result.Input != nil && len(orphans) == 0 {
		return result
	}

	// An edit of the network that would leave a running flow with no valid
	// version waits, as one half of a change whose other half is still to come.
	kept, _ := against(last.Network, before, wanted, held)
	network := Key{model.KindNetwork, wanted.Network.Name}
	kept.Refused[network] = result.Refused[network]
	for _, key := range orphans {
		kept.Refused[key] = result.Refused[key]
		first := result.Refused[key][0]
		kept.Refused[network] = append(kept.Refused[network], model.Problem{
			Kind: network.Kind, Name: network.Name, Field: "spec",
			Message: fmt.Sprintf("this edit would invalidate TTFlow %q, so edit or delete that too (%s: %s)", key.Name, first.Field, first.Message),
		})
	}
	return kept
}

// against admits flows and faults to one version of the network. It also
// returns the flows that were in force, are wanted, and have no valid version.
func against(network convert.Network, last, wanted *convert.Input, held func(Key) bool) (result Result, orphans []Key) {
	flows := candidates(model.KindFlow, last.Flows, wanted.Flows, held)
	faults := candidates(model.KindFault, last.Faults, wanted.Faults, held)
	result.Refused = map[Key]model.Problems{}
	for {
		// Of two flows that ask for one stream, validation refuses the later.
		slices.SortStableFunc(flows, func(a, b candidate[convert.Flow]) int { return cmp.Compare(newStream(a), newStream(b)) })
		in := &convert.Input{Network: network, Flows: versions(flows), Faults: versions(faults)}
		m, problems := in.Plannable()
		if len(problems) == 0 {
			slices.SortFunc(in.Flows, func(a, b convert.Flow) int { return cmp.Compare(a.Name, b.Name) })
			slices.SortFunc(in.Faults, func(a, b convert.Fault) int { return cmp.Compare(a.Name, b.Name) })
			result.Input, result.Model = in, m
			return result, orphans
		}

		bad := map[Key]model.Problems{}
		for _, p := range problems {
			key := Key{p.Kind, p.Name}
			bad[key] = append(bad[key], p)
		}
		if key := (Key{model.KindNetwork, network.Name}); bad[key] != nil {
			result.Refused[key] = bad[key]
			return result, nil
		}
		var lost []Key
		flows, lost = fallBack(flows, bad, result.Refused)
		faults, _ = fallBack(faults, bad, result.Refused)
		orphans = append(orphans, lost...)
	}
}

// candidate is the version of an object that is being tried.
type candidate[T any] struct {
	key       Key
	now, last *T
	wanted    bool
}

func candidates[Spec any](kind model.Kind, last, wanted []convert.Named[Spec], held func(Key) bool) (all []candidate[convert.Named[Spec]]) {
	type version = convert.Named[Spec]
	before := make(map[string]*version, len(last))
	for i := range last {
		before[last[i].Name] = &last[i]
	}
	for i, w := range wanted {
		all = append(all, candidate[version]{Key{kind, w.Name}, &wanted[i], before[w.Name], true})
		delete(before, w.Name)
	}
	for i, l := range last {
		if key := (Key{kind, l.Name}); before[l.Name] != nil && held(key) {
			all = append(all, candidate[version]{key, &last[i], &last[i], false})
		}
	}
	return all
}

func versions[T any](candidates []candidate[T]) []T {
	out := make([]T, len(candidates))
	for i, c := range candidates {
		out[i] = *c.now
	}
	return out
}

// newStream is 0 for a flow that asks for the stream that it had, and else 1.
func newStream(c candidate[convert.Flow]) int {
	if c.last != nil && reflect.DeepEqual(c.last.Spec.Stream, c.now.Spec.Stream) {
		return 0
	}
	return 1
}

// fallBack replaces each bad candidate with its last version, or drops it.
func fallBack[T any](all []candidate[T], bad, refused map[Key]model.Problems) (kept []candidate[T], orphans []Key) {
	for _, c := range all {
		if bad[c.key] != nil && c.wanted && refused[c.key] == nil {
			refused[c.key] = bad[c.key]
		}
		switch {
		case bad[c.key] == nil:
			kept = append(kept, c)
		case c.last != nil && c.now != c.last:
			c.now = c.last
			kept = append(kept, c)
		case c.last != nil && c.wanted:
			orphans = append(orphans, c.key)
		}
	}
	return kept, orphans
}
