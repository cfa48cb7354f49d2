package solver

import (
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
)

// method returns the named planning method, or nil if it is not built.
func method(name string) ladder.NewMethod {
	if name == "window" {
		return func(net *topo.Network, t *tables.Tables, l *reserve.Ledger) ladder.Method {
			return window.New(net, t, l)
		}
	}
	return nil
}

// Validate returns everything that keeps the model from being planned: what is
// wrong with it, and what it asks for that is not built yet.
func Validate(m *model.Model) model.Problems {
	problems := m.Validate()
	n := &m.Network
	refuse := func(format string) {
		problems = append(problems, model.Problem{Kind: model.KindNetwork, Name: n.Name, Field: "spec.method", Message: fmt.Sprintf(format, text.Quote(n.Method))})
	}
	if slices.Contains([]string{"jilp", "ojilp", "sca-ilp", "rilp", "mlilp", "spr-ilp", "lbr-ilp"}, n.Method) {
		refuse("method %s is not supported yet: use window")
	} else if method(n.Method) == nil {
		refuse("method %s is unknown: use window")
	}
	return problems
}
