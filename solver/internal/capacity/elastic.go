package capacity

import (
	"math/big"
	"slices"
	"time"
)

// Spring is a task whose period may stretch to Longest. Elasticity is positive.
type Spring struct {
	Task
	Longest    time.Duration
	Elasticity float64
}

// Compress returns the shortest periods at which the springs fit beside the
// rigid tasks, or false if even their longest are too short. By the elastic
// task model (Buttazzo et al., 1998), each sheds load in proportion to its
// elasticity until it reaches its longest period. Sorting them by when they do
// takes O(n log n) steps (Sudvarg et al., 2021). The arithmetic is exact, and
// periods are rounded up to 1 ns.
func Compress(rigid []Task, springs []Spring) ([]time.Duration, bool) {
	type spring struct {
		index int
		// give is the most load that it can shed, and limit the force at which it has.
		load, give, elasticity, limit *big.Rat
	}
	excess, yielding := big.NewRat(-1, 1), new(big.Rat)
	for _, t := range rigid {
		excess.Add(excess, t.load())
	}
	periods, order := make([]time.Duration, len(springs)), make([]spring, len(springs))
	for i, t := range springs {
		s := spring{index: i, load: t.load(), elasticity: new(big.Rat).SetFloat64(t.Elasticity)}
		s.give = new(big.Rat).Sub(s.load, Task{t.WCET, t.Longest}.load())
		s.limit = new(big.Rat).Quo(s.give, s.elasticity)
		excess.Add(excess, s.load)
		yielding.Add(yielding, s.elasticity)
		periods[i], order[i] = t.Period, s
	}
	slices.SortFunc(order, func(a, b spring) int { return a.limit.Cmp(b.limit) })

	for _, s := range order {
		if excess.Sign() <= 0 {
			break
		}
		shed := new(big.Rat).Mul(excess, s.elasticity)
		if shed.Quo(shed, yielding); shed.Cmp(s.give) > 0 {
			shed = s.give
		}
		excess.Sub(excess, shed)
		yielding.Sub(yielding, s.elasticity)
		periods[s.index] = periodFor(springs[s.index].WCET, s.load.Sub(s.load, shed))
	}
	return periods, excess.Sign() <= 0
}

// periodFor returns the shortest period at which wcet is at most the load.
func periodFor(wcet time.Duration, load *big.Rat) time.Duration {
	work := new(big.Int).Mul(big.NewInt(int64(wcet)), load.Denom())
	period, rest := work.QuoRem(work, load.Num(), new(big.Int))
	return time.Duration(period.Int64() + int64(rest.Sign()))
}
