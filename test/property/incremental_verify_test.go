package property

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

func TestIncrementalVerificationEqualsTheFullCheck(t *testing.T) {
	t.Parallel()
	verdicts := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds/8; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			(&audit{T: t, generator: newGenerator(seed), verdicts: verdicts}).walk()
		})
	}

	// Agreeing means little unless the wrong plans break every rule.
	t.Log(verdicts)
	for _, verdict := range []verify.Rule{
		"accepted", "invalid model", verify.Format, verify.Routes, verify.Length, verify.Offsets, verify.Order, verify.Overlap,
		verify.Deadline, verify.Isolation, verify.Gates, verify.Placement, verify.Reservations, verify.Stability,
	} {
		if verdicts[string(verdict)] == 0 && *seeds >= 400 {
			t.Errorf("no check came out as %s", verdict)
		}
	}
}

// audit puts one Incremental through a network's life, with right and wrong plans.
type audit struct {
	*testing.T
	*generator
	incremental verify.Incremental
	verdicts    map[string]int
}

func (a *audit) walk() {
	m := a.model()
	inForce := solve(a.T, m, nil)
	a.compare(m, inForce, nil)
	for range 10 {
		// All but the last of these steps are only imagined.
		next, p := m, inForce
		for range pick(a.generator, 1, 1, 2, 3) {
			next = a.attempt(m, pick(a.generator, a.addFault, a.addFault, a.addFault, a.repair, a.repair, a.disturb, a.edit))
			p = a.shareWith(inForce, solve(a.T, next, inForce))
			a.tryWrongPlans(next, p, inForce)
			a.compare(next, p, inForce)
		}
		a.tryWrongPlans(next, p, inForce)
		a.compare(next, p, inForce)
		a.tryWrongPlans(next, p, p)
		a.compare(a.withWrongFault(next), p, inForce)
		a.compare(next, p, p)
		m, inForce = next, p
	}
}

func (a *audit) repair(m *model.Model) { m.Faults = without(a.generator, m.Faults) }

func (a *audit) compare(m *model.Model, p, previous *plan.Plan) {
	a.Helper()
	want, got := verify.Check(m, p, previous), a.incremental.Check(m, p, previous)
	if !reflect.DeepEqual(got, want) {
		a.Fatalf("got: %v\nwant: %v\nmodel: %s\nplan: %s\nprevious: %s", got, want, encode(m), encode(p), encode(previous))
	}
	switch violations, refused := errors.AsType[verify.Violations](want); {
	case want == nil:
		a.verdicts["accepted"]++
	case refused:
		a.verdicts[string(violations[0].Rule)]++
	default:
		a.verdicts["invalid model"]++
	}
}

// shareWith mostly has p use the memory of an earlier plan for what they have in common.
func (a *audit) shareWith(earlier, p *plan.Plan) *plan.Plan {
	if p == earlier || a.oneIn(3) {
		return p
	}
	shared := *p
	shared.Flows, shared.Ports = slices.Clone(p.Flows), slices.Clone(p.Ports)
	for i, f := range p.Flows {
		if was := flowOf(earlier, f.Name); reflect.DeepEqual(was, f) {
			shared.Flows[i] = was
		}
	}
	for i, port := range p.Ports {
		for _, was := range earlier.Ports {
			if slices.Equal(was.Gates, port.Gates) {
				shared.Ports[i].Gates = was.Gates
			}
		}
	}
	return &shared
}

func (a *audit) withWrongFault(m *model.Model) *model.Model {
	n, wrong := &m.Network, *m
	wrong.Faults = append(slices.Clip(m.Faults), model.Fault{
		Name: "wrong",
		Node: pick(a.generator, a.node(n), a.node(n), a.endpoint(n), "nothing"),
		Core: pick(a.generator, nil, nil, new(a.IntN(4)-1)),
		Peer: pick(a.generator, "", a.node(n), a.node(n), a.endpoint(n), "nothing"),
	})
	return &wrong
}

// tryWrongPlans mostly leaves the previous plan out, or stability would refuse
// the plans that a forgotten rule lets through.
func (a *audit) tryWrongPlans(m *model.Model, p, previous *plan.Plan) {
	a.Helper()
	a.compare(m, previous, pick(a.generator, nil, previous))
	for range 6 {
		wrong := deepCopy(p)
		a.corrupt(m, wrong, previous)
		a.compare(m, a.shareWith(p, wrong), pick(a.generator, nil, nil, previous, p))
		if a.oneIn(4) {
			a.compare(m, pick(a.generator, p, wrong), wrong)
		}
	}
}
