package solver

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
)

// method returns the named planning method, or nil if it is not built.
func method(name string) ladder.NewMethod {
	if name == "window" {
		return func(net *topo.Network, t *tables.Tables) ladder.Method { return window.New(net, t) }
	}
	return nil
}

// Validate returns everything that keeps the model from being planned: what is
// wrong with it, and what it asks for that is not built yet.
func Validate(m *model.Model) model.Problems {
	problems := m.Validate()
	refuse := func(kind model.Kind, name, field, format string, args ...any) {
		problems = append(problems, model.Problem{Kind: kind, Name: name, Field: field, Message: fmt.Sprintf(format, args...)})
	}

	n := &m.Network
	if slices.Contains([]string{"jilp", "ojilp", "sca-ilp", "rilp", "mlilp", "spr-ilp", "lbr-ilp"}, n.Method) {
		refuse(model.KindNetwork, n.Name, "spec.method", "method %q is not supported yet: use window", n.Method)
	} else if method(n.Method) == nil {
		refuse(model.KindNetwork, n.Name, "spec.method", "method %s is unknown: use window", text.Quote(n.Method))
	}
	for i, a := range n.Applications {
		if a.Period > 0 && a.MaxPeriod > a.Period {
			refuse(model.KindNetwork, n.Name, fmt.Sprintf("spec.applications[%d].maxPeriod", i),
				"stretching %q to %s is not supported yet: remove maxPeriod and elasticity", a.Name, text.Duration(a.MaxPeriod))
		}
	}
	for _, f := range m.Flows {
		if slices.Contains([]model.Class{model.RC, model.AVB, model.BE}, f.Class) {
			refuse(model.KindFlow, f.Name, "spec.class", "class %s is not supported yet: use TT", f.Class)
		}
		if f.Redundancy > 1 {
			refuse(model.KindFlow, f.Name, "spec.redundancy", "%d replicas are not supported yet: use 1", f.Redundancy)
		}
	}
	return problems
}
