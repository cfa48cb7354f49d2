package verify

import (
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const r = 3

// route adds flow r from d to a, against all other traffic. At each of its two
// hops it waits 12,336 ns for a stray frame, and takes 1,000 ns itself, which is
// 13,400 to three digits. Its jitter adds 16 ns, and the switch 2,000.
func (f *fixture) route(class model.Class) {
	spec := model.NewFlow("r", "d", []string{"a"}, 105, time.Millisecond)
	spec.Class = class
	f.Flows = append(f.Flows, spec)
	f.plan.Flows = append(f.plan.Flows, plan.Flow{
		Name: "r", State: plan.Routed, Priority: new(2), Routes: []plan.Route{{Hops: []plan.Hop{{From: "d", To: "s"}, {From: "s", To: "a"}}}},
	})
}

// displace has x arrive as a new flow, and z make way.
func (f *fixture) displace() {
	f.previous = f.newPlan()
	f.tte()
	f.previous.Flows = f.previous.Flows[1:]
	f.stop(z)
	f.Flows[x].Criticality = new(1)
	f.plan.Change = plan.Change{Strategy: plan.Degraded, Flows: []string{"x", "z"}}
}

// oust has p arrive from a failed core, and q make way.
func (f *fixture) oust() {
	f.previous = f.newPlan()
	f.previous.Applications[0].Core = new(1)
	f.fail(model.Fault{Node: "a", Core: new(1)})
	f.Network.Applications[0].Criticality, f.Network.Applications[1].MaxPeriod = 1, 2*time.Millisecond
	f.plan.Applications[1].State, f.plan.Applications[1].PeriodNs = plan.Compressed, 2e6
	f.plan.Change = plan.Change{Strategy: plan.Elastic, Applications: []string{"p", "q"}}
}

// loseReplica has y's first replica fail.
func (f *fixture) loseReplica() {
	f.twoPlanes()
	before := *f.plan
	before.Flows = slices.Clone(before.Flows)
	f.previous = &before
	f.fail(model.Fault{Node: "b", Peer: "s"})
	flow := &f.plan.Flows[y]
	flow.Reason, flow.Routes = plan.TooFewRoutes, []plan.Route{{Replica: 1, Hops: slices.Clone(flow.Routes[1].Hops)}}
}

func TestOneChangeSpoilsAValidPlan(t *testing.T) {
	rc := func(f *fixture) { f.route(model.RC) }
	for name, c := range map[string]struct {
		rule         Rule
		setUp, spoil func(f *fixture)
	}{
		"bound past the deadline": {Reservations, func(f *fixture) { rc(f); f.Flows[r].Deadline = ns(28800) }, func(f *fixture) { f.Flows[r].Deadline = ns(28799) }},
		"bound understated":       {Reservations, func(f *fixture) { rc(f); f.plan.Flows[r].LatencyNs = 28800 }, func(f *fixture) { f.plan.Flows[r].LatencyNs-- }},
		"scheduled priority":      {Reservations, rc, func(f *fixture) { f.plan.Flows[r].Priority = new(5) }},
		"best-effort queue":       {Reservations, func(f *fixture) { rc(f); f.Flows[r].Deadline = ns(1e9) }, func(f *fixture) { f.plan.Flows[r].Priority = new(0) }},
		"routed with a window":    {Reservations, rc, func(f *fixture) { f.hop(r, 0).LengthNs = step }},
		"routed from elsewhere":   {Routes, rc, func(f *fixture) { f.Flows[r].Source = "c" }},
		"link overbooked": {Reservations, func(f *fixture) {
			// Windows and guard bands take 17.5% of the link from s to d.
			rc(f)
			f.tte()
			f.Network.Timing.GuardBand, f.plan.Flows[r].Priority = 200, nil
			f.Flows[r].Source, f.Flows[r].Destinations, f.Flows[r].FrameBytes, f.Flows[r].Period = "a", []string{"d"}, 1630, 16*time.Microsecond
			f.plan.Flows[r].Routes[0].Hops = []plan.Hop{{From: "a", To: "s"}, {From: "s", To: "d"}}
		}, func(f *fixture) { f.Network.Timing.GuardBand++ }},
		"idle slope too low": {Reservations, func(f *fixture) {
			// 1,000 ns of frames, and then 1,140 with jitter, must drain in 125 us.
			f.route(model.AVB)
			f.plan.Shapers = []plan.Shaper{{Node: "d", Peer: "s", Priority: new(2), IdleSlopeBps: 8e6}, {Node: "s", Peer: "a", Priority: new(2), IdleSlopeBps: 9.12e6}}
		}, func(f *fixture) { f.plan.Shapers[1].IdleSlopeBps-- }},
		"fallback not asked for": {Reservations, func(f *fixture) {
			f.route(model.TT)
			f.Flows[r].Fallback, f.plan.Flows[r].Reason = model.RC, plan.Fallback
		}, func(f *fixture) { f.Flows[r].Fallback = "" }},

		"wrong skew":     {Deadline, func(f *fixture) { f.twoPlanes(); f.plan.Flows[y].SkewNs = new(int64(8800)) }, func(f *fixture) { *f.plan.Flows[y].SkewNs++ }},
		"survivor moved": {Stability, (*fixture).loseReplica, func(f *fixture) { f.shift(y, step) }},

		"flow displaced by an equal":        {Stability, (*fixture).displace, func(f *fixture) { f.Flows[z].Criticality = new(1) }},
		"flow displaced without saying so":  {Stability, (*fixture).displace, func(f *fixture) { f.plan.Change.Flows = []string{"x"} }},
		"flow displaced under Global":       {Stability, (*fixture).displace, func(f *fixture) { f.plan.Change.Strategy = plan.Global }},
		"application stretched by an equal": {Stability, (*fixture).oust, func(f *fixture) { f.Network.Applications[1].Criticality = 1 }},
		"application stretched under Local": {Stability, (*fixture).oust, func(f *fixture) { f.plan.Change.Strategy = plan.Local }},
		"application stretched too far":     {Placement, (*fixture).oust, func(f *fixture) { f.plan.Applications[1].PeriodNs++ }},
		"rigid application stretched":       {Placement, (*fixture).oust, func(f *fixture) { f.Network.Applications[1].Elasticity = new(0.0) }},
		"application stopped under Elastic": {Stability, (*fixture).oust, func(f *fixture) {
			f.plan.Applications[1] = plan.Application{Name: "q", State: plan.Stopped, Reason: plan.NoCore, Message: "full"}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture()
			c.setUp(f)
			if err := Check(f.Model, f.plan, f.previous); err != nil {
				t.Fatalf("before the change: %v", err)
			}
			c.spoil(f)
			f.mustBreak(t, c.rule, "")
		})
	}
}
