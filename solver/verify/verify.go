// Package verify checks a plan against the rules in docs/rules.md, from the
// model and the plan alone. It shares no scheduling code with the planner, so
// that a mistake must be made twice to reach a node.
package verify

import (
	"fmt"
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
	if problems := m.Validate(); len(problems) > 0 {
		return problems
	}
	c := newChecker(newWorld(m), p)
	if c.checkFormat() {
		c.checkPlacement()
		for i := range p.Flows {
			c.checkFlow(&p.Flows[i])
		}
		c.checkStreams()
		c.checkOverlaps()
		c.checkGateLists()
		c.checkReservations()
		if previous != nil {
			c.checkStability(previous)
		}
	}
	if len(c.violations) > 0 {
		return c.violations
	}
	return nil
}

// checker holds one plan beside the world that it must fit.
type checker struct {
	*world
	plan *plan.Plan
	// hosts gives the end system of each running application.
	hosts map[string]string
	// windows and passages collect what is on each directed link as flows are checked.
	windows    map[edge][]window
	passages   map[edge][]*passage
	violations Violations
}

func newChecker(w *world, p *plan.Plan) *checker {
	c := &checker{world: w, plan: p, hosts: map[string]string{}, windows: map[edge][]window{}, passages: map[edge][]*passage{}}
	for _, a := range p.Applications {
		if a.State != plan.Stopped {
			c.hosts[a.Name] = a.EndSystem
		}
	}
	return c
}

func (c *checker) report(rule Rule, format string, args ...any) {
	if len(c.violations) < maxViolations {
		c.violations = append(c.violations, Violation{rule, fmt.Sprintf(format, args...)})
	}
}

// checkFormat reports whether the plan lists exactly what the model declares.
func (c *checker) checkFormat() bool {
	if err := c.plan.Validate(); err != nil {
		c.report(Format, "%v", err)
		return false
	}
	if c.plan.Network != c.net.Name {
		c.report(Format, "the plan is for network %q, not %q", c.plan.Network, c.net.Name)
		return false
	}

	listed := map[string]bool{}
	for _, a := range c.plan.Applications {
		listed[a.Name] = true
		c.checkEntry("application", a.Name, c.apps[a.Name] != nil, a.State == plan.Stopped && (a.Reason == "" || a.Message == ""))
	}
	for _, a := range c.net.Applications {
		if !listed[a.Name] {
			c.report(Format, "application %q is missing from the plan", a.Name)
		}
	}

	clear(listed)
	for _, f := range c.plan.Flows {
		listed[f.Name] = true
		c.checkEntry("flow", f.Name, c.flows[f.Name] != nil, f.State == plan.Stopped && (f.Reason == "" || f.Message == ""))
	}
	for _, f := range c.model.Flows {
		if !listed[f.Name] {
			c.report(Format, "flow %q is missing from the plan", f.Name)
		}
	}
	return len(c.violations) == 0
}

func (c *checker) checkEntry(kind, name string, declared, unexplained bool) {
	if !declared {
		c.report(Format, "%s %q is in the plan, but not in the manifests", kind, name)
	}
	if unexplained {
		c.report(Format, "%s %q is stopped without a reason and a message", kind, name)
	}
}

// checkStreams checks the stream identities that the plan gives, if any.
func (c *checker) checkStreams() {
	owners := map[plan.Stream]string{}
	for _, f := range c.plan.Flows {
		for _, s := range f.Streams {
			if owner, taken := owners[s]; taken {
				c.report(Format, "flows %q and %q share VLAN %d and address %q", owner, f.Name, s.VLAN, s.DestinationMAC)
			}
			owners[s] = f.Name
		}
		if len(f.Streams) > 0 && !asked(c.flows[f.Name], f.Streams[0]) {
			c.report(Format, "flow %q does not have the stream that its spec asks for", f.Name)
		}
		if last := len(f.Routes) - 1; last >= 0 && len(f.Streams) > 0 && f.Replica(last) >= len(f.Streams) {
			c.report(Format, "flow %q has no stream for replica %d", f.Name, f.Replica(last))
		}
	}
}

// asked reports whether s agrees with as much as the flow's spec fixes.
func asked(spec *model.Flow, s plan.Stream) bool {
	return (spec.VLAN == nil || *spec.VLAN == s.VLAN) && (spec.DestinationMAC == "" || spec.DestinationMAC == s.DestinationMAC)
}
