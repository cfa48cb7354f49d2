// Package verify checks a plan against the rules in docs/rules.md, from the
// model and the plan alone. It shares no scheduling code with the planner, so
// that a mistake must be made twice to reach a node.
package verify

import (
	"strings"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Rule names what a plan breaks.
type Rule string

// The rules, in the order of docs/rules.md.
const (
	Format       Rule = "format"
	Routes       Rule = "rule 1 (routes)"
	Length       Rule = "rule 2 (length)"
	Offsets      Rule = "rule 3 (offsets)"
	Order        Rule = "rule 4 (order)"
	Overlap      Rule = "rule 5 (no overlap)"
	Deadline     Rule = "rule 6 (deadline)"
	Isolation    Rule = "rule 7 (queue isolation)"
	Gates        Rule = "rule 8 (gate lists)"
	Placement    Rule = "rule 9 (placement)"
	Reservations Rule = "rule 10 (reservations)"
	Stability    Rule = "stability"
)

// Violation is one broken rule.
type Violation struct {
	Rule    Rule
	Message string
}

// Violations is an error that lists the first hundred broken rules.
type Violations []Violation

const maxViolations = 100

func (vs Violations) Error() string {
	lines := make([]string, len(vs))
	for i, v := range vs {
		lines[i] = string(v.Rule) + ": " + v.Message
	}
	return strings.Join(lines, "\n")
}

// Check returns nil if p is a valid plan for m, Violations if it is not, and
// model.Problems if m itself is invalid. With a previous plan, it also checks
// that nothing changed that was not affected.
func Check(m *model.Model, p, previous *plan.Plan) error {
	_, err := checkInFull(m, p, previous)
	return err
}

// checkInFull is Check, and also returns what it learnt of a plan that it accepts.
func checkInFull(m *model.Model, p, previous *plan.Plan) (*survey, error) {
	if problems := m.Validate(); len(problems) > 0 {
		return nil, problems
	}
	w := newWorld(m)
	c := newChecker(newSurvey(w, newOutage(w, m.Faults), p, w.specsOf(p)))
	if c.checkFormat() {
		c.checkPlacement()
		c.loads = c.collect(c.allFlows(), (*checker).checkFlow)
		c.checkStreams()
		c.findPorts()
		c.checkPorts(c.allLinks())
		c.checkReservations()
		if previous != nil && c.checkPrevious(previous) {
			c.transitionFrom(previous, w.specsOf(previous)).checkStability(c.allFlows())
		}
	}
	if len(c.violations) > 0 {
		return nil, c.violations
	}
	return c.survey, nil
}
