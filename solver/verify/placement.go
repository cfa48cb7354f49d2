package verify

import (
	"math/big"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkPlacement checks rule 9.
func (c *checker) checkPlacement() {
	overloaded := c.overloadedCores(func(a seat) int64 { return a.PeriodNs })
	for _, a := range c.seats {
		if a.State == plan.Stopped {
			continue
		}
		if fault := c.seatFault(a); fault != "" {
			c.report(Placement, "application %q on core %d of %q: %s", a.Name, a.at.index, a.EndSystem, fault)
		}
		if overloaded[a.at] {
			c.report(Placement, "core %d of %q, with application %q, is loaded past 100%%", a.at.index, a.EndSystem, a.Name)
			delete(overloaded, a.at)
		}
		for _, other := range a.spec.ApartFrom {
			if c.hosts[c.ids[other]] == a.at.endSystem {
				c.report(Placement, "application %q must be apart from %q, and both are on %q", a.Name, other, a.EndSystem)
			}
		}
		switch period := int64(a.spec.Period); {
		case a.State == plan.Running && a.PeriodNs != period:
			c.report(Placement, "application %q runs at a period of %d ns, not its own %d ns", a.Name, a.PeriodNs, period)
		case a.State == plan.Compressed && (a.PeriodNs <= period || a.PeriodNs > longestPeriod(a.spec)):
			c.report(Placement, "application %q is compressed to %d ns, which must be above its period and at most %d ns", a.Name, a.PeriodNs, longestPeriod(a.spec))
		}
	}
}

// longestPeriod returns how far an application's period may stretch.
func longestPeriod(spec *model.Application) int64 {
	if optional.Or(spec.Elasticity, 1) == 0 {
		return int64(spec.Period)
	}
	return int64(max(spec.Period, spec.MaxPeriod))
}

// seatFault says why a running application cannot be where it is, whatever
// else is there, or returns "".
func (s *survey) seatFault(a seat) string {
	host, allowed := s.entities[a.at.endSystem].endSystem, a.spec.AllowedEndSystems
	switch {
	case host == nil || a.at.index < 0 || a.at.index >= host.Cores:
		return "there is no such core"
	case s.failedNodes[a.at.endSystem] || s.failedCores[a.at]:
		return "the core has failed"
	case len(allowed) > 0 && !slices.Contains(allowed, a.EndSystem):
		return "the end system is not in allowedEndSystems"
	}
	return ""
}

func (s *survey) overloadedCores(period func(seat) int64) map[core]bool {
	loaded := func(a seat) bool { return a.State != plan.Stopped && a.spec != nil && period(a) > 0 }
	rough := make(map[core]float64, len(s.seats))
	var nearlyFull bool
	for _, a := range s.seats {
		if loaded(a) {
			load := rough[a.at] + float64(a.spec.WCET)/float64(period(a))
			rough[a.at], nearlyFull = load, nearlyFull || load > clearlyBelowOne
		}
	}
	if !nearlyFull {
		return nil
	}

	exact, overloaded, one := map[core]*big.Rat{}, map[core]bool{}, big.NewRat(1, 1)
	for _, a := range s.seats {
		if !loaded(a) || rough[a.at] <= clearlyBelowOne {
			continue
		}
		load := big.NewRat(int64(a.spec.WCET), period(a))
		if before := exact[a.at]; before != nil {
			load.Add(load, before)
		}
		exact[a.at], overloaded[a.at] = load, load.Cmp(one) > 0
	}
	return overloaded
}
