package verify

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkFlow checks what can be seen from one flow alone, and collects its
// hops for the checks between flows.
func (c *checker) checkFlow(f flow) {
	if f.State == plan.Stopped {
		if len(f.links) > 0 {
			c.report(Routes, "flow %q is stopped, but has hops", f.Name)
		}
		return
	}
	if c.checkRoutes(f) {
		c.checkCarriage(f)
	}
}

// checkRoutes checks rule 1, and reports whether every route is a tree. It is
// all that faults and placement bear on.
func (c *checker) checkRoutes(f flow) bool {
	spec, source := f.spec, c.places[f.spec.source]
	if source == nowhere {
		c.report(Routes, "flow %q runs, but its source %q does not", f.Name, spec.Source)
		return false
	}
	listeners := c.listeners(f, source)
	switch replicas := len(f.Routes); {
	case replicas == 0 && len(listeners) > 0:
		c.report(Routes, "flow %q has no route", f.Name)
	case replicas > 0 && f.Replica(replicas-1) >= spec.Redundancy:
		c.report(Routes, "flow %q has %d replicas, and asks for %d", f.Name, f.Replica(replicas-1)+1, spec.Redundancy)
	case replicas < spec.Redundancy && len(listeners) > 0 && f.Reason == "":
		c.report(Routes, "flow %q has %d of %d replicas, and no reason", f.Name, replicas, spec.Redundancy)
	}

	trees := true
	for _, r := range f.routes() {
		trees = c.checkTree(f.Name, r, source, listeners) && trees
	}
	if trees && len(f.Routes) > 1 {
		c.checkDisjoint(f.Name, f.links, source, listeners)
	}
	return trees
}

// listeners checks the unserved list, and returns the other end systems that
// the flow must reach. The next call overwrites them.
func (c *checker) listeners(f flow, source id) []id {
	nodes, served := c.scratch.listeners[:0], 0
	var reach *table[id, bool]
	for i, d := range f.spec.Destinations {
		node := c.places[f.spec.destinations[i]]
		listed := slices.Contains(f.Unserved, d)
		if listed && node != nowhere && reach == nil {
			reach = c.reachable(source, c.works)
		}
		switch {
		case listed && node != nowhere && reach.has(node):
			c.report(Routes, "flow %q lists %q as unserved, but it runs and can be reached", f.Name, d)
		case listed:
		case node == nowhere:
			c.report(Routes, "flow %q does not list %q as unserved, though it is stopped", f.Name, d)
		default:
			served++
			if node != source {
				nodes = append(nodes, node)
			}
		}
	}
	for _, d := range f.Unserved {
		if !slices.Contains(f.spec.Destinations, d) {
			c.report(Routes, "flow %q lists %q as unserved, which is no destination of it", f.Name, d)
		}
	}
	if served == 0 {
		c.report(Routes, "flow %q serves no destination, so it must be Stopped", f.Name)
	}
	slices.SortFunc(nodes, func(a, b id) int { return cmp.Compare(c.name(a), c.name(b)) })
	c.scratch.listeners = nodes
	return slices.Compact(nodes)
}

func (c *checker) checkTree(flow string, r route, source id, listeners []id) bool {
	// A node is needed if it forwards or listens.
	reached, needed := &c.scratch.reached, &c.scratch.needed
	reached.clear()
	needed.clear()
	reached.set(source, true)
	for i, l := range r.links {
		if fault := c.hopFault(l, source, reached); fault != "" {
			c.report(Routes, "flow %q, hop %q -> %q: %s", flow, r.hops[i].From, r.hops[i].To, fault)
			return false
		}
		reached.set(c.links[l].to, true)
		needed.set(c.links[l].from, true)
	}
	for _, node := range listeners {
		if !reached.has(node) {
			c.report(Routes, "flow %q does not reach %s", flow, c.name(node))
		}
		needed.set(node, true)
	}
	for _, l := range r.links {
		if to := c.links[l].to; !needed.has(to) {
			c.report(Routes, "flow %q ends at %s, where it has no destination", flow, c.name(to))
		}
	}
	return true
}

// hopFault says why a link cannot extend a tree, or returns "".
func (c *checker) hopFault(l linkID, source id, reached *table[id, bool]) string {
	if l == noLink {
		return "there is no such link"
	}
	switch from := c.links[l].from; {
	case !c.works(l):
		return "the link or one of its ends has failed"
	case !reached.has(from):
		return "no earlier hop leads there from " + c.name(source)
	case from != source && !c.isSwitch(from):
		return "an end system never forwards"
	case reached.has(c.links[l].to):
		return "the route has already been there"
	}
	return ""
}

// checkDisjoint checks that replicas share only what no route can avoid, given
// the links of all their trees.
func (c *checker) checkDisjoint(flow string, links []linkID, source id, listeners []id) {
	linkUses, nodeUses := &c.scratch.linkUses, &c.scratch.nodeUses
	linkUses.clear()
	nodeUses.clear()
	for _, shared := range links {
		node := c.links[shared].to
		linkUses.set(shared, linkUses.get(shared)+1)
		nodeUses.set(node, nodeUses.get(node)+1)
		if linkUses.get(shared) == 2 && c.reachesAll(source, listeners, func(l linkID) bool { return c.works(l) && l != shared }) {
			c.report(Routes, "replicas of flow %q share link %s, which a route can avoid", flow, c.linkName(shared))
		}
		if nodeUses.get(node) == 2 && c.isSwitch(node) && c.reachesAll(source, listeners, func(l linkID) bool {
			return c.works(l) && c.links[l].to != node && c.links[l].from != node
		}) {
			c.report(Routes, "replicas of flow %q share switch %s, which a route can avoid", flow, c.name(node))
		}
	}
}
