// Package contingency plans for faults that have not happened: to tell what a
// network would survive, and to have the answer ready when one does.
package contingency

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Fault is something that can fail, in the words of a NodeFault's spec.
type Fault struct {
	Node string `json:"node"`
	Core *int   `json:"core,omitempty"`
	Peer string `json:"peer,omitempty"`
}

func (f Fault) String() string { return describe.Fault(f.model()) }

func (f Fault) model() model.Fault { return model.Fault{Node: f.Node, Core: f.Core, Peer: f.Peer} }

// part identifies what has failed, whichever end of a link names it.
type part struct {
	node, peer string
	core       int
}

const noCore = -1

func nodePart(name string) part { return part{node: name, core: noCore} }

func linkPart(a, b string) part { return part{min(a, b), max(a, b), noCore} }

func partOf(f model.Fault) part {
	switch {
	case f.Core != nil:
		return part{node: f.Node, core: *f.Core}
	case f.Peer != "":
		return linkPart(f.Node, f.Peer)
	}
	return nodePart(f.Node)
}

func failedParts(m *model.Model) map[part]bool {
	failed := make(map[part]bool, len(m.Faults))
	for _, f := range m.Faults {
		failed[partOf(f)] = true
	}
	return failed
}

// risk is what runs on a part: the highest criticality, and how many things.
type risk struct{ criticality, count int }

// NextFaults returns the fault of each core, end system, link and switch that
// works, riskiest first.
func NextFaults(m *model.Model, p *plan.Plan) []Fault {
	n, failed := &m.Network, failedParts(m)
	var parts []part
	add := func(x part) {
		if !failed[x] && !failed[nodePart(x.node)] && !failed[nodePart(x.peer)] {
			parts = append(parts, x)
		}
	}
	for _, s := range n.Switches {
		add(nodePart(s.Name))
	}
	for _, e := range n.EndSystems {
		for core := noCore; core < e.Cores; core++ {
			add(part{node: e.Name, core: core})
		}
	}
	for _, l := range n.Links {
		add(linkPart(l.Ends[0].Node, l.Ends[1].Node))
	}

	risks := risks(m, p)
	slices.SortFunc(parts, func(a, b part) int {
		x, y := risks[a], risks[b]
		return cmp.Or(cmp.Compare(min(y.count, 1), min(x.count, 1)), cmp.Compare(y.criticality, x.criticality), cmp.Compare(y.count, x.count),
			cmp.Compare(a.node, b.node), cmp.Compare(a.peer, b.peer), cmp.Compare(a.core, b.core))
	})
	faults := make([]Fault, len(parts))
	for i, x := range parts {
		if faults[i] = (Fault{Node: x.node, Peer: x.peer}); x.core != noCore {
			faults[i].Core = &x.core
		}
	}
	return faults
}

func risks(m *model.Model, p *plan.Plan) map[part]risk {
	risks, criticality := map[part]risk{}, criticalitiesOf(m)
	add := func(x part, criticality int) {
		if r := risks[x]; r.count > 0 {
			criticality = max(criticality, r.criticality)
		}
		risks[x] = risk{criticality, risks[x].count + 1}
	}
	for _, a := range p.Applications {
		if a.State != plan.Stopped {
			add(nodePart(a.EndSystem), criticality.applications[a.Name])
			add(part{node: a.EndSystem, core: *a.Core}, criticality.applications[a.Name])
		}
	}
	for _, f := range p.Flows {
		for _, route := range f.Routes {
			for i, h := range route.Hops {
				if i == 0 {
					add(nodePart(h.From), criticality.flows[f.Name])
				}
				add(nodePart(h.To), criticality.flows[f.Name])
				add(linkPart(h.From, h.To), criticality.flows[f.Name])
			}
		}
	}
	return risks
}

type criticalities struct{ applications, flows map[string]int }

func criticalitiesOf(m *model.Model) criticalities {
	c := criticalities{make(map[string]int, len(m.Network.Applications)), make(map[string]int, len(m.Flows))}
	for _, a := range m.Network.Applications {
		c.applications[a.Name] = a.Criticality
	}
	for _, f := range m.Flows {
		if c.flows[f.Name] = c.applications[f.Source]; f.Criticality != nil {
			c.flows[f.Name] = *f.Criticality
		}
	}
	return c
}
