// Package describe puts plans into words, for tables, status and Events.
package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Route writes a tree on one line: "a > s1 > (b, s2 > c)".
func Route(r plan.Route) string {
	if len(r.Hops) == 0 {
		return "within one end system"
	}
	next := map[string][]string{}
	for _, h := range r.Hops {
		next[h.From] = append(next[h.From], h.To)
	}
	var from func(node string) string
	from = func(node string) string {
		branches := next[node]
		delete(next, node)
		slices.Sort(branches)
		for i, child := range branches {
			branches[i] = from(child)
		}
		switch len(branches) {
		case 0:
			return node
		case 1:
			return node + " > " + branches[0]
		}
		return node + " > (" + strings.Join(branches, ", ") + ")"
	}
	return from(r.Hops[0].From)
}

// Routes describes each replica of a flow.
func Routes(f *plan.Flow) (routes []string) {
	for _, r := range f.Routes {
		routes = append(routes, Route(r))
	}
	return routes
}

// Offset writes when a flow is first sent, or "" if it has no windows.
func Offset(f *plan.Flow) string {
	var offsets []int64
	for _, r := range f.Routes {
		for _, h := range r.Hops {
			offsets = append(offsets, h.OffsetNs)
		}
	}
	if len(offsets) == 0 || f.State == plan.Routed {
		return ""
	}
	return text.Duration(slices.Min(offsets))
}

// Latency writes a running flow's latency or its bound, or "" if it has none.
func Latency(f *plan.Flow) string {
	if f.State == plan.Stopped || f.State == plan.Routed && f.LatencyNs == 0 {
		return ""
	}
	return text.Duration(f.LatencyNs)
}

// Short reports whether a flow runs with fewer replicas than it asks for.
func Short(f *plan.Flow) bool {
	return len(f.Routes) > 0 && len(f.Routes[0].Hops) > 0 && len(f.Routes) < len(f.Streams)
}

// Seat writes where a running application is.
func Seat(a *plan.Application) string {
	return fmt.Sprintf("%s core %d", a.EndSystem, *a.Core)
}

// Fault writes what has failed.
func Fault(f model.Fault) string {
	switch {
	case f.Core != nil:
		return fmt.Sprintf("%s core %d", f.Node, *f.Core)
	case f.Peer != "":
		return fmt.Sprintf("link %s - %s", f.Node, f.Peer)
	}
	return "node " + f.Node
}

// Setback tells that an ILP method could not place all that it was asked to.
func Setback(method string, ilp *solver.ILP) string {
	return fmt.Sprintf("method %s could not place everything, so window's answer stands for the rest: %s", method, ilp.Message)
}
