package verify

import (
	"slices"
	"sync"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// transition is the step from a previous plan to the checker's.
type transition struct {
	*checker
	// old has the previous plan, under the new plan's model and faults.
	old *checker
	// outdated marks the previous plan's flows that an edit has made invalid.
	// Faults and moves explain most changes, and are far cheaper to see.
	outdated func() []bool
}

// checkPrevious reports whether a previous plan is whole, and for this network.
func (c *checker) checkPrevious(previous *plan.Plan) bool {
	if err := previous.Validate(); err != nil {
		c.report(Format, "previous plan: %v", err)
		return false
	}
	if previous.Network != c.net.Name {
		c.report(Format, "the previous plan is for network %q, not %q", previous.Network, c.net.Name)
		return false
	}
	return true
}

func (c *checker) transitionFrom(previous *plan.Plan, specs []*flowSpec) *transition {
	old := newChecker(newSurvey(c.world, c.outage, previous, specs))
	return &transition{c, old, sync.OnceValue(old.outdatedFlows)}
}

// checkStability checks the promise that what is not affected does not change,
// for all applications and the given flows.
func (t *transition) checkStability(flows []flowID) {
	if now, was := t.plan.Revision, t.old.plan.Revision; now < was {
		t.report(Stability, "revision %d is lower than the previous, %d", now, was)
	}
	t.checkApplicationsStay()
	t.checkFlowsStay(flows)
}

// mayDisplace reports whether the plan owns up to disturbing something that was
// not affected, with one of the strategies that may.
func (c *checker) mayDisplace(listed []string, name string, strategies ...plan.Strategy) bool {
	return slices.Contains(strategies, c.plan.Change.Strategy) && slices.Contains(listed, name)
}
