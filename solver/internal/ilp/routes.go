package ilp

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// addFlow states the routes and times of a flow's replicas.
func (p *program) addFlow(index int) {
	f := &p.Flows[index]
	var links []topo.LinkID
	if p.routes == nil {
		links = p.candidates(f, p.rules)
	}
	queues, first := p.chooseQueue(f), len(p.streams)
	for i := range f.Replicas {
		s := &stream{Flow: f, Replica: &f.Replicas[i], spec: p.flow(f), queues: queues, in: map[topo.NodeID][]*hop{}, out: map[topo.NodeID][]*hop{}}
		if p.routes != nil {
			links = p.routes[index][i]
		}
		for _, id := range links {
			if f.Claim == nil || !f.Claim.Bars(id) {
				p.addHop(s, id)
			}
		}
		if p.streams = append(p.streams, s); p.routes == nil {
			p.formTree(s)
		}
		p.keep(s)
		p.schedule(s)
	}
	if f.Claim != nil {
		p.keepDisjoint(p.streams[first:])
	}
}

func (p *program) addHop(s *stream, id topo.LinkID) {
	l := &p.Net.Links[id]
	h := &hop{stream: s, link: id, length: p.Net.Length(s.spec, l), used: milp.Const(1)}
	if p.routes == nil {
		h.used = p.m.Binary()
	}
	s.hops, s.out[l.From], s.in[l.To] = append(s.hops, h), append(s.out[l.From], h), append(s.in[l.To], h)
	p.onLink[id] = append(p.onLink[id], h)
}

// total sums something over hops.
func total(hops []*hop, of func(*hop) milp.Expr) milp.Expr {
	all := make([]milp.Expr, len(hops))
	for i, h := range hops {
		all[i] = of(h)
	}
	return milp.Sum(all...)
}

func count(hops []*hop) milp.Expr { return total(hops, func(h *hop) milp.Expr { return h.used }) }

// formTree makes the links used a tree from the source to the listeners. It
// need not forbid loops, since every hop comes later than the one before.
func (p *program) formTree(s *stream) {
	for node := range topo.NodeID(len(p.Net.Nodes)) {
		entered := count(s.in[node])
		feeds := entered
		if p.Net.Nodes[node].Switch {
			p.m.AtMost(entered, milp.Const(1))
			p.m.AtMost(entered, count(s.out[node]))
		} else {
			// A listener on the source's own end system needs no hop.
			feeds = p.at(s.Source, node)
			var listening []milp.Expr
			for _, end := range s.Listeners {
				listening = append(listening, p.at(end, node))
				p.m.AtMost(p.at(end, node), milp.Sum(entered, feeds))
			}
			p.m.AtMost(entered, milp.Sum(listening...))
			p.m.AtMost(milp.Sum(entered, feeds), milp.Const(1))
		}

		p.m.AtMost(count(s.out[node]), milp.Times(len(s.Listeners), feeds))
		for i := 0; len(s.Listeners) > 1 && i < len(s.out[node]); i++ {
			p.m.AtMost(s.out[node][i].used, feeds)
		}
	}
	for i := 0; len(s.Listeners) > 1 && i < len(s.Listeners) && p.small(); i++ {
		p.connect(s, s.Listeners[i])
	}
}

// connect sends one unit from the source to a listener, within the tree. That
// rules out nothing, but without it a relaxation lets loops feed the listeners.
func (p *program) connect(s *stream, listener End) {
	carried := map[*hop]milp.Expr{}
	for _, h := range s.hops {
		if to := p.Net.Links[h.link].To; p.Net.Nodes[to].Switch || !p.at(listener, to).Is(0) {
			carried[h] = p.m.Continuous(0, 1)
			p.m.AtMost(carried[h], h.used)
		}
	}
	on := func(h *hop) milp.Expr { return carried[h] }
	for node := range topo.NodeID(len(p.Net.Nodes)) {
		p.m.Equal(milp.Sum(total(s.in[node], on), p.at(s.Source, node)), milp.Sum(total(s.out[node], on), p.at(listener, node)))
	}
}

// keep decides whether the stream keeps its old branches, and with them its queue.
func (p *program) keep(s *stream) {
	switch {
	case len(s.Pins) == 0 || p.keeping == keepNone:
		return
	case p.keeping == keepAll:
		s.kept = milp.Const(1)
	default:
		s.kept = p.m.Binary()
	}
	for _, id := range s.Branches {
		p.m.AtMost(s.kept, count(slices.DeleteFunc(slices.Clone(s.hops), func(h *hop) bool { return h.link != id })))
	}
	if i := slices.Index(p.Net.Queues, s.PastQueue); i >= 0 {
		p.m.AtMost(s.kept, s.queues[i])
	}
}

// keepDisjoint lets replicas share only the links and switches that no route avoids.
func (p *program) keepDisjoint(replicas []*stream) {
	claim := replicas[0].Claim
	for node := range topo.NodeID(len(p.Net.Nodes)) {
		var entering []*hop
		for _, s := range replicas {
			entering = append(entering, s.in[node]...)
		}
		if !claim.HasNode(node) {
			p.m.AtMost(count(entering), milp.Const(1))
			continue
		}
		for _, h := range replicas[0].in[node] {
			if !claim.HasLink(h.link) {
				p.m.AtMost(count(slices.DeleteFunc(slices.Clone(entering), func(other *hop) bool { return other.link != h.link })), milp.Const(1))
			}
		}
	}
}
