package verify

import "fmt"

// checker checks one plan, on one goroutine.
type checker struct {
	*survey
	violations Violations
	// collected takes the windows and passages of the flows that it checks.
	collected []load
	scratch   scratch
}

// scratch is memory that is used again for each flow, or each port.
type scratch struct {
	listeners, queue      []id
	seen, reached, needed table[id, bool]
	// hopInto gives the index of the hop that leads to a node.
	hopInto     table[id, int]
	passageInto table[id, *passage]
	arrivals    table[id, span]
	nodeUses    table[id, int]
	linkUses    table[linkID, int]
	timeline    timeline
}

func newChecker(s *survey) *checker { return &checker{survey: s} }

func (c *checker) report(rule Rule, format string, args ...any) {
	if len(c.violations) < maxViolations {
		c.violations = append(c.violations, Violation{rule, fmt.Sprintf(format, args...)})
	}
}

// objects reports whether a check finds a violation, and keeps no record of it.
func (c *checker) objects(check func()) bool {
	before := c.violations
	c.violations = nil
	check()
	found := len(c.violations) > 0
	c.violations = before
	return found
}
