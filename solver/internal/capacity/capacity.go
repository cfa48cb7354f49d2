// Package capacity decides whether applications fit on one core, and how far
// their periods must stretch if they do not.
package capacity

import (
	"math/big"
	"time"
)

// Task takes WCET of every Period.
type Task struct {
	WCET, Period time.Duration
}

func (t Task) load() *big.Rat { return big.NewRat(int64(t.WCET), int64(t.Period)) }

// Fits reports, exactly, whether the sum of WCET/Period is at most 1.
func Fits(tasks []Task) bool {
	// Floating point is quick, and right unless the core is all but full.
	if load := Percent(tasks); load < 99.9999 || load > 100.0001 {
		return load < 100
	}
	var sum big.Rat
	for _, t := range tasks {
		sum.Add(&sum, t.load())
	}
	return sum.Cmp(big.NewRat(1, 1)) <= 0
}

// Percent returns the load that tasks put on a core.
func Percent(tasks []Task) float64 {
	var sum float64
	for _, t := range tasks {
		sum += float64(t.WCET) / float64(t.Period)
	}
	return sum * 100
}
