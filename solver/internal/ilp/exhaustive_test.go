package ilp

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first seed to try")
	seeds     = flag.Uint64("seeds", 250, "how many seeds to try")
)

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

// tiny returns a crowded network with some flows booked, and the flows left to place.
func tiny(t *testing.T, seed uint64) (*rig, []topo.FlowID) {
	r := rand.New(rand.NewPCG(seed, 4))
	switches, hosts := []string{"S1", "S2", "S3", "S4"}[:1+r.IntN(4)], []string{"a", "b", "c", "d"}[:3+r.IntN(2)]
	var links []string
	link := func(a, b string) {
		if name := min(a, b) + "-" + max(a, b); a != b && !slices.Contains(links, name) {
			links = append(links, name)
		}
	}
	for i, s := range switches {
		link(s, switches[r.IntN(max(1, i))])
	}
	for _, h := range hosts {
		link(h, pick(r, switches...))
	}
	for range r.IntN(4) {
		link(pick(r, pick(r, switches...), pick(r, switches...), pick(r, hosts...)), pick(r, pick(r, switches...), pick(r, switches...), pick(r, hosts...)))
	}

	b := newRig(strings.Join(links, " "))
	n := &b.model.Network
	if n.Defaults.ProcessingDelay = pick(r, 0, 0, slot); r.IntN(2) == 0 {
		n.Forwarding, n.ScheduledPriorities = model.Qbv, []int{5, 6}[:1+r.IntN(2)]
		n.Defaults.MinGateInterval, n.Defaults.MaxGateEntries = new(pick(r, 0, slot, 2*slot)), pick(r, 3, 5, 8, 64, 64)
		n.Timing.TalkerLead, n.Timing.GuardBand, n.Timing.MaxCycle = pick(r, 0, 0, slot), pick(r, 0, 0, 0, slot), pick(r, 12*slot, time.Second, time.Second)
	}
	if r.IntN(4) == 0 {
		ends := strings.Split(pick(r, links...), "-")
		b.fail(ends[0], ends[1])
	}
	var apps []string
	for i := range r.IntN(3) {
		apps = append(apps, fmt.Sprint("app", i))
		b.app(apps[i], strings.Join(hosts[i:][:pick(r, 1, 2, 2, 2)], " "))
		if n.Applications[i].WCET = pick(r, 400*time.Millisecond, 600*time.Millisecond); i > 0 && r.IntN(3) == 0 {
			n.Applications[i].ApartFrom = apps[:1]
		}
	}

	periods, booked := pick(r, []int64{6, 12}, []int64{8}, []int64{8, 12}, []int64{4, 8}), r.IntN(6)
	for i := range booked + 1 + r.IntN(3) {
		ends := slices.Clone(hosts)
		if i >= booked {
			ends = append(ends, apps...)
		}
		r.Shuffle(len(ends), func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
		b.flow(ends[0], strings.Join(ends[1:pick(r, 2, 2, 3)], " "), shape{pick(r, periods...), pick[int64](r, 1, 1, 2)})
		switch f := &b.model.Flows[i]; r.IntN(6) {
		case 0, 1:
			f.Deadline = new(time.Duration(4+r.IntN(10)) * slot)
		case 2:
			f.Earliest = time.Duration(r.IntN(3)) * slot
			f.Latest = new(f.Earliest + time.Duration(r.IntN(2))*slot)
		case 3:
			f.Due = new(f.Period)
		}
	}

	b.compile(t)
	var open []topo.FlowID
	for id := range topo.FlowID(len(b.net.Flows)) {
		if int(id) >= booked {
			open = append(open, id)
		} else if source, listeners := b.ends(id); !slices.ContainsFunc(listeners, func(l topo.NodeID) bool { return !b.net.Reaches(source, l) }) {
			b.tables.Book(id, b.placer.Place(window.Request{Flow: id, Source: source, Listeners: listeners, Queue: topo.None, Start: r.Int64N(4)}))
		}
	}
	return b, open
}

// search tries every host, tree, queue and offset, and leaves the tables as they were.
type search struct {
	*rig
	flows []topo.FlowID
	// steps bounds it, since a few instances have far too many combinations.
	steps int
}

func (s *search) hosts(app topo.AppID) bool {
	if int(app) == len(s.net.Apps) {
		// One flow that cannot run alone spares trying it behind all the others.
		return !slices.ContainsFunc(s.flows, func(f topo.FlowID) bool { return !s.place([]topo.FlowID{f}) }) && s.place(s.flows)
	}
	return slices.ContainsFunc(s.net.Apps[app].Allowed, func(node topo.NodeID) bool {
		defer s.tables.Rollback(s.tables.Mark())
		return s.seat(app, tables.Seat{Node: node}) && s.hosts(app+1)
	})
}

func (s *search) place(flows []topo.FlowID) bool {
	if len(flows) == 0 {
		return true
	}
	source, listeners := s.ends(flows[0])
	for _, tree := range s.trees(source, listeners, nil) {
		for _, queue := range s.net.Queues {
			if s.offsets(flows, tree, 0, queue) {
				return true
			}
		}
	}
	return false
}

// trees extends a tree by every path to each listener in turn.
func (s *search) trees(source topo.NodeID, listeners []topo.NodeID, tree []tables.Hop) (all [][]tables.Hop) {
	if len(listeners) == 0 {
		return [][]tables.Hop{tree}
	}
	var walk func(from topo.NodeID, tree []tables.Hop)
	walk = func(from topo.NodeID, tree []tables.Hop) {
		for _, id := range s.net.Nodes[from].Out {
			l, longer := s.net.Links[id], append(slices.Clip(tree), tables.Hop{Link: id})
			switch {
			case l.Down || slices.ContainsFunc(tree, func(h tables.Hop) bool { return s.net.Links[h.Link].To == l.To }):
			case l.To == listeners[0]:
				all = append(all, s.trees(source, listeners[1:], longer)...)
			case s.net.Nodes[l.To].Switch:
				walk(l.To, longer)
			}
		}
	}
	walk(source, tree)
	for _, h := range tree {
		if to := s.net.Links[h.Link].To; s.net.Nodes[to].Switch {
			walk(to, tree)
		}
	}
	return all
}

func (s *search) offsets(flows []topo.FlowID, tree []tables.Hop, done, queue int) bool {
	booking, spec := s.placer.Confirm(flows[0], tree[:done], queue), &s.net.Flows[flows[0]]
	if s.steps--; booking == nil || s.steps < 0 {
		return false
	}
	if done == len(tree) {
		defer s.tables.Rollback(s.tables.Mark())
		s.tables.Book(flows[0], booking)
		return s.place(flows[1:])
	}
	for tree[done].Offset = range spec.Period + spec.DeadlineNs/s.net.TickNs {
		if s.offsets(flows, tree, done+1, queue) {
			return true
		}
	}
	return false
}

func TestJointMethodsAgreeWithExhaustiveSearchPrunedOrNot(t *testing.T) {
	seen := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		b, flows := tiny(t, seed)
		s := &search{b, flows, 3_000_000}
		feasible, start := s.hosts(0), b.tables.Mark()
		solve := func(e *Engine, m Method) error {
			defer b.tables.Rollback(start)
			err := e.Solve(t.Context(), m, b.problem(flows...), soon())
			if err != nil && !errors.Is(err, milp.ErrInfeasible) {
				t.Fatalf("seed %d: %s on %s: %v", seed, m.Name, e.Solver.Name, err)
			}
			return err
		}

		pruned := &Engine{Solver: solvers[int(seed)%len(solvers)]}
		whole := &Engine{Solver: solvers[int(seed/2)%len(solvers)], Unpruned: true}
		err, wholeErr := solve(pruned, Methods()[0]), solve(whole, Methods()[0])
		if (err == nil) != (wholeErr == nil) || pruned.Variables > whole.Variables {
			t.Errorf("seed %d: pruned: %v, with %d variables; unpruned: %v, with %d", seed, err, pruned.Variables, wholeErr, whole.Variables)
		}
		if s.steps < 0 && !feasible {
			seen["too many to search"]++
			continue
		}
		if (err == nil) != feasible {
			t.Errorf("seed %d: feasible is %v, but jilp on %s says %v", seed, feasible, pruned.Solver.Name, err)
		}
		other := append(Methods()[1:], Backstop())[int(seed)%len(Methods())]
		got, proved := solve(pruned, other), errors.Is(err, ErrImpossible)
		if got == nil && !feasible || other.Exact() && got != nil && feasible || errors.Is(got, ErrImpossible) != (proved && other.Exact()) {
			t.Errorf("seed %d: feasible is %v and proved %v, but %s says %#v", seed, feasible, proved, other.Name, got)
		}
		seen[fmt.Sprint(b.model.Network.Forwarding, " feasible=", feasible, " proved=", proved)]++
	}

	t.Log(seen)
	for _, kind := range []string{"TTE feasible=true proved=false", "TTE feasible=false proved=true", "Qbv feasible=true proved=false", "Qbv feasible=false proved=true"} {
		if seen[kind] < int(*seeds)/10 {
			t.Errorf("only %d instances were %s", seen[kind], kind)
		}
	}
	if seen["TTE feasible=false proved=false"] > 0 || seen["too many to search"] > int(*seeds)/20 {
		t.Errorf("too many went unproved: %v", seen)
	}
}

func TestOJILPsShortCutLosesNothing(t *testing.T) {
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/3; seed++ {
		b, flows := tiny(t, seed)
		// cost is the paper's objective: 1/SC for each pair of flows on a link.
		cost := func(m Method) (sum float64) {
			defer b.tables.Rollback(b.tables.Mark())
			if err := (&Engine{Solver: solvers[0]}).Solve(t.Context(), m, b.problem(flows...), soon()); err != nil {
				return -1
			}
			for link := range topo.LinkID(len(b.net.Links)) {
				users := b.tables.Port(link).AppendFlows(nil)
				for i, flow := range users {
					for _, other := range users[:i] {
						sum += 1 / compatibility(shapeOn(b.net, flow, link), shapeOn(b.net, other, link))
					}
				}
			}
			return sum
		}
		quick, whole, first := cost(Methods()[1]), cost(Method{compatible: true}), cost(Methods()[0])
		if math.Abs(quick-whole) > 0.01 || quick > first+0.01 {
			t.Errorf("seed %d: ojilp costs %v, the whole program %v, and jilp %v", seed, quick, whole, first)
		}
		if quick < first-0.01 {
			compared++
		}
	}
	if compared == 0 {
		t.Error("ojilp never did better than jilp")
	}
}
