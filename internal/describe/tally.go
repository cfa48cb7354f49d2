package describe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Tally counts what a plan runs, and names what it does not.
type Tally struct {
	Applications, Flows               int
	StoppedApplications, StoppedFlows []string
	// NotFound names those of both kinds that are not proved impossible.
	NotFound []string
	// Partial names the flows that run with some destinations unserved.
	Partial []string
	// These run with less than they ask for.
	Compressed, FellBack, Short []string
}

// Count tallies a plan.
func Count(p *plan.Plan) Tally {
	t := Tally{Applications: len(p.Applications), Flows: len(p.Flows)}
	note := func(list *[]string, name string, belongs bool) {
		if belongs {
			*list = append(*list, name)
		}
	}
	for _, a := range p.Applications {
		note(&t.StoppedApplications, a.Name, a.State == plan.Stopped)
		note(&t.NotFound, a.Name, a.State == plan.Stopped && !a.Reason.Impossible())
		note(&t.Compressed, a.Name, a.State == plan.Compressed)
	}
	for i := range p.Flows {
		f := &p.Flows[i]
		note(&t.StoppedFlows, f.Name, f.State == plan.Stopped)
		note(&t.NotFound, f.Name, f.State == plan.Stopped && !f.Reason.Impossible())
		note(&t.Partial, f.Name, f.State != plan.Stopped && len(f.Unserved) > 0)
		note(&t.FellBack, f.Name, f.Reason == plan.Fallback)
		note(&t.Short, f.Name, Short(f))
	}
	return t
}

// String says in one line what does not run, and what runs with less.
func (t Tally) String() string {
	return join(cmp.Or(t.Stops(), "everything runs"), t.Reductions())
}

// Stops says what is stopped or unserved, if anything is.
func (t Tally) Stops() string {
	return join(
		some(t.StoppedApplications, "application", "stopped"),
		some(t.StoppedFlows, "flow", "stopped"),
		some(t.Partial, "flow", "with unserved destinations"),
	)
}

// Reductions says what runs with less than it asks for, if anything does.
func (t Tally) Reductions() string {
	return join(
		some(t.Compressed, "application", "compressed"),
		some(t.FellBack, "flow", "carried as RC"),
		some(t.Short, "flow", "short of replicas"),
	)
}

func some(names []string, noun, state string) string {
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("%s %s (%s)", text.Count(len(names), noun), state, text.List(names, ", ", 3))
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}
