package window

// Effort is counted in steps of roughly equal cost: looking at one link for a route,
// or at one lane for a window.
const (
	// legEffort is what it counts as to set one hop up for a search.
	legEffort = 20
	// sharedEffort is shared among the requests of one pass, within bounds for each.
	sharedEffort = 16_000_000
	minAllowance = 6000
	maxAllowance = 1_000_000
	// thoroughAllowance is the least with which every chance is followed up.
	thoroughAllowance = 100_000
	// sweepsPerAllowance says how much of it one sweep may take.
	sweepsPerAllowance = 4
)

// Effort returns the work done so far. Searches that are bounded by it, and not by
// time, are reproducible.
func (p *Planner) Effort() int64 { return p.search.effort + p.routes.Steps() }

// ShareAmong says how many flows are about to be placed. The more there are, the
// sooner each is given up, so that an overloaded network is answered in time.
func (p *Planner) ShareAmong(flows int) {
	p.search.allowance = min(max(sharedEffort/int64(max(flows, 1)), minAllowance), maxAllowance)
}

func (s *search) beginSweep() { s.sweepEnd = s.effort + s.allowance/sweepsPerAllowance }

func (s *search) tired() bool { return s.effort > s.sweepEnd }

// saturated returns a leg whose gate list has room only if the window fills gaps
// exactly. Among many flows, that is too rare to be worth a search.
func (s *search) saturated() *leg {
	for i := 0; i < len(s.legs) && s.allowance < thoroughAllowance; i++ {
		if l := &s.legs[i]; l.tight && s.touchingEntries(l) > l.entries {
			return l
		}
	}
	return nil
}
