package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// This file says what a difference from an accepted plan, base, can touch. The
// rules themselves are those of the full check.

// validFaults validates faults in a model of only the nodes and links that they name.
func (w *world) validFaults(faults []model.Fault) bool {
	small := model.Model{Network: *w.net, Faults: faults}
	n := &small.Network
	n.Switches, n.EndSystems, n.Links, n.Applications = nil, nil, nil, nil
	nodes, links := map[id]bool{}, map[linkID]bool{}
	for _, f := range faults {
		a, b := w.ids[f.Node], w.ids[f.Peer]
		for _, node := range [...]id{a, b} {
			switch e := w.entities[node]; {
			case nodes[node]:
			case e.bridge != nil:
				n.Switches = append(n.Switches, *e.bridge)
			case e.endSystem != nil:
				n.EndSystems = append(n.EndSystems, *e.endSystem)
			}
			nodes[node] = true
		}
		if l := w.linkBetween(min(a, b), max(a, b)); l != noLink && !links[l] {
			links[l], n.Links = true, append(n.Links, model.Link{Ends: [2]model.Port{{Node: f.Node}, {Node: f.Peer}}})
		}
	}
	return len(small.Validate()) == 0
}

// recheckFormat is checkFormat for a plan with the same flows as one that passed.
func (c *checker) recheckFormat(changed []flowID) bool {
	part := *c.plan
	part.Flows = make([]plan.Flow, len(changed))
	for i, f := range changed {
		part.Flows[i] = c.plan.Flows[f]
		c.checkFlowEntry(f)
	}
	c.checkWhole(&part)
	c.checkApplicationEntries()
	return len(c.violations) == 0
}

// recheckStreams looks at all flows only if the streams of one differ.
func (c *checker) recheckStreams(base *survey, changed []flowID) {
	for _, f := range changed {
		if !same.Items(base.plan.Flows[f].Streams, c.plan.Flows[f].Streams) {
			c.checkStreams()
			return
		}
		c.checkOwnStreams(f)
	}
}

// recheckFlows checks the flows that changed. It returns the links whose windows or
// gate lists differ, and whether anything differs on one with routed flows.
func (c *checker) recheckFlows(base *survey, changed []flowID) (ports []linkID, reservations bool) {
	c.loads = c.exchange(base, changed, c.collect(changed, (*checker).checkFlow))
	for l := range c.linkCount() {
		was, now := &base.loads[l], &c.loads[l]
		retimed := !same.Memory(was.windows, now.windows)
		if retimed || !sameGates(base.ports[l], c.ports[l]) {
			ports = append(ports, l)
		}
		reservations = reservations || retimed && len(now.passages) > 0 || !same.Items(was.passages, now.passages)
	}
	return ports, reservations
}

// recheckRoutes checks rule 1 where faults or placement differ from those of base.
func (c *checker) recheckRoutes(base *survey) {
	recheck := func(f flowID) {
		if c.plan.Flows[f].State != plan.Stopped {
			c.checkRoutes(c.flow(f))
		}
	}

	repaired := false
	for l := range c.linkCount() {
		repaired = repaired || c.works(l) && !base.works(l)
		if c.works(l) {
			continue
		}
		for _, w := range c.loads[l].windows {
			recheck(w.flow)
		}
		for _, p := range c.loads[l].passages {
			recheck(p.flow)
		}
	}

	// A later survey may know more names, but no flow has them as endpoints.
	moved := !slices.Equal(base.places, c.places[:len(base.places)])
	if !moved && !repaired {
		return
	}
	for i, spec := range c.specs {
		// Only a repair can put a listener within reach, or a way round what
		// replicas share.
		f := &c.plan.Flows[i]
		if moved && spec.movedBetween(base.places, c.places) || repaired && (len(f.Unserved) > 0 || len(f.Routes) > 1) {
			recheck(flowID(i))
		}
	}
}
