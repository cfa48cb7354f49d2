package property

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// The tests here use networks so small and plain that running something only
// takes shares of cores or links. Trying every arrangement then shows what the
// planner should have found.

// full is all of a core or a link.
const full = 120

// option is one way to run something: the resources that it takes a share of.
type option []string

// item is an application or a flow after a fault.
type item struct {
	name        string
	criticality int
	// load is its share, and least what Elastic may leave of it.
	load, least int
	options     []option
	// held is how it ran, or nil if that no longer works. got is how it runs now.
	held, got option
}

// stops counts what is stopped, from the highest criticality down.
type stops [3]int

func (s stops) compare(other stops) int { return slices.Compare(s[:], other[:]) }

func stopsOf(items []item) (lost stops) {
	for _, it := range items {
		if it.got == nil {
			lost[2-it.criticality]++
		}
	}
	return lost
}

// fewestStops tries every arrangement in which the unaffected items at or above
// a criticality stay as they are, and those below it may move, stretch or stop.
func fewestStops(items []item, criticality int) stops {
	best, loads := stops{len(items) + 1}, map[string]int{}
	var try func(i int, lost stops)
	try = func(i int, lost stops) {
		if lost.compare(best) >= 0 {
			return
		}
		if i == len(items) {
			best = lost
			return
		}
		it := items[i]
		options, load, fixed := it.options, it.load, it.held != nil && it.criticality >= criticality
		if fixed {
			options = []option{it.held}
		} else if it.criticality < criticality {
			load = it.least
		}
		for _, o := range options {
			fits := true
			for _, resource := range o {
				loads[resource] += load
				fits = fits && loads[resource] <= full
			}
			if fits {
				try(i+1, lost)
			}
			for _, resource := range o {
				loads[resource] -= load
			}
		}
		if !fixed {
			lost[2-it.criticality]++
			try(i+1, lost)
		}
	}
	try(0, stops{})
	return best
}

// checkNoneOutranked checks that nothing is stopped that would fit if all that
// is less critical made way. It holds after any number of steps.
func checkNoneOutranked(t *testing.T, items []item) {
	t.Helper()
	for _, it := range items {
		loads := map[string]int{}
		for _, other := range items {
			for _, resource := range other.got {
				if other.criticality >= it.criticality {
					loads[resource] += other.load
				}
			}
		}
		for _, o := range it.options {
			if it.got == nil && !slices.ContainsFunc(o, func(resource string) bool { return loads[resource]+it.load > full }) {
				t.Fatalf("%s is stopped, and would fit on %v:\n%+v", it.name, o, items)
			}
		}
	}
}

// oneTooMany counts the steps that stop more of a lower criticality than they
// must. Flows find their victims one after another, which can miss the best set
// for all of them together. That is allowed once in a thousand seeds.
const oneTooMany = "one too many"

// checkOptimal compares a step from a plan that ran everything with exhaustive search.
func checkOptimal(t *testing.T, items []item, seen map[string]int) {
	t.Helper()
	var affected []int
	disturbed := false
	for _, it := range items {
		if it.held == nil {
			affected = append(affected, it.criticality)
		} else if !slices.Equal(it.held, it.got) {
			disturbed = true
		}
	}
	if len(affected) == 0 {
		return
	}

	got, top := stopsOf(items), slices.Max(affected)
	gentle, best := fewestStops(items, 0), fewestStops(items, top)
	// Where the affected differ in criticality, the lesser have fewer rights than
	// this search gives them, so only the top counts.
	switch {
	case got.compare(gentle) > 0:
		t.Fatalf("it stops %v, where %v is possible with nothing displaced:\n%+v", got, gentle, items)
	case got[2-top] > best[2-top], len(affected) == 1 && got.compare(best) > 0:
		t.Fatalf("it stops %v, where %v is possible:\n%+v", got, best, items)
	case top == slices.Min(affected) && got.compare(best) > 0:
		seen[oneTooMany]++
	case got != stops{} && disturbed:
		seen["displaced and stopped"]++
	case disturbed:
		seen["displaced"]++
	case got != stops{}:
		seen["stopped"]++
	}
}

// compareExhaustively takes small networks through faults and repairs.
func compareExhaustively(t *testing.T, build func(*generator) *model.Model, itemise func(m *model.Model, previous, p *plan.Plan) []item) {
	seen := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := newGenerator(seed)
			m := build(g)
			previous := solve(t, m, nil)
			for range 8 {
				if len(m.Faults) > g.IntN(3) {
					m.Faults = without(g, m.Faults)
				} else {
					m = g.attempt(m, g.addFault)
				}
				p := solve(t, m, previous)
				items := itemise(m, previous, p)
				checkNoneOutranked(t, items)
				if previous.Complete() && !slices.ContainsFunc(previous.Applications, func(a plan.Application) bool { return a.State == plan.Compressed }) {
					checkOptimal(t, items, seen)
				}
				previous = p
			}
		})
	}
	t.Log(seen)
	if uint64(seen[oneTooMany]) > *seeds/1000 {
		t.Errorf("too many steps stop more than they must: %v", seen)
	}
	if len(seen) < 3 && *seeds >= 100 {
		t.Errorf("the networks are too easy or too hard: %v", seen)
	}
}

func (g *generator) busyCores() *model.Model {
	m := &model.Model{Network: model.NewNetwork("net")}
	n := &m.Network
	n.Switches = []model.Switch{{Node: model.Node{Name: "s1"}}, {Node: model.Node{Name: "s2"}}}
	n.Links = []model.Link{{Ends: [2]model.Port{{Node: "s1"}, {Node: "s2"}}}}
	for range 2 + g.IntN(2) {
		n.EndSystems = append(n.EndSystems, model.EndSystem{Node: model.Node{Name: g.name("e")}, Cores: 1 + g.IntN(2)})
		g.link(n, n.EndSystems[len(n.EndSystems)-1].Name, pick(g, n.Switches...).Name)
	}
	for tries := 0; tries < 14 && len(m.Network.Applications) < 7; tries++ {
		m = g.attempt(m, func(m *model.Model) {
			a := model.Application{
				Name: g.name("a"), EndSystem: pick(g, n.EndSystems...).Name, Core: g.IntN(2), Criticality: g.IntN(3),
				WCET: time.Duration(1+g.IntN(8)) * time.Millisecond, Period: 10 * time.Millisecond,
			}
			if a.Criticality == 0 && g.oneIn(2) {
				a.MaxPeriod, a.Elasticity = time.Duration(pick(g, 15, 20, 40))*time.Millisecond, pick(g, nil, new(3.0))
			}
			if g.oneIn(4) {
				a.AllowedEndSystems = slices.Compact([]string{a.EndSystem, pick(g, n.EndSystems...).Name})
			}
			m.Network.Applications = append(m.Network.Applications, a)
		})
	}
	return m
}

func applicationItems(m *model.Model, previous, p *plan.Plan) (items []item) {
	for _, a := range m.Network.Applications {
		it := item{name: a.Name, criticality: a.Criticality, load: int(full * a.WCET / a.Period), least: int(full * a.WCET / max(a.Period, a.MaxPeriod))}
		for _, e := range m.Network.EndSystems {
			for core := range e.Cores {
				failed := slices.ContainsFunc(m.Faults, func(f model.Fault) bool {
					return f.Node == e.Name && f.Peer == "" && (f.Core == nil || *f.Core == core)
				})
				if failed || len(a.AllowedEndSystems) > 0 && !slices.Contains(a.AllowedEndSystems, e.Name) {
					continue
				}
				seat := option{fmt.Sprint(e.Name, "/", core)}
				it.options = append(it.options, seat)
				if was := applicationOf(previous, a.Name); was.EndSystem == e.Name && *was.Core == core {
					it.held = seat
				}
				if now := applicationOf(p, a.Name); now.EndSystem == e.Name && *now.Core == core {
					it.got = seat
				}
			}
		}
		items = append(items, it)
	}
	return items
}

func TestApplicationsAgainstExhaustiveSearch(t *testing.T) {
	t.Parallel()
	compareExhaustively(t, (*generator).busyCores, applicationItems)
}

func TestAFirstPlanUnderFaultsStopsNoMoreApplicationsThanItMust(t *testing.T) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := newGenerator(seed)
		m := g.attempt(g.attempt(g.busyCores(), g.addFault), g.addFault)
		items := applicationItems(m, &plan.Plan{}, solve(t, m, nil))
		if got, best := stopsOf(items), fewestStops(items, 0); got.compare(best) > 0 {
			t.Errorf("seed %d: it stops %v, where %v is possible:\n%+v", seed, got, best, items)
		}
	}
}

// busyLinks makes RC flows of any size, or TT flows that each take one of three
// slots and may wait as long as they like. Only bandwidth limits either.
func (g *generator) busyLinks() *model.Model {
	m := &model.Model{Network: model.NewNetwork("net")}
	n := &m.Network
	n.Forwarding, n.Timing.Granularity = model.TTE, 4*us
	join := func(a, b string, speed model.Speed) {
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: a}, {Node: b}}, Speed: &speed})
	}
	for i := range 3 + g.IntN(2) {
		s, e := g.name("s"), g.name("e")
		for _, earlier := range n.Switches {
			if i == 1 || !g.oneIn(4) {
				join(s, earlier.Name, 1e9)
			}
		}
		n.Switches, n.EndSystems = append(n.Switches, model.Switch{Node: model.Node{Name: s}}), append(n.EndSystems, model.EndSystem{Node: model.Node{Name: e}})
		join(e, s, 1e11)
	}

	scheduled := g.oneIn(2)
	for range 5 + g.IntN(4) {
		ends := g.Perm(len(n.EndSystems))
		if g.oneIn(2) {
			ends = []int{0, 1 + g.IntN(2)}
		}
		f := model.NewFlow(g.name("f"), n.EndSystems[ends[0]].Name, []string{n.EndSystems[ends[1]].Name}, 150*(1+g.IntN(8))-20, 12*us)
		if f.Class, f.Criticality = model.RC, new(g.IntN(3)); scheduled {
			f.Class, f.FrameBytes, f.Deadline = model.TT, 480, new(time.Millisecond)
		}
		m.Flows = append(m.Flows, f)
	}
	if scheduled {
		// A window of one tick cannot leave a gap that no other fits in.
		for i := range n.Links {
			n.Links[i].Speed = nil
		}
	}
	return m
}

func flowItems(m *model.Model, previous, p *plan.Plan) (items []item) {
	n := &m.Network
	limited := func(from, to string) bool { return m.Flows[0].Class == model.TT || from[0] == 's' && to[0] == 's' }
	taken := func(f plan.Flow) (links option) {
		for _, h := range hopsOf(f) {
			if broken(m, h.From, h.To) {
				return nil
			} else if limited(h.From, h.To) {
				links = append(links, h.From+">"+h.To)
			}
		}
		return links
	}
	for _, f := range m.Flows {
		load := (f.FrameBytes + 20) * 8 * full / 12000
		it := item{name: f.Name, criticality: *f.Criticality, load: load, least: load, held: taken(flowOf(previous, f.Name)), got: taken(flowOf(p, f.Name))}
		var walk func(path []string, links option)
		walk = func(path []string, links option) {
			at := path[len(path)-1]
			if at == f.Destinations[0] {
				it.options = append(it.options, links)
			}
			for _, l := range n.Links {
				for side, end := range l.Ends {
					if next := l.Ends[1-side].Node; end.Node == at && !slices.Contains(path, next) && !broken(m, at, next) {
						more := slices.Clip(links)
						if limited(at, next) {
							more = append(more, at+">"+next)
						}
						walk(append(slices.Clip(path), next), more)
					}
				}
			}
		}
		walk([]string{f.Source}, nil)
		items = append(items, it)
	}
	return items
}

func TestFlowsAgainstExhaustiveSearch(t *testing.T) {
	t.Parallel()
	compareExhaustively(t, (*generator).busyLinks, flowItems)
}
