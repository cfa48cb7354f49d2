package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// locate returns the working end system where an endpoint is, or "".
func (c *checker) locate(endpoint string) string {
	node := endpoint
	if c.apps[endpoint] != nil {
		node = c.hosts[endpoint]
	}
	if c.failedNodes[node] {
		return ""
	}
	return node
}

// checkFlow checks what can be seen from one flow alone, and collects its
// hops for the checks between flows.
func (c *checker) checkFlow(f *plan.Flow) {
	if f.State == plan.Stopped {
		if slices.ContainsFunc(f.Routes, func(r plan.Route) bool { return len(r.Hops) > 0 }) {
			c.report(Routes, "flow %q is stopped, but has hops", f.Name)
		}
		return
	}
	spec := c.flows[f.Name]
	if c.checkRoutes(spec, f) {
		c.checkCarriage(spec, f)
	}
}

// checkRoutes checks rule 1, and reports whether every route is a tree.
func (c *checker) checkRoutes(spec *model.Flow, f *plan.Flow) bool {
	source := c.locate(spec.Source)
	if source == "" {
		c.report(Routes, "flow %q runs, but its source %q does not", f.Name, spec.Source)
		return false
	}
	listeners := c.listeners(spec, f, source)
	switch replicas := len(f.Routes); {
	case replicas == 0 && len(listeners) > 0:
		c.report(Routes, "flow %q has no route", f.Name)
	case replicas > 0 && f.Replica(replicas-1) >= spec.Redundancy:
		c.report(Routes, "flow %q has %d replicas, and asks for %d", f.Name, f.Replica(replicas-1)+1, spec.Redundancy)
	case replicas < spec.Redundancy && len(listeners) > 0 && f.Reason == "":
		c.report(Routes, "flow %q has %d of %d replicas, and no reason", f.Name, replicas, spec.Redundancy)
	}

	trees := true
	for _, route := range f.Routes {
		trees = c.checkTree(f.Name, route.Hops, source, listeners) && trees
	}
	if trees && len(f.Routes) > 1 {
		c.checkDisjoint(f, source, listeners)
	}
	return trees
}

// listeners checks the unserved list, and returns the other end systems that
// the flow must reach.
func (c *checker) listeners(spec *model.Flow, f *plan.Flow, source string) []string {
	var reach map[string]bool
	if len(f.Unserved) > 0 {
		reach = c.reachable(source, c.works)
	}
	var nodes []string
	served := 0
	for _, d := range spec.Destinations {
		node := c.locate(d)
		switch listed := slices.Contains(f.Unserved, d); {
		case listed && reach[node]:
			c.report(Routes, "flow %q lists %q as unserved, but it runs and can be reached", f.Name, d)
		case listed:
		case node == "":
			c.report(Routes, "flow %q does not list %q as unserved, though it is stopped", f.Name, d)
		default:
			served++
			if node != source {
				nodes = append(nodes, node)
			}
		}
	}
	for _, d := range f.Unserved {
		if !slices.Contains(spec.Destinations, d) {
			c.report(Routes, "flow %q lists %q as unserved, which is no destination of it", f.Name, d)
		}
	}
	if served == 0 {
		c.report(Routes, "flow %q serves no destination, so it must be Stopped", f.Name)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (c *checker) checkTree(flow string, hops []plan.Hop, source string, listeners []string) bool {
	reached := map[string]bool{source: true}
	forwards := map[string]bool{}
	for _, h := range hops {
		e := edge{h.From, h.To}
		var fault string
		switch _, exists := c.links[e]; {
		case !exists:
			fault = "there is no such link"
		case !c.works(e):
			fault = "the link or one of its ends has failed"
		case !reached[h.From]:
			fault = "no earlier hop leads there from " + source
		case h.From != source && c.switches[h.From] == nil:
			fault = "an end system never forwards"
		case reached[h.To]:
			fault = "the route has already been there"
		}
		if fault != "" {
			c.report(Routes, "flow %q, hop %q -> %q: %s", flow, h.From, h.To, fault)
			return false
		}
		reached[h.To], forwards[h.From] = true, true
	}
	for _, node := range listeners {
		if !reached[node] {
			c.report(Routes, "flow %q does not reach %s", flow, node)
		}
	}
	for _, h := range hops {
		if _, wanted := slices.BinarySearch(listeners, h.To); !wanted && !forwards[h.To] {
			c.report(Routes, "flow %q ends at %s, where it has no destination", flow, h.To)
		}
	}
	return true
}

// checkDisjoint checks that replicas share only what no route can avoid.
func (c *checker) checkDisjoint(f *plan.Flow, source string, listeners []string) {
	avoidable := func(banned func(edge) bool) bool {
		reach := c.reachable(source, func(e edge) bool { return c.works(e) && !banned(e) })
		return !slices.ContainsFunc(listeners, func(node string) bool { return !reach[node] })
	}
	links, switches := map[edge]int{}, map[string]int{}
	for _, route := range f.Routes {
		for _, h := range route.Hops {
			shared := edge{h.From, h.To}
			if links[shared]++; links[shared] == 2 && avoidable(func(e edge) bool { return e == shared }) {
				c.report(Routes, "replicas of flow %q share link %s, which a route can avoid", f.Name, shared)
			}
			if switches[h.To]++; switches[h.To] == 2 && c.switches[h.To] != nil && avoidable(func(e edge) bool { return e.to == h.To }) {
				c.report(Routes, "replicas of flow %q share switch %s, which a route can avoid", f.Name, h.To)
			}
		}
	}
}
