package property

import (
	"fmt"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// frame is a frame of a routed flow, on its way along one replica.
type frame struct {
	flow          *plan.Flow
	hops          []plan.Hop
	sent, arrives int64
}

// egress is a port with gates, strict priorities and credit-based shapers.
type egress struct {
	from, to string
	gates    plan.Port
	queues   [8][]frame
	// slope and credit are in link time. An unshaped queue has a slope of 1.
	slope, credit [8]float64
	// sending is the queue on the wire until busy.
	sending int
	busy    int64
}

// open returns for how long after now a gate stays open, up to a limit.
func (e *egress) open(priority int, now, limit int64) (length int64) {
	if e.gates.CycleNs == 0 {
		return limit
	}
	for i, start := 0, now-now%e.gates.CycleNs; length < limit; i = (i + 1) % len(e.gates.Gates) {
		g := e.gates.Gates[i]
		if start += g.DurationNs; start > now {
			if g.Mask>>priority&1 == 0 {
				break
			}
			length = start - now
		}
	}
	return length
}

// slowestFrames sends every RC and AVB flow flat out, with long best-effort
// frames whenever a port is free, and returns each flow's longest latency. All
// times in the network are multiples of tick.
func slowestFrames(g *generator, m *model.Model, p *plan.Plan) map[string]int64 {
	const tick, horizon, stray = 200, 3_000_000, 12_200
	ports, slowest := map[[2]string]*egress{}, map[string]int64{}
	var order []*egress
	port := func(from, to string) *egress {
		if ports[[2]string{from, to}] == nil {
			e := &egress{from: from, to: to, slope: [8]float64{1, 1, 1, 1, 1, 1, 1, 1}}
			ports[[2]string{from, to}], order = e, append(order, e)
		}
		return ports[[2]string{from, to}]
	}
	for _, gates := range p.Ports {
		port(gates.Node, gates.Peer).gates = gates
	}
	for _, s := range p.Shapers {
		port(s.Node, s.Peer).slope[*s.Priority] = float64(s.IdleSlopeBps) / 1e9
	}
	forward := func(f frame, at string) {
		for _, h := range f.hops {
			if h.From == at {
				e := port(h.From, h.To)
				e.queues[*f.flow.Priority] = append(e.queues[*f.flow.Priority], f)
			}
		}
	}

	phases := make([]int64, len(p.Flows))
	for i := range phases {
		phases[i] = pick(g, 0, 0, tick*g.Int64N(100))
	}
	for now := int64(0); now < horizon; now += tick {
		for i := range p.Flows {
			f := &p.Flows[i]
			for _, r := range f.Routes {
				for k := 0; f.State == plan.Routed && len(r.Hops) > 0 && now%f.PeriodNs == phases[i] && k < f.FramesPerPeriod; k++ {
					forward(frame{f, r.Hops, now, now}, r.Hops[0].From)
				}
			}
		}
		for _, e := range order {
			for q := 7; q > 0 && e.busy <= now; q-- {
				if len(e.queues[q]) == 0 || e.queues[q][0].arrives > now || e.credit[q] < -1e-6 {
					continue
				}
				f := e.queues[q][0]
				if length := int64(f.flow.FrameBytes+20) * 8; e.open(q, now, length) >= length {
					e.queues[q], e.sending, e.busy = e.queues[q][1:], q, now+length
					slowest[f.flow.Name] = max(slowest[f.flow.Name], e.busy-f.sent)
					f.arrives = e.busy + int64(m.Network.Defaults.ProcessingDelay)
					forward(f, e.to)
				}
			}
			if e.busy <= now && e.open(0, now, stray) >= stray {
				e.sending, e.busy = 0, now+stray
			}
			for q := range e.credit {
				switch waiting := len(e.queues[q]) > 0 && e.queues[q][0].arrives <= now; {
				case e.busy > now && e.sending == q:
					e.credit[q] += (e.slope[q] - 1) * tick
				case e.slope[q] == 1 || e.open(q, now, 1) == 0:
				case waiting:
					e.credit[q] += e.slope[q] * tick
				default:
					e.credit[q] = min(0, e.credit[q]+e.slope[q]*tick)
				}
			}
		}
	}
	// A frame that is still queued counts too, or starving it would go unseen.
	for _, e := range order {
		for _, f := range slices.Concat(e.queues[:]...) {
			slowest[f.flow.Name] = max(slowest[f.flow.Name], horizon-f.sent)
		}
	}
	return slowest
}

// mixedRing is a ring, where the bursts of routed flows feed back on themselves.
func (g *generator) mixedRing() *model.Model {
	m := &model.Model{Network: model.NewNetwork("net")}
	n := &m.Network
	n.Timing.Granularity, n.Timing.GuardBand, n.Defaults.MinGateInterval = 200, pick(g, 0, 2*us), new(3*us/5)
	size := 3 + g.IntN(4)
	for i := range size {
		s, e := fmt.Sprint("s", i), fmt.Sprint("e", i)
		n.Switches, n.EndSystems = append(n.Switches, model.Switch{Node: model.Node{Name: s}}), append(n.EndSystems, model.EndSystem{Node: model.Node{Name: e}})
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: s}, {Node: e}}}, model.Link{Ends: [2]model.Port{{Node: s}, {Node: fmt.Sprint("s", (i+1)%size)}}})
	}
	for range 2 + g.IntN(24) {
		ends := g.Perm(size)
		f := model.NewFlow(g.name("f"), n.EndSystems[ends[0]].Name, []string{n.EndSystems[ends[1]].Name}, 25*(4+g.IntN(56))-20, pick(g, 100*us, 200*us, 300*us))
		f.Class, f.FramesPerPeriod, f.Redundancy = pick(g, model.TT, model.RC, model.AVB), pick(g, 1, 1, 2), pick(g, 1, 1, 2)
		m.Flows = append(m.Flows, f)
	}
	return m
}

func TestNoFrameIsSlowerThanItsBound(t *testing.T) {
	t.Parallel()
	bounded, closest := 0, 0.0
	for seed := *firstSeed; seed < *firstSeed+*seeds/5; seed++ {
		g := newGenerator(seed)
		m := g.mixedRing()
		p := solve(t, m, nil)
		for name, latency := range slowestFrames(g, m, p) {
			if bound := flowOf(p, name).LatencyNs; bound > 0 {
				if bounded, closest = bounded+1, max(closest, float64(latency)/float64(bound)); latency > bound {
					t.Errorf("seed %d: a frame of %s took %d ns, and its bound is %d ns", seed, name, latency, bound)
				}
			}
		}
	}
	// A bound that nothing comes near would be safe, and of no use.
	if t.Logf("%d flows, up to %.2f of the bound", bounded, closest); closest < 0.6 && *seeds >= 100 {
		t.Errorf("no frame came closer than %.2f of its bound", closest)
	}
}
