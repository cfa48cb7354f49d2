package property

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

const us = time.Microsecond

// generator makes small networks that are tight enough for things to stop.
type generator struct {
	*rand.Rand
	periods []time.Duration
	// variety bounds how often a new flow departs from one TT replica.
	variety int
	serial  int
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 7))}
	g.periods = pick(g,
		[]time.Duration{100 * us, 200 * us, 400 * us},
		[]time.Duration{60 * us, 120 * us, 180 * us, 300 * us},
		[]time.Duration{500 * us, 1000 * us, 2000 * us},
		[]time.Duration{40 * us, 80 * us},
	)
	g.variety = pick(g, 1, 3, 5)
	return g
}

func pick[T any](g *generator, items ...T) T { return items[g.IntN(len(items))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) name(prefix string) string {
	g.serial++
	return fmt.Sprintf("%s%d", prefix, g.serial)
}

func (g *generator) model() *model.Model {
	m := &model.Model{Network: model.NewNetwork("net")}
	n := &m.Network
	for range g.IntN(6) {
		g.setting(n)
	}
	for i := range 1 + g.IntN(6) {
		s := model.Switch{Node: model.Node{Name: g.name("s")}}
		if g.oneIn(6) {
			s.ProcessingDelay, s.MinProcessingDelay = new(3*us+50), new(us)
		}
		if n.Switches = append(n.Switches, s); i > 0 {
			g.link(n, s.Name, n.Switches[g.IntN(i)].Name)
		}
	}
	kubernetes := g.oneIn(6)
	for range 2 + g.IntN(7) {
		e := model.EndSystem{Node: model.Node{Name: g.name("e"), Unmanaged: g.oneIn(6)}, Cores: pick(g, 0, 1, 1, 2, 2)}
		if kubernetes && !g.oneIn(3) {
			e.KubernetesNode = e.Name
		}
		n.EndSystems = append(n.EndSystems, e)
		g.link(n, e.Name, pick(g, n.Switches...).Name)
	}
	for range g.IntN(4 + 3*g.variety) {
		g.link(n, g.node(n), g.node(n))
	}
	for range g.IntN(12) {
		m = g.attempt(m, g.addApplication)
	}
	for range 1 + g.IntN(24) {
		m = g.attempt(m, g.addFlow)
	}
	if g.oneIn(5) {
		m = g.attempt(m, g.addFault)
	}
	return m
}

func (g *generator) setting(n *model.Network) {
	t, d := &n.Timing, &n.Defaults
	pick(g,
		func() { n.Forwarding = pick(g, model.Qbv, model.TTE) },
		func() { n.Forwarding = pick(g, model.Qbv, model.TTE) },
		func() { n.ScheduledPriorities = g.Perm(8)[:pick(g, 1, 2, 3, 6, 7, 8)] },
		func() { t.Granularity = pick[time.Duration](g, 1, 40, 100, 250, 1000) },
		func() { t.ClockPrecision = pick(g, 0, 130, us, 2*us) },
		func() { t.WindowMargin = pick(g, 0, 30, us) },
		func() { t.TalkerLead = pick(g, 0, 450, 5*us) },
		func() { t.GuardBand = pick(g, 0, 200, 2*us, 12*us) },
		func() { t.MaxCycle = pick(g, 400*us, time.Second) },
		func() { d.PropagationDelay = pick[time.Duration](g, 0, 35, 500) },
		func() { d.MinProcessingDelay = pick(g, 0, us, 2*us) },
		func() { d.MaxGateEntries = pick(g, 4, 9, 16, 40, 1024) },
		func() { d.MinGateInterval = pick(g, nil, new(0*us), new(us+10), new(5*us)) },
	)()
}

func (g *generator) node(n *model.Network) string {
	if g.oneIn(3) {
		return pick(g, n.EndSystems...).Name
	}
	return pick(g, n.Switches...).Name
}

func (g *generator) link(n *model.Network, a, b string) {
	joins := func(l model.Link) bool {
		return l.Ends[0].Node == a && l.Ends[1].Node == b || l.Ends[0].Node == b && l.Ends[1].Node == a
	}
	if a != b && !slices.ContainsFunc(n.Links, joins) {
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: a}, {Node: b}}, Speed: g.speed()})
	}
}

func (g *generator) speed() *model.Speed {
	return pick(g, nil, nil, nil, nil, nil, new(model.Speed(2.5e9)), new(model.Speed(300e6)))
}

func (g *generator) endpoint(n *model.Network) string {
	if len(n.Applications) > 0 && !g.oneIn(3) {
		return pick(g, n.Applications...).Name
	}
	return pick(g, n.EndSystems...).Name
}

func (g *generator) addApplication(m *model.Model) {
	n := &m.Network
	host := pick(g, n.EndSystems...)
	a := model.Application{
		Name: g.name("a"), EndSystem: host.Name, Core: g.IntN(2), Criticality: g.IntN(3),
		WCET: time.Duration(1+g.IntN(8)) * time.Millisecond, Period: 10 * time.Millisecond,
	}
	if g.oneIn(5) {
		a.AllowedEndSystems = slices.Compact([]string{host.Name, pick(g, n.EndSystems...).Name})
	}
	if g.oneIn(3) {
		g.loosen(&a)
	}
	if len(n.Applications) > 0 && g.oneIn(5) {
		a.ApartFrom = []string{pick(g, n.Applications...).Name}
	}
	n.Applications = append(n.Applications, a)
}

func (g *generator) loosen(a *model.Application) {
	a.MaxPeriod, a.Elasticity = a.Period+time.Duration(g.IntN(30))*time.Millisecond, pick(g, nil, new(0.0), new(0.3), new(2.0))
}

func (g *generator) addFlow(m *model.Model) {
	f := model.NewFlow(g.name("f"), g.endpoint(&m.Network), nil, 20+g.IntN(1480), pick(g, g.periods...))
	for range 1 + g.IntN(3) {
		if d := g.endpoint(&m.Network); !slices.Contains(f.Destinations, d) {
			f.Destinations = append(f.Destinations, d)
		}
	}
	for range g.IntN(3) {
		g.tweak(&m.Network, &f)
	}
	for range g.IntN(g.variety) {
		g.vary(&f)
	}
	m.Flows = append(m.Flows, f)
}

// vary changes how a flow is carried.
func (g *generator) vary(f *model.Flow) {
	pick(g,
		func() { f.Redundancy = pick(g, 1, 2, 2, 3) },
		func() { f.Redundancy = pick(g, 1, 2, 2, 3) },
		func() { f.Class, f.Fallback = model.TT, pick(g, "", model.RC, model.RC) },
		func() {
			f.Class, f.Fallback, f.Earliest, f.Latest, f.Due = pick(g, model.RC, model.AVB, model.BE), "", 0, nil, nil
		},
		func() { f.Deadline = pick(g, nil, new(time.Duration(50+g.IntN(1500))*us)) },
	)()
}

func (g *generator) tweak(n *model.Network, f *model.Flow) {
	within := func(d time.Duration) time.Duration { return time.Duration(1 + g.Int64N(int64(d))) }
	pick(g,
		func() { f.Criticality = new(g.IntN(3)) },
		func() { g.vary(f) },
		func() { f.Deadline = new(within(3 * f.Period)) },
		func() { f.Due = new(f.Period/2 + within(f.Period)) },
		func() { f.Earliest = within(f.Period / 2); f.Latest = new(f.Earliest + within(f.Period/2)) },
		func() { f.FramesPerPeriod = 1 + g.IntN(3) },
		func() { f.FrameBytes = max(1, f.FrameBytes+pick(g, -300, -3, 3, 300)) },
		func() { f.Period = pick(g, g.periods...) },
		func() { f.Source = g.endpoint(n) },
		func() { f.Destinations = append(f.Destinations, g.endpoint(n)) },
		func() { f.Destinations = f.Destinations[min(1, len(f.Destinations)-1):] },
		func() { f.DestinationMAC = fmt.Sprintf("03:00:00:00:00:%02x", g.IntN(4)) },
	)()
}

func (g *generator) addFault(m *model.Model) {
	n, f := &m.Network, model.Fault{Name: g.name("x")}
	switch g.IntN(6) {
	case 0:
		f.Node = pick(g, n.Switches...).Name
	case 1:
		f.Node = pick(g, n.EndSystems...).Name
	case 2, 3:
		f.Node, f.Core = pick(g, n.EndSystems...).Name, new(g.IntN(2))
	default:
		l := pick(g, n.Links...)
		f.Node, f.Peer = l.Ends[0].Node, l.Ends[1].Node
	}
	m.Faults = append(m.Faults, f)
}

func without[T any](g *generator, items []T) []T {
	if len(items) == 0 {
		return items
	}
	i := g.IntN(len(items))
	return slices.Delete(items, i, i+1)
}

// disturb adds or repairs faults, and adds or removes flows. None of that edits
// anything that runs.
func (g *generator) disturb(m *model.Model) {
	pick(g, g.addFault, g.addFault, g.addFault, g.addFlow,
		func(m *model.Model) { m.Faults = without(g, m.Faults) },
		func(m *model.Model) { m.Faults = without(g, m.Faults) },
		func(m *model.Model) { m.Flows = without(g, m.Flows) },
	)(m)
}

func (g *generator) edit(m *model.Model) {
	n := &m.Network
	application := func(change func(*model.Application)) func() {
		return func() {
			if len(n.Applications) > 0 {
				change(&n.Applications[g.IntN(len(n.Applications))])
			}
		}
	}
	flow := func() {
		if len(m.Flows) > 0 {
			g.tweak(n, &m.Flows[g.IntN(len(m.Flows))])
		}
	}
	pick(g, flow, flow, flow,
		func() { g.setting(n) },
		func() { g.setting(n) },
		func() { g.addApplication(m) },
		func() { n.Applications = without(g, n.Applications) },
		func() { g.link(n, g.node(n), g.node(n)) },
		func() { n.Links[g.IntN(len(n.Links))].Speed = g.speed() },
		func() {
			if len(n.Links) > 1 {
				n.Links = without(g, n.Links)
			}
		},
		func() { n.EndSystems[g.IntN(len(n.EndSystems))].Cores = g.IntN(3) },
		func() { n.EndSystems[g.IntN(len(n.EndSystems))].Unmanaged = g.oneIn(2) },
		application(func(a *model.Application) { a.WCET = time.Duration(1+g.IntN(9)) * time.Millisecond }),
		application(g.loosen),
		application(func(a *model.Application) { a.Criticality = g.IntN(3) }),
		application(func(a *model.Application) { a.ApartFrom = []string{pick(g, n.Applications...).Name} }),
		application(func(a *model.Application) {
			a.EndSystem = pick(g, n.EndSystems...).Name
			a.AllowedEndSystems = []string{a.EndSystem}
		}),
	)()
}

// attempt returns the changed model if that is valid, and m if not.
func (g *generator) attempt(m *model.Model, change func(*model.Model)) *model.Model {
	changed := clone(m)
	if change(changed); len(solver.Validate(changed)) > 0 {
		return m
	}
	return changed
}

func clone[T any](v *T) *T {
	copied := new(T)
	if err := json.Unmarshal(encode(v), copied); err != nil {
		panic(err)
	}
	return copied
}

func encode(v any) []byte {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return data
}

func shuffle[T any](g *generator, items []T) {
	g.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
}

// shuffled returns the same model with every list in another order.
func (g *generator) shuffled(m *model.Model) *model.Model {
	m = clone(m)
	n := &m.Network
	shuffle(g, m.Flows)
	shuffle(g, m.Faults)
	shuffle(g, n.Switches)
	shuffle(g, n.EndSystems)
	shuffle(g, n.Links)
	shuffle(g, n.Applications)
	shuffle(g, n.ScheduledPriorities)
	for i := range n.Links {
		shuffle(g, n.Links[i].Ends[:])
	}
	for _, f := range m.Flows {
		shuffle(g, f.Destinations)
	}
	for _, a := range n.Applications {
		shuffle(g, a.AllowedEndSystems)
	}
	return m
}
