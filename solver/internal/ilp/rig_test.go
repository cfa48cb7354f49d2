package ilp

import (
	"fmt"
	"log"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/localsolvers"
	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
)

type linkID = topo.LinkID

var solvers []*milp.Solver

func TestMain(m *testing.M) {
	names, err := localsolvers.Install("../../..")
	for _, name := range names {
		if solver, missing := milp.Find(name); missing == nil {
			solvers = append(solvers, solver)
		}
	}
	if err != nil || len(solvers) < len(names) {
		log.Fatal(names, err)
	}
	m.Run()
}

func soon() time.Time { return time.Now().Add(time.Minute) }

// slot is the granularity. A frame of 125 bytes takes one.
const slot = time.Microsecond

// rig is a small network that counts in slots, with no delays. Every
// application is a mover.
type rig struct {
	model  model.Model
	net    *topo.Network
	tables *tables.Tables
	placer *window.Planner
}

// newRig takes links such as "a-S1 S1-b". Names that start with S are switches.
func newRig(links string) *rig {
	b := &rig{model: model.Model{Network: model.NewNetwork("net")}}
	n := &b.model.Network
	n.Forwarding, n.Timing, n.Defaults.ProcessingDelay = model.TTE, model.Timing{Granularity: slot, MaxCycle: time.Second}, 0
	known := map[string]bool{}
	for link := range strings.FieldsSeq(links) {
		ends := strings.Split(link, "-")
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: ends[0]}, {Node: ends[1]}}})
		for _, name := range ends {
			if !known[name] && name[0] == 'S' {
				n.Switches = append(n.Switches, model.Switch{Node: model.Node{Name: name}})
			} else if !known[name] {
				n.EndSystems = append(n.EndSystems, model.EndSystem{Node: model.Node{Name: name}, Cores: 1})
			}
			known[name] = true
		}
	}
	return b
}

func (b *rig) app(name, hosts string) *rig {
	allowed := strings.Fields(hosts)
	b.model.Network.Applications = append(b.model.Network.Applications, model.Application{
		Name: name, EndSystem: allowed[0], AllowedEndSystems: allowed, WCET: time.Millisecond, Period: time.Second,
	})
	return b
}

func (b *rig) flow(from, to string, s shape) *rig {
	name := fmt.Sprintf("f%02d", len(b.model.Flows))
	b.model.Flows = append(b.model.Flows, model.NewFlow(name, from, strings.Fields(to), 125*int(s.length), time.Duration(s.period)*slot))
	return b
}

func (b *rig) fail(node, peer string) *rig {
	b.model.Faults = append(b.model.Faults, model.Fault{Name: node + peer, Node: node, Peer: peer})
	return b
}

func (b *rig) compile(t *testing.T) *rig {
	t.Helper()
	if problems := b.model.Validate(); len(problems) > 0 {
		t.Fatal(problems)
	}
	b.net = topo.Compile(&b.model)
	b.tables = tables.New(b.net)
	b.placer = window.New(b.net, b.tables, reserve.New(b.net, b.tables))
	return b
}

// hops reads hops such as "a>S1@0 S1>b@1".
func (b *rig) hops(list string) (hops []tables.Hop) {
	for hop := range strings.FieldsSeq(list) {
		parts := strings.FieldsFunc(hop, func(r rune) bool { return r == '>' || r == '@' })
		offset, _ := strconv.ParseInt(parts[2], 10, 64)
		hops = append(hops, tables.Hop{Link: b.net.LinkID(b.net.NodeID(parts[0]), b.net.NodeID(parts[1])), Offset: offset})
	}
	return hops
}

func (b *rig) book(t *testing.T, flow topo.FlowID, hops string) {
	t.Helper()
	booking := b.placer.Confirm(flow, b.hops(hops), b.net.Queues[0])
	if booking == nil {
		t.Fatalf("%s does not fit", hops)
	}
	b.tables.Book(flow, booking)
}

func (b *rig) names(links []linkID) (names []string) {
	for _, id := range links {
		names = append(names, strings.ReplaceAll(b.net.LinkName(id), " -> ", ">"))
	}
	slices.Sort(names)
	return names
}

func (b *rig) problem(flows ...topo.FlowID) *Problem {
	p := &Problem{Net: b.net, Tables: b.tables.Clone()}
	for id, app := range b.net.Apps {
		m := Mover{App: topo.AppID(id)}
		for _, node := range app.Allowed {
			m.Seats = append(m.Seats, tables.Seat{Node: node})
		}
		p.Movers = append(p.Movers, m)
	}
	for _, id := range flows {
		spec := &b.net.Flows[id]
		f := Flow{ID: id, Source: End{int(spec.Source.App), spec.Source.Node}, Queue: topo.None, PastQueue: topo.None, Replicas: []Replica{{Start: topo.None}}}
		for _, l := range spec.Listeners {
			f.Listeners = append(f.Listeners, End{int(l.App), l.Node})
		}
		p.Flows = append(p.Flows, f)
	}
	p.Admit = func(a *Answer) (bool, linkID) {
		start, ok := b.tables.Mark(), true
		for i, seat := range a.Seats {
			ok = ok && b.seat(topo.AppID(i), seat)
		}
		for i, wanted := range a.Bookings {
			booking := b.placer.Confirm(flows[i], wanted.Hops, wanted.Queue)
			ok = ok && booking != nil && b.reachesAll(flows[i], wanted.Hops)
			b.tables.Book(flows[i], booking)
		}
		if !ok {
			b.tables.Rollback(start)
		}
		return ok, topo.None
	}
	return p
}

// seat moves an application, and reports whether it may be there.
func (b *rig) seat(app topo.AppID, to tables.Seat) bool {
	b.tables.Move(app, to)
	var tasks []capacity.Task
	for _, other := range b.tables.Tenants(to.Node) {
		if tasks = append(tasks, capacity.Task{WCET: b.net.Apps[other].WCET, Period: b.net.Apps[other].Period}); slices.Contains(b.net.Apps[app].Apart, other) {
			return false
		}
	}
	return capacity.Fits(tasks)
}

func (b *rig) ends(flow topo.FlowID) (source topo.NodeID, listeners []topo.NodeID) {
	locate := func(e topo.Endpoint) topo.NodeID {
		if e.App != topo.None {
			return b.tables.Seat(e.App).Node
		}
		return e.Node
	}
	source = locate(b.net.Flows[flow].Source)
	for _, l := range b.net.Flows[flow].Listeners {
		if node := locate(l); node != source && !slices.Contains(listeners, node) {
			listeners = append(listeners, node)
		}
	}
	return source, listeners
}

// reachesAll reports whether hops are a tree of working links, whose leaves are the listeners.
func (b *rig) reachesAll(flow topo.FlowID, hops []tables.Hop) bool {
	source, listeners := b.ends(flow)
	reached, leaves := []topo.NodeID{source}, []topo.NodeID{}
	for _, h := range hops {
		l := b.net.Links[h.Link]
		if l.Down || !slices.Contains(reached, l.From) || slices.Contains(reached, l.To) || l.From != source && !b.net.Nodes[l.From].Switch {
			return false
		}
		reached, leaves = append(reached, l.To), append(slices.DeleteFunc(leaves, func(n topo.NodeID) bool { return n == l.From }), l.To)
	}
	return slices.Equal(slices.Sorted(slices.Values(leaves)), slices.Sorted(slices.Values(listeners)))
}

// solve returns the links of the first flow.
func (b *rig) solve(t *testing.T, method string, flows ...topo.FlowID) []string {
	t.Helper()
	m := Methods()[slices.IndexFunc(Methods(), func(m Method) bool { return m.Name == method })]
	if err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), m, b.problem(flows...), soon()); err != nil {
		t.Fatalf("%s: %v", method, err)
	}
	var links []linkID
	for _, h := range b.tables.Booking(flows[0]).Hops {
		links = append(links, h.Link)
	}
	return b.names(links)
}
