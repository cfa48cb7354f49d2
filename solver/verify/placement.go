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
	overloaded := c.overloadedCores(func(a plan.Application) int64 { return a.PeriodNs })
	for _, a := range c.plan.Applications {
		if a.State == plan.Stopped {
			continue
		}
		spec := c.apps[a.Name]
		if fault := c.seatFault(a); fault != "" {
			c.report(Placement, "application %q on core %d of %q: %s", a.Name, *a.Core, a.EndSystem, fault)
		}
		if at := (core{a.EndSystem, *a.Core}); overloaded[at] {
			c.report(Placement, "core %d of %q, with application %q, is loaded past 100%%", at.index, at.endSystem, a.Name)
			delete(overloaded, at)
		}
		for _, other := range spec.ApartFrom {
			if c.hosts[other] == a.EndSystem {
				c.report(Placement, "application %q must be apart from %q, and both are on %q", a.Name, other, a.EndSystem)
			}
		}
		switch period := int64(spec.Period); {
		case a.State == plan.Running && a.PeriodNs != period:
			c.report(Placement, "application %q runs at a period of %d ns, not its own %d ns", a.Name, a.PeriodNs, period)
		case a.State == plan.Compressed && (a.PeriodNs <= period || a.PeriodNs > longestPeriod(spec)):
			c.report(Placement, "application %q is compressed to %d ns, which must be above its period and at most %d ns", a.Name, a.PeriodNs, longestPeriod(spec))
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
func (c *checker) seatFault(a plan.Application) string {
	host, allowed := c.endSystems[a.EndSystem], c.apps[a.Name].AllowedEndSystems
	switch {
	case host == nil || *a.Core < 0 || *a.Core >= host.Cores:
		return "there is no such core"
	case c.failedNodes[a.EndSystem] || c.failedCores[core{a.EndSystem, *a.Core}]:
		return "the core has failed"
	case len(allowed) > 0 && !slices.Contains(allowed, a.EndSystem):
		return "the end system is not in allowedEndSystems"
	}
	return ""
}

func (c *checker) overloadedCores(period func(plan.Application) int64) map[core]bool {
	loads, overloaded, one := map[core]*big.Rat{}, map[core]bool{}, big.NewRat(1, 1)
	for _, a := range c.plan.Applications {
		spec := c.apps[a.Name]
		if a.State == plan.Stopped || spec == nil || period(a) <= 0 {
			continue
		}
		at := core{a.EndSystem, *a.Core}
		load := big.NewRat(int64(spec.WCET), period(a))
		if before := loads[at]; before != nil {
			load.Add(load, before)
		}
		loads[at], overloaded[at] = load, load.Cmp(one) > 0
	}
	return overloaded
}
