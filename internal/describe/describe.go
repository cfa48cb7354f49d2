// Package describe puts plans into words, for tables, status and Events.
package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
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

// Offset writes when a flow is first sent, or "" if it has no hops.
func Offset(f *plan.Flow) string {
	var offsets []int64
	for _, r := range f.Routes {
		for _, h := range r.Hops {
			offsets = append(offsets, h.OffsetNs)
		}
	}
	if len(offsets) == 0 {
		return ""
	}
	return text.Duration(slices.Min(offsets))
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

// Tally counts what a plan runs, and names what it does not.
type Tally struct {
	Applications, Flows               int
	StoppedApplications, StoppedFlows []string
	// Partial names the flows that run with some destinations unserved.
	Partial []string
}

// Count tallies a plan.
func Count(p *plan.Plan) Tally {
	t := Tally{Applications: len(p.Applications), Flows: len(p.Flows)}
	for _, a := range p.Applications {
		if a.State == plan.Stopped {
			t.StoppedApplications = append(t.StoppedApplications, a.Name)
		}
	}
	for i := range p.Flows {
		if f := &p.Flows[i]; f.State == plan.Stopped {
			t.StoppedFlows = append(t.StoppedFlows, f.Name)
		} else if len(f.Unserved) > 0 {
			t.Partial = append(t.Partial, f.Name)
		}
	}
	return t
}

// String says in one line what does not run.
func (t Tally) String() string {
	var parts []string
	add := func(names []string, noun, state string) {
		if len(names) > 0 {
			parts = append(parts, fmt.Sprintf("%s %s (%s)", text.Count(len(names), noun), state, text.List(names, ", ", 3)))
		}
	}
	add(t.StoppedApplications, "application", "stopped")
	add(t.StoppedFlows, "flow", "stopped")
	add(t.Partial, "flow", "with unserved destinations")
	if len(parts) == 0 {
		return "everything runs"
	}
	return strings.Join(parts, "; ")
}
