package cut_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/internal/cut"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// crowdedRing has more flows than fit, some with little time to spare.
func crowdedRing(random *rand.Rand) *model.Model {
	m, size := &model.Model{Network: model.NewNetwork("ring")}, 3+random.IntN(3)
	n := &m.Network
	n.Forwarding = model.TTE
	end := func(i int) string { return fmt.Sprint("e", i%(2*size)) }
	link := func(a, b string) {
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: a}, {Node: b}}})
		if random.IntN(8) == 0 {
			n.Links[len(n.Links)-1].Speed = new(2 * n.Defaults.Speed)
		}
	}
	for i := range size {
		name := fmt.Sprint("s", i)
		n.Switches = append(n.Switches, model.Switch{Node: model.Node{Name: name}})
		link(name, fmt.Sprint("s", (i+1)%size))
		for _, e := range []string{end(2 * i), end(2*i + 1)} {
			n.EndSystems = append(n.EndSystems, model.EndSystem{Node: model.Node{Name: e}})
			link(e, name)
		}
	}
	for i := range 10 + random.IntN(25) {
		period, source := time.Duration(1+random.IntN(2))*60*time.Microsecond, random.IntN(4)
		listeners := []string{end(4 + random.IntN(2*size-4)), end((source + 1) % 4)}
		f := model.NewFlow(fmt.Sprintf("f%02d", i), end(source), listeners[:1+random.IntN(4)/3], 605+625*random.IntN(2), period)
		if random.IntN(4) > 0 {
			f.Earliest, f.Due = time.Duration(random.IntN(2))*5*time.Microsecond, new(60*time.Microsecond)
		}
		m.Flows = append(m.Flows, f)
	}
	return m
}

func overfull(net *topo.Network, flows []plan.Flow, counts func(plan.Flow) bool) []cut.Overfull {
	search := cut.Search{Net: net, On: func([]topo.LinkID) []cut.Traffic { return nil }}
	for id := range topo.LinkID(len(net.Links)) {
		search.Suspects = append(search.Suspects, id)
	}
	for id, f := range net.Flows {
		t := cut.Traffic{Flow: topo.FlowID(id), Source: f.Source.Node}
		for _, e := range f.Listeners {
			t.Listeners = append(t.Listeners, e.Node)
		}
		if counts(flows[id]) {
			search.Waiting = append(search.Waiting, t)
		}
	}
	return search.Run()
}

// A verified plan shows that its flows fit, so no count may say otherwise.
func TestFlowsThatRunTogetherOverfillNoCut(t *testing.T) {
	kinds := map[string]int{}
	for seed := range uint64(120) {
		m := crowdedRing(rand.New(rand.NewPCG(seed, 8)))
		result, err := solver.Solve(t.Context(), solver.Request{Model: m})
		if err != nil {
			t.Fatal(err)
		}
		net, flows := topo.Compile(m), result.Plan.Flows
		if found := overfull(net, flows, func(f plan.Flow) bool { return f.State == plan.Scheduled }); len(found) > 0 {
			t.Fatalf("seed %d: links %v are said to be over-full: %+v", seed, found[0].Links, found[0].Excess)
		}
		for _, c := range overfull(net, flows, func(f plan.Flow) bool { return f.Reason != plan.DeadlineTooShort }) {
			kinds[fmt.Sprint("several links: ", len(c.Links) > 1, ", a span: ", c.To > 0)]++
		}
	}
	if len(kinds) < 4 {
		t.Errorf("with the stopped flows, only these cuts were over-full: %v", kinds)
	}
}
