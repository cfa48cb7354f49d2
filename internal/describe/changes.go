package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Change is what one step did to one application or flow.
type Change struct {
	// Noun is "application" or "flow".
	Noun, Name string
	// Verb is a past participle, such as "moved" or "stopped".
	Verb   string
	Detail string
}

// Changes describes each thing that next lists as changed. Without the previous
// plan it can tell only how they stand now. A first plan changes nothing.
func Changes(previous, next *plan.Plan) (changes []Change) {
	if next.Change.Strategy == plan.Initial {
		return nil
	}
	known := previous != nil
	if !known {
		previous = &plan.Plan{}
	}
	appName, flowName := func(a *plan.Application) string { return a.Name }, func(f *plan.Flow) string { return f.Name }
	oldApps, newApps := byName(previous.Applications, appName), byName(next.Applications, appName)
	oldFlows, newFlows := byName(previous.Flows, flowName), byName(next.Flows, flowName)

	add := func(noun, name, verb, detail string) {
		if verb == "added" && !known {
			verb, detail = "changed", "now "+detail
		}
		changes = append(changes, Change{noun, name, verb, detail})
	}
	for _, name := range next.Change.Applications {
		verb, detail := applicationChange(oldApps[name], newApps[name])
		add("application", name, verb, detail)
	}
	for _, name := range next.Change.Flows {
		verb, detail := flowChange(oldFlows[name], newFlows[name])
		add("flow", name, verb, detail)
	}
	return changes
}

func byName[T any](items []T, name func(*T) string) map[string]*T {
	index := make(map[string]*T, len(items))
	for i := range items {
		index[name(&items[i])] = &items[i]
	}
	return index
}

func applicationChange(was, now *plan.Application) (verb, detail string) {
	switch {
	case now == nil:
		return "removed", ""
	case now.State == plan.Stopped:
		return "stopped", string(now.Reason)
	case was == nil:
		return "added", "on " + Seat(now)
	case was.State == plan.Stopped:
		return "restored", "on " + Seat(now)
	}

	period := "a period of " + text.Duration(now.PeriodNs)
	switch moved := fmt.Sprintf("from %s to %s", Seat(was), Seat(now)); {
	case Seat(was) != Seat(now) && was.PeriodNs != now.PeriodNs:
		return "moved", moved + ", at " + period
	case Seat(was) != Seat(now):
		return "moved", moved
	case now.State == plan.Compressed && now.PeriodNs > was.PeriodNs:
		return "stretched", "to " + period
	case was.State == plan.Compressed && now.PeriodNs < was.PeriodNs:
		return "relaxed", "to " + period
	}
	return "changed", "to " + period
}

func flowChange(was, now *plan.Flow) (verb, detail string) {
	if now == nil {
		return "removed", ""
	}
	route := strings.Join(Routes(now), " and ")
	switch {
	case now.State == plan.Stopped:
		return "stopped", string(now.Reason)
	case was == nil:
		return "added", route
	case was.State == plan.Stopped:
		return "restored", route
	case was.State != now.State && now.Reason == plan.Fallback:
		return "demoted", "to RC, on " + route
	case was.State != now.State && was.Reason == plan.Fallback:
		return "promoted", "to TT, on " + route
	case !slices.Equal(Routes(was), Routes(now)) || !slices.Equal(was.Unserved, now.Unserved):
		return "rerouted", route
	case was.State == plan.Routed || now.State == plan.Routed:
		return "changed", "on the same route"
	case Offset(was) != Offset(now):
		return "rescheduled", fmt.Sprintf("sent at %s, not %s", Offset(now), Offset(was))
	}
	return "rescheduled", "on the same route"
}

// Summary tells a plan's changes in one line: a few applications by name, and
// the rest by number.
func Summary(p *plan.Plan, changes []Change) string {
	if p.Change.Strategy == plan.Initial {
		return "planned " + text.Count(len(p.Applications), "application") + " and " + text.Count(len(p.Flows), "flow")
	}
	const named = 2
	type kind struct{ noun, verb string }
	var order []kind
	groups := map[kind][]Change{}
	for _, c := range changes {
		k := kind{c.Noun, c.Verb}
		if groups[k] == nil {
			order = append(order, k)
		}
		groups[k] = append(groups[k], c)
	}

	var parts []string
	for _, k := range order {
		if group := groups[k]; len(group) > named || k.noun == "flow" {
			parts = append(parts, text.Count(len(group), k.noun)+" "+k.verb)
			continue
		}
		for _, c := range groups[k] {
			if c.Verb == "stopped" {
				c.Detail = ""
			}
			parts = append(parts, strings.TrimSpace(c.Name+" "+c.Verb+" "+c.Detail))
		}
	}
	if len(parts) == 0 {
		return "nothing moved"
	}
	return strings.Join(parts, "; ")
}
