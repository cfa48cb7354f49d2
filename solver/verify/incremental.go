package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Incremental checks one plan after another. While the models differ only in their
// faults, it checks just the flows and ports that differ from those of a plan that
// it has accepted. It is quickest if previous is that very plan, and if what is
// unchanged shares its slices. Any other input is checked in full.
//
// It keeps the models and plans that it is given, previous ones too, and takes the
// same memory for the same content. So nothing in them, or in their slices and
// pointers, may be changed afterwards, except for a model's Faults.
//
// The zero value is ready. It is not safe for concurrent use.
type Incremental struct {
	// plant is the model of last and baseline, but for its faults.
	plant *model.Model
	// last is the plan that was accepted last, and baseline the one that it was
	// compared with. Keeping both means that the answers to many imagined faults
	// are each compared with the plan in force, and not with one another.
	last, baseline *survey
	// outdated is what outdatedFlows made of the plan outdatedIn.
	outdated   []bool
	outdatedIn *plan.Plan
}

// Check returns just what the function Check returns. A refused plan does not
// replace those that are kept.
func (v *Incremental) Check(m *model.Model, p, previous *plan.Plan) error {
	if v.last != nil && same.Plant(v.plant, m) {
		base := v.last
		if v.baseline != nil && v.baseline.plan == previous && v.last.plan != previous {
			base = v.baseline
		}
		if accepted := v.checkAgainst(base, m.Faults, p, previous); accepted != nil {
			v.plant, v.last, v.baseline = m, accepted, base
			return nil
		}
	}
	// Only the full check words a refusal, so the two cannot differ in that.
	accepted, err := checkInFull(m, p, previous)
	if err == nil {
		newChecker(accepted).sortWindows()
		*v = Incremental{plant: m, last: accepted}
	}
	return err
}

// checkAgainst returns the survey of p if what differs from base keeps the rules.
// It returns nil if not, or if the plans cannot be compared.
func (v *Incremental) checkAgainst(base *survey, faults []model.Fault, p, previous *plan.Plan) *survey {
	changed, silent, aligned := compareFlows(base.plan.Flows, p.Flows)
	if !aligned || !base.validFaults(faults) {
		return nil
	}
	c := newChecker(newSurvey(base.world, newOutage(base.world, faults), p, base.specs))
	if !c.recheckFormat(changed) {
		return nil
	}
	c.checkPlacement()
	c.recheckStreams(base, changed)
	c.findPorts()
	ports, reservations := c.recheckFlows(base, changed)
	c.recheckRoutes(base)
	c.checkPorts(ports)
	if reservations || !slices.EqualFunc(base.plan.Shapers, p.Shapers, sameShaper) {
		c.checkReservations()
	}

	switch {
	case previous == base.plan:
		// An unchanged flow can still break with what its talker was set up for.
		v.checkStability(c.transitionFrom(previous, base.specs), append(changed, silent...))
	case previous != nil && c.checkPrevious(previous):
		v.checkStability(c.transitionFrom(previous, c.specsOf(previous)), c.allFlows())
	}
	if len(c.violations) > 0 {
		return nil
	}
	return c.survey
}

// checkStability spares all steps from one plan but the first the search for its
// outdated flows.
func (v *Incremental) checkStability(t *transition, flows []flowID) {
	find := t.outdated
	t.outdated = func() []bool {
		if v.outdatedIn != t.old.plan {
			v.outdated, v.outdatedIn = find(), t.old.plan
		}
		return v.outdated
	}
	t.checkStability(flows)
}
