package property

import (
	"reflect"
	"slices"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// deepCopy is far quicker than clone, and keeps what JSON would leave out.
func deepCopy(p *plan.Plan) *plan.Plan {
	copied := *p
	visit(reflect.ValueOf(&copied).Elem(), func(v reflect.Value) {
		switch {
		case v.Kind() == reflect.Slice && !v.IsNil():
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		case v.Kind() == reflect.Pointer && !v.IsNil():
			target := reflect.New(v.Type().Elem())
			target.Elem().Set(v.Elem())
			v.Set(target)
		}
	})
	return &copied
}

// visit calls f on v, and then on all that lies within it.
func visit(v reflect.Value, f func(reflect.Value)) {
	switch f(v); v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			visit(field, f)
		}
	case reflect.Slice:
		for i := range v.Len() {
			visit(v.Index(i), f)
		}
	case reflect.Pointer:
		if !v.IsNil() {
			visit(v.Elem(), f)
		}
	}
}

// anyOf returns an item of a list, or a spare one that no plan has.
func anyOf[T any](g *generator, items []T) *T {
	if len(items) == 0 {
		return new(T)
	}
	return &items[g.IntN(len(items))]
}

// corrupt makes one change to p, which mostly spoils it. It may share parts of stale.
func (g *generator) corrupt(m *model.Model, p, stale *plan.Plan) {
	n := &m.Network
	f, other, app, port := anyOf(g, p.Flows), anyOf(g, p.Flows), anyOf(g, p.Applications), anyOf(g, p.Ports)
	hops, gate := anyOf(g, f.Routes).Hops, anyOf(g, port.Gates)
	by := pick[int64](g, -1, 1, 1, 10, 50, 200) * int64(n.Timing.Granularity)
	if changed := *anyOf(g, p.Change.Flows); g.oneIn(2) {
		if i := slices.IndexFunc(p.Flows, func(f plan.Flow) bool { return f.Name == changed }); i >= 0 {
			f = &p.Flows[i]
		}
	}
	was := flowOf(stale, f.Name)
	shift := func() {
		for i := range hops {
			hops[i].OffsetNs += by
		}
	}
	pick(g,
		shift, shift,
		func() { anyOf(g, hops).OffsetNs += by },
		func() { anyOf(g, hops).LengthNs += by },
		func() { f.Priority = new(g.IntN(8)) },
		func() { f.Priority = new(pick(g, n.ScheduledPriorities...)) },
		func() { *f = was },
		func() { f.Unserved = was.Unserved },
		func() { f.Unserved = append(f.Unserved, g.endpoint(n)) },
		func() { f.LatencyNs = pick(g, was.LatencyNs, f.LatencyNs-1) },
		func() { f.Streams = other.Streams },
		func() { f.Reason = "" },
		func() { f.Routes = without(g, f.Routes) },
		func() { f.Routes, f.Reason = without(g, f.Routes), plan.TooFewRoutes },
		func() { anyOf(g, f.Routes).Replica++ },
		func() { f.State, f.Reason, f.Message, f.Routes = plan.Stopped, plan.NoRoute, "no route", nil },
		func() {
			f.Talker = &plan.Talker{EndSystem: anyOf(g, hopsOf(*f)).From, OffsetNs: max(by, 0), Priority: f.Priority}
		},
		func() { *f, *other = *other, *f },
		func() { p.Flows = without(g, p.Flows) },
		func() {
			for i, f := range p.Flows {
				if f.State == plan.Routed {
					p.Flows[i] = flowOf(stale, f.Name)
				}
			}
			p.Shapers = stale.Shapers
		},

		func() { p.Ports = stale.Ports },
		func() { p.Ports = without(g, p.Ports) },
		func() { p.Ports = append(p.Ports, *anyOf(g, stale.Ports)) },
		func() { gate.Mask ^= 1 << g.IntN(8) },
		func() { gate.DurationNs += by; anyOf(g, port.Gates).DurationNs -= by },
		func() { port.CycleNs, port.Gates = 2*port.CycleNs, slices.Repeat(port.Gates, 1+g.IntN(2)) },
		func() { p.Shapers = stale.Shapers },
		func() { anyOf(g, p.Shapers).IdleSlopeBps-- },

		func() { p.Applications = stale.Applications },
		func() { app.EndSystem = pick(g, n.EndSystems...).Name },
		func() { app.Core = new(g.IntN(2)) },
		func() { app.State, app.Reason, app.Message = plan.Stopped, plan.NoCore, "no core" },
		func() { p.Applications = without(g, p.Applications) },
		func() { p.Change.Strategy = pick(g, plan.Local, plan.Global, plan.Degraded) },
		func() { p.Revision -= 2 },

		func() { g.garble(n, reflect.ValueOf(f)) },
		func() { g.garble(n, reflect.ValueOf(f)) },
		func() { g.garble(n, reflect.ValueOf(app)) },
		func() { g.garble(n, reflect.ValueOf(port)) },
		func() { g.garble(n, reflect.ValueOf(anyOf(g, p.Shapers))) },
		func() { g.garble(n, reflect.ValueOf(p)) },
	)()
}

// garble changes any one field under a pointer.
func (g *generator) garble(n *model.Network, pointer reflect.Value) {
	var fields []reflect.Value
	visit(pointer.Elem(), func(v reflect.Value) { fields = append(fields, v) })
	switch v := pick(g, fields...); {
	case v.Kind() == reflect.String:
		v.SetString(pick(g, "", "nothing", g.node(n), g.endpoint(n), string(plan.Stopped), string(plan.Routed)))
	case v.CanInt():
		v.SetInt(v.Int() + pick[int64](g, -1, 1, 100, -v.Int(), 1<<40))
	case v.Kind() == reflect.Pointer && v.IsNil():
		v.Set(reflect.New(v.Type().Elem()))
	default:
		v.SetZero()
	}
}
