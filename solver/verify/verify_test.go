package verify

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// step is the granularity.
const step = 100

// fixture is a plan, worked out on paper, that meets most rules with nothing to
// spare. Flows x, y and z leave a, b and c, and meet on the link from s to d:
//
//	x  queue 5  a 0..1200      s 4200..5400
//	y  queue 6  b 1200..2400   s 5400..6600    touches x
//	z  queue 5  c 5300..6500   s 9500..10700   may be queued from 5484, once x is gone
//
// Frames of 128 bytes take 1184 ns, and a switch adds 3 us.
type fixture struct {
	*model.Model
	plan, previous *plan.Plan
}

func newFixture() *fixture {
	n := model.NewNetwork("net")
	n.Switches = []model.Switch{{Node: model.Node{Name: "s"}}, {Node: model.Node{Name: "t"}}}
	for _, name := range []string{"a", "b", "c", "d"} {
		n.EndSystems = append(n.EndSystems, model.EndSystem{Node: model.Node{Name: name}, Cores: 2})
		n.Links = append(n.Links, link2(name, "s"))
	}
	n.Applications = []model.Application{
		{Name: "p", EndSystem: "a", WCET: 600 * time.Microsecond, Period: time.Millisecond},
		{Name: "q", EndSystem: "a", Core: 1, WCET: 400 * time.Microsecond, Period: time.Millisecond},
	}
	f := &fixture{Model: &model.Model{Network: n, Flows: []model.Flow{
		model.NewFlow("x", "p", []string{"d"}, 128, 20*time.Microsecond),
		model.NewFlow("y", "b", []string{"d"}, 128, 20*time.Microsecond),
		model.NewFlow("z", "c", []string{"d"}, 128, 40*time.Microsecond),
	}}}
	f.plan = f.newPlan()
	return f
}

func link2(a, b string) model.Link { return model.Link{Ends: [2]model.Port{{Node: a}, {Node: b}}} }

func (f *fixture) newPlan() *plan.Plan {
	flow := func(name, from string, priority int, offset int64) plan.Flow {
		return plan.Flow{Name: name, State: plan.Scheduled, Priority: &priority, LatencyNs: 5400, Routes: []plan.Route{{Hops: []plan.Hop{
			{From: from, To: "s", OffsetNs: offset, LengthNs: 1200}, {From: "s", To: "d", OffsetNs: offset + 4200, LengthNs: 1200},
		}}}}
	}
	return &plan.Plan{
		APIVersion: plan.APIVersion, Kind: plan.Kind, Network: "net", Revision: 1,
		Applications: []plan.Application{
			{Name: "p", State: plan.Running, EndSystem: "a", Core: new(0), PeriodNs: 1e6, WCETNs: 6e5},
			{Name: "q", State: plan.Running, EndSystem: "a", Core: new(0), PeriodNs: 1e6, WCETNs: 4e5},
		},
		Flows: []plan.Flow{flow("x", "a", 5, 0), flow("y", "b", 6, 1200), flow("z", "c", 5, 5300)},
		Ports: []plan.Port{
			port("a", "s", 32, 1200, 159, 18800),
			port("b", "s", 159, 1200, 64, 1200, 159, 17600),
			port("c", "s", 159, 5300, 32, 1200, 159, 33500),
			port("s", "d", 159, 4200, 32, 1200, 64, 1200, 159, 2900, 32, 1200, 159, 13500, 32, 1200, 64, 1200, 159, 13400),
		},
	}
}

func port(node, peer string, masksAndDurations ...int64) plan.Port {
	p := plan.Port{Node: node, Peer: peer}
	for pair := range slices.Chunk(masksAndDurations, 2) {
		p.Gates, p.CycleNs = append(p.Gates, plan.Gate{Mask: uint8(pair[0]), DurationNs: pair[1]}), p.CycleNs+pair[1]
	}
	return p
}

const x, y, z = 0, 1, 2

func (f *fixture) hop(flow, i int) *plan.Hop { return &f.plan.Flows[flow].Routes[0].Hops[i] }

func (f *fixture) shift(flow int, by int64) {
	f.hop(flow, 0).OffsetNs += by
	f.hop(flow, 1).OffsetNs += by
}

// tte takes gates and queues out of the picture.
func (f *fixture) tte() {
	f.Network.Forwarding = model.TTE
	for _, p := range []*plan.Plan{f.plan, f.previous} {
		for i := 0; p != nil && i < len(p.Flows); i++ {
			p.Ports, p.Flows[i].Priority = nil, nil
		}
	}
}

func (f *fixture) stop(flow int) {
	f.plan.Flows[flow] = plan.Flow{Name: f.plan.Flows[flow].Name, State: plan.Stopped, Reason: plan.NoRoute, Message: "no route"}
}

// moveEdge moves the boundary after entry i of the busy port.
func (f *fixture) moveEdge(i int, by int64) {
	f.plan.Ports[3].Gates[i].DurationNs += by
	f.plan.Ports[3].Gates[i+1].DurationNs -= by
}

func (f *fixture) fail(fault model.Fault) { f.Faults = append(f.Faults, fault) }

// twoPlanes gives y a second replica through switch t, under TTE.
func (f *fixture) twoPlanes() {
	f.tte()
	f.Network.Links = append(f.Network.Links, link2("b", "t"), link2("t", "d"))
	f.Flows[y].Redundancy = 2
	f.plan.Flows[y].Routes = append(f.plan.Flows[y].Routes, plan.Route{Hops: []plan.Hop{
		{From: "b", To: "t", OffsetNs: 10000, LengthNs: 1200}, {From: "t", To: "d", OffsetNs: 14200, LengthNs: 1200},
	}})
}

func ns(n int64) *time.Duration { return new(time.Duration(n)) }

func TestEachRuleHoldsAtItsLimitAndBreaksOneStepPast(t *testing.T) {
	// by is 0 at the limit, and one granularity step past it.
	for _, c := range []struct {
		name   string
		rule   Rule
		change func(f *fixture, by int64)
	}{
		{"window too short", Length, func(f *fixture, by int64) { f.tte(); f.hop(z, 0).LengthNs -= by }},
		{"window too long", Length, func(f *fixture, by int64) { f.tte(); f.hop(z, 1).LengthNs += by; f.plan.Flows[z].LatencyNs += by }},
		{"window margin", Length, func(f *fixture, by int64) { f.Network.Timing.WindowMargin = time.Duration(16 + by) }},
		{"every frame of a burst has overhead", Length, func(f *fixture, by int64) {
			f.tte()
			f.stop(x)
			f.stop(y)
			f.Flows[z].FramesPerPeriod = 2
			f.hop(z, 0).LengthNs, f.hop(z, 1).OffsetNs, f.hop(z, 1).LengthNs, f.plan.Flows[z].LatencyNs = 2400-by, 10700, 2400, 7800
		}},
		{"released too early", Offsets, func(f *fixture, by int64) { f.Flows[z].Earliest = time.Duration(5300 + by) }},
		{"released too late", Offsets, func(f *fixture, by int64) { f.Flows[z].Latest = ns(5300 - by) }},
		{"negative offset", Offsets, func(f *fixture, by int64) { f.tte(); f.shift(x, -by) }},
		{"off the granularity", Offsets, func(f *fixture, by int64) { f.tte(); f.shift(z, by/2) }},
		{"straddles the period", Offsets, func(f *fixture, by int64) { f.tte(); f.shift(z, 40000-10700+by) }},
		{"sent before it has arrived", Order, func(f *fixture, by int64) { f.tte(); f.hop(z, 0).OffsetNs += by; f.plan.Flows[z].LatencyNs -= by }},
		{"processing delay", Order, func(f *fixture, by int64) { f.Network.Switches[0].ProcessingDelay = ns(2000 + by) }},
		{"clock precision", Order, func(f *fixture, by int64) { f.tte(); f.Network.Timing.ClockPrecision += time.Duration(by) }},
		{"overlaps the window before", Overlap, func(f *fixture, by int64) { f.tte(); f.shift(y, -by) }},
		{"overlaps in a later repetition", Overlap, func(f *fixture, by int64) { f.tte(); f.shift(z, 23000-9500+by) }},
		{"overlaps modulo the gcd", Overlap, func(f *fixture, by int64) {
			f.tte()
			f.Flows[z].Period = 30 * time.Microsecond
			f.shift(z, 13000-9500+by)
		}},
		{"deadline", Deadline, func(f *fixture, by int64) { f.Flows[x].Deadline = ns(5400 - by) }},
		{"due", Deadline, func(f *fixture, by int64) { f.Flows[z].Due = ns(10700 - by) }},
		{"latency misstated", Deadline, func(f *fixture, by int64) { f.plan.Flows[x].LatencyNs -= by }},
		{"queued behind another flow", Isolation, func(f *fixture, by int64) {
			f.hop(z, 0).OffsetNs -= by
			f.plan.Flows[z].LatencyNs += by
			f.plan.Ports[2] = port("c", "s", 159, 5300-by, 32, 1200, 159, 33500+by)
		}},
		{"queued behind itself", Isolation, func(f *fixture, by int64) { f.Network.Timing.TalkerLead = time.Duration(18800 + by) }},
		{"gate opens late", Gates, func(f *fixture, by int64) { f.moveEdge(3, by) }},
		{"gate closes early", Gates, func(f *fixture, by int64) { f.moveEdge(7, -by) }},
		{"gate open while the frame waits", Gates, func(f *fixture, by int64) { f.moveEdge(3, -by) }},
		{"entries do not sum to the cycle", Gates, func(f *fixture, by int64) { f.plan.Ports[0].Gates[1].DurationNs += by }},
		{"cycle no multiple of the period", Gates, func(f *fixture, by int64) { f.plan.Ports[0] = port("a", "s", 32, 1200, 159, 18800+by) }},
		{"cycle past maxCycle", Gates, func(f *fixture, by int64) { f.Network.Timing.MaxCycle = time.Duration(40000 - by) }},
		{"too many entries", Gates, func(f *fixture, by int64) { f.Network.Switches[0].MaxGateEntries = new(9 - int(by/step)) }},
		{"entry too short", Gates, func(f *fixture, by int64) { f.plan.Ports[0] = port("a", "s", 32, 1200, 159, 600-by, 159, 18200+by) }},
		{"best effort shut out", Gates, func(f *fixture, by int64) { f.plan.Ports[0] = port("a", "s", 32, 1200, 0, 1000+by, 159, 17800-by) }},
		{"guard band over the cycle's edge", Gates, func(f *fixture, by int64) {
			f.stop(y)
			f.stop(z)
			f.Network.Timing.GuardBand = 2 * time.Microsecond
			f.plan.Ports = []plan.Port{port("a", "s", 32, 1200, 159, 16800+by, 0, 2000-by), port("s", "d", 159, 2200, 0, 2000, 32, 1200, 159, 14600)}
		}},
		{"core overloaded", Placement, func(f *fixture, by int64) { f.Network.Applications[1].WCET += time.Duration(by) }},
		{"period not its own", Placement, func(f *fixture, by int64) { f.plan.Applications[0].PeriodNs += by }},
		{"compressed past maxPeriod", Placement, func(f *fixture, by int64) {
			f.Network.Applications[0].MaxPeriod = 2 * time.Millisecond
			f.plan.Applications[0].State, f.plan.Applications[0].PeriodNs = plan.Compressed, 2e6+by
		}},
		{"unaffected flow moved", Stability, func(f *fixture, by int64) { f.previous = f.newPlan(); f.tte(); f.shift(z, by) }},
		{"unaffected flow moved beside a fault", Stability, func(f *fixture, by int64) {
			f.previous = f.newPlan()
			f.tte()
			f.fail(model.Fault{Node: "b"})
			f.stop(y)
			f.shift(z, by)
		}},
		{"a move to another core affects no flow", Stability, func(f *fixture, by int64) {
			f.previous = f.newPlan()
			f.fail(model.Fault{Node: "a", Core: new(0)})
			f.plan.Applications[0].Core, f.plan.Applications[1].Core = new(1), new(1)
			f.Flows, f.plan.Flows = f.Flows[:1], f.plan.Flows[:1]
			f.tte()
			f.shift(x, by)
		}},
		{"the flow that was not edited moved", Stability, func(f *fixture, by int64) {
			f.previous = f.newPlan()
			f.tte()
			was := &f.previous.Flows[z]
			was.PeriodNs, was.FrameBytes, was.FramesPerPeriod = 40000, 128, 1
			f.Flows[z].Period = 25 * time.Microsecond
			f.stop(z)
			f.shift(y, by)
		}},
		{"unmanaged talker retimed", Stability, func(f *fixture, by int64) {
			f.previous = f.newPlan()
			f.tte()
			f.Network.EndSystems[2].Unmanaged = true
			f.Network.Links = append(f.Network.Links, link2("c", "t"), link2("t", "d"))
			f.fail(model.Fault{Node: "c", Peer: "s"})
			f.hop(z, 0).To, f.hop(z, 1).From = "t", "t"
			f.shift(z, by)
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			atLimit, past := newFixture(), newFixture()
			c.change(atLimit, 0)
			if err := Check(atLimit.Model, atLimit.plan, atLimit.previous); err != nil {
				t.Errorf("at the limit: %v", err)
			}
			c.change(past, step)
			past.mustBreak(t, c.rule, "")
		})
	}
}

func (f *fixture) mustBreak(t *testing.T, rule Rule, says string) {
	t.Helper()
	err := Check(f.Model, f.plan, f.previous)
	violations, _ := errors.AsType[Violations](err)
	if !slices.ContainsFunc(violations, func(v Violation) bool { return v.Rule == rule && strings.Contains(v.Message, says) }) {
		t.Errorf("want a violation of %s that says %q, got: %v", rule, says, err)
	}
}

func TestWrongStructureIsCaught(t *testing.T) {
	for _, c := range []struct {
		rule   Rule
		says   string
		change func(f *fixture)
	}{
		{Format, "missing from the plan", func(f *fixture) { f.plan.Flows = f.plan.Flows[1:] }},
		{Format, "not in the manifests", func(f *fixture) { f.Flows = f.Flows[1:] }},
		{Format, "listed twice", func(f *fixture) { f.plan.Flows[y].Name = "x" }},
		{Format, "without a reason", func(f *fixture) { f.stop(x); f.plan.Flows[x].Reason = "" }},
		{Format, "for network", func(f *fixture) { f.plan.Network = "other" }},
		{Format, "share VLAN", func(f *fixture) { f.plan.Flows[x].Streams = make([]plan.Stream, 2) }},
		{Reservations, "spec does not allow", func(f *fixture) { f.Flows[x].Class = model.RC }},
		{Routes, "has failed", func(f *fixture) { f.fail(model.Fault{Node: "d", Peer: "s"}) }},
		{Routes, "has failed", func(f *fixture) { f.fail(model.Fault{Node: "s"}) }},
		{Routes, "no such link", func(f *fixture) { f.hop(x, 0).To = "d" }},
		{Routes, "no earlier hop", func(f *fixture) { slices.Reverse(f.plan.Flows[x].Routes[0].Hops) }},
		{Routes, "never forwards", func(f *fixture) {
			f.Network.Links = append(f.Network.Links, link2("a", "b"), link2("b", "d"))
			f.hop(x, 0).To, f.hop(x, 1).From = "b", "b"
		}},
		{Routes, "already been there", func(f *fixture) { f.hop(x, 1).To = "a" }},
		{Routes, "does not reach", func(f *fixture) { f.Flows[x].Destinations = []string{"d", "c"} }},
		{Routes, "has no destination", func(f *fixture) { f.Flows[x].Destinations = []string{"q"} }},
		{Routes, "can be reached", func(f *fixture) {
			f.Flows[x].Destinations, f.plan.Flows[x].Unserved = []string{"d", "c"}, []string{"c"}
		}},
		{Routes, "does not list", func(f *fixture) { f.Flows[x].Destinations = []string{"d", "c"}; f.fail(model.Fault{Node: "c"}) }},
		{Routes, "its source", func(f *fixture) {
			f.plan.Applications[0] = plan.Application{Name: "p", State: plan.Stopped, Reason: plan.NoCore, Message: "full"}
		}},
		{Routes, "no reason", func(f *fixture) { f.Flows[x].Redundancy = 2 }},
		{Routes, "which a route can avoid", func(f *fixture) {
			f.twoPlanes()
			second := f.plan.Flows[y].Routes[1].Hops
			second[0].To, second[1].From = "s", "s"
		}},
		{Offsets, "out of range", func(f *fixture) { f.hop(x, 1).OffsetNs = 1<<63 - 1 }},
		{Offsets, "outside the period", func(f *fixture) { f.shift(x, 20000) }},
		{Isolation, "one of the priorities", func(f *fixture) { f.plan.Flows[x].Priority = new(4) }},
		{Isolation, "may both be in queue", func(f *fixture) { f.plan.Flows[y].Priority = new(5) }},
		{Gates, "has no gate list", func(f *fixture) { f.plan.Ports = f.plan.Ports[1:] }},
		{Gates, "the mask must be", func(f *fixture) { f.plan.Ports[0].Gates[0].Mask |= 1 }},
		{Gates, "Qbv only", func(f *fixture) { f.tte(); f.plan.Ports = f.newPlan().Ports }},
		{Placement, "has failed", func(f *fixture) { f.fail(model.Fault{Node: "a", Core: new(0)}) }},
		{Placement, "no such core", func(f *fixture) { f.plan.Applications[1].Core = new(2) }},
		{Placement, "allowedEndSystems", func(f *fixture) {
			f.Network.Applications[1].AllowedEndSystems, f.plan.Applications[1].EndSystem = []string{"a"}, "b"
		}},
		{Placement, "must be apart", func(f *fixture) { q := &f.Network.Applications[1]; q.EndSystem, q.ApartFrom = "b", []string{"p"} }},
		{Placement, "no kubernetesNode", func(f *fixture) {
			f.previous, f.Network.EndSystems[0].KubernetesNode, f.plan.Applications[1].EndSystem = f.newPlan(), "edge", "b"
		}},
		{Stability, "left core 0", func(f *fixture) { f.previous, f.plan.Applications[1].Core = f.newPlan(), new(1) }},
		{Stability, "not affected", func(f *fixture) { f.previous = f.newPlan(); f.tte(); f.stop(z) }},
		{Stability, "lower than the previous", func(f *fixture) { f.previous = f.newPlan(); f.previous.Revision = 2 }},
	} {
		t.Run(string(c.rule)+" "+c.says, func(t *testing.T) {
			f := newFixture()
			c.change(f)
			f.mustBreak(t, c.rule, c.says)
		})
	}
}

func TestDisjointReplicasAreValid(t *testing.T) {
	f := newFixture()
	f.twoPlanes()
	if err := Check(f.Model, f.plan, nil); err != nil {
		t.Error(err)
	}
}
