// Package milp states mixed-integer linear programs, and has COIN-OR Cbc or
// HiGHS solve them as a child process.
package milp

import (
	"cmp"
	"math"
	"slices"
)

// Tolerance is how far a solver may let an integer stray, or a row be broken.
const Tolerance = 1e-7

// leastGap is a difference in the objective that is not worth a search.
const leastGap = 1e-3

type term struct {
	column      int32
	coefficient float64
}

// Expr is a linear expression. It is a value: no operation changes its operands.
// The zero Expr is the constant 0.
type Expr struct {
	terms    []term
	constant float64
}

// Number is a coefficient or a bound.
type Number interface{ ~int | ~int64 | ~float64 }

// Const returns a constant.
func Const[N Number](n N) Expr { return Expr{constant: float64(n)} }

// Times returns n × e.
func Times[N Number](n N, e Expr) Expr {
	if n == 0 {
		return Expr{}
	}
	scaled := Expr{slices.Clone(e.terms), float64(n) * e.constant}
	for i := range scaled.terms {
		scaled.terms[i].coefficient *= float64(n)
	}
	return scaled
}

// Sum adds expressions.
func Sum(all ...Expr) (sum Expr) {
	for _, e := range all {
		sum.terms, sum.constant = append(sum.terms, e.terms...), sum.constant+e.constant
	}
	return sum
}

// Minus returns e − other.
func (e Expr) Minus(other Expr) Expr { return Sum(e, Times(-1, other)) }

// Not returns 1 − e.
func Not(e Expr) Expr { return Const(1).Minus(e) }

// Is reports whether the expression is the given constant.
func (e Expr) Is(constant float64) bool { return len(e.terms) == 0 && e.constant == constant }

// merged returns the terms by column, with no column twice and no zero.
func (e Expr) merged() []term {
	sorted := slices.SortedStableFunc(slices.Values(e.terms), func(a, b term) int { return cmp.Compare(a.column, b.column) })
	terms := sorted[:0]
	for _, t := range sorted {
		if last := len(terms) - 1; last >= 0 && terms[last].column == t.column {
			terms[last].coefficient += t.coefficient
		} else {
			terms = append(terms, t)
		}
	}
	return slices.DeleteFunc(terms, func(t term) bool { return t.coefficient == 0 })
}

type column struct {
	low, high float64
	integer   bool
}

// row says that its terms sum to at most bound or, if equal is set, to just that.
type row struct {
	terms []term
	bound float64
	equal bool
}

// Model is a program: bounded variables, linear constraints, and an objective.
// With no objective, any feasible point is optimal.
type Model struct {
	columns   []column
	rows      []row
	objective Expr
	// gap is how far from the optimum a solution may be. Unless optimises is set,
	// that is any distance.
	gap       float64
	optimises bool
	// broken is set by a constraint that fails whatever the variables are.
	broken bool
}

// Binary adds a variable that is 0 or 1.
func (m *Model) Binary() Expr { return m.Integer(0, 1) }

// Integer adds a whole variable from low to high.
func (m *Model) Integer(low, high int64) Expr {
	return m.add(column{float64(low), float64(high), true})
}

// Continuous adds a variable from low to high, which must be finite.
func (m *Model) Continuous(low, high float64) Expr { return m.add(column{low, high, false}) }

func (m *Model) add(c column) Expr {
	if c.low >= c.high {
		m.broken = m.broken || c.low > c.high
		return Const(c.low)
	}
	m.columns = append(m.columns, c)
	return Expr{terms: []term{{int32(len(m.columns) - 1), 1}}}
}

// AtMost requires a ≤ b.
func (m *Model) AtMost(a, b Expr) { m.constrain(a.Minus(b), false) }

// Equal requires a = b.
func (m *Model) Equal(a, b Expr) { m.constrain(a.Minus(b), true) }

func (m *Model) constrain(e Expr, equal bool) {
	e.terms = e.merged()
	switch least, most := m.Range(e); {
	case least > 0, equal && most < 0:
		m.broken = true
	case most > 0, equal && least < 0:
		m.rows = append(m.rows, row{e.terms, -e.constant, equal})
	}
}

// Range returns the least and the most that the variables' bounds let an
// expression be. It gives a big-M no larger than it need be.
func (m *Model) Range(e Expr) (least, most float64) {
	least, most = e.constant, e.constant
	for _, t := range e.terms {
		low, high := t.coefficient*m.columns[t.column].low, t.coefficient*m.columns[t.column].high
		least, most = least+min(low, high), most+max(low, high)
	}
	return least, most
}

// Minimise adds to the objective.
func (m *Model) Minimise(e Expr) {
	m.objective.terms, m.optimises = append(m.objective.terms, e.terms...), m.optimises || len(e.terms) > 0
}

// Steer adds to the objective only to guide the search. No time is spent on
// lowering it once there is a solution.
func (m *Model) Steer(e Expr) {
	least, most := m.Range(e)
	m.objective.terms, m.gap = append(m.objective.terms, e.terms...), m.gap+most-least
}

// Size returns the number of variables and of constraints. Those that bounds
// alone decide do not count.
func (m *Model) Size() (variables, constraints int) { return len(m.columns), len(m.rows) }

// Solution is a feasible point. Its integers have been rounded.
type Solution struct {
	values []float64
	// Optimal is false if the time limit ended the search for a better one.
	Optimal bool
}

// Value returns an expression's value.
func (s *Solution) Value(e Expr) float64 {
	value := e.constant
	for _, t := range e.terms {
		value += t.coefficient * s.values[t.column]
	}
	return value
}

// Holds reports whether an expression that is 0 or 1 is 1.
func (s *Solution) Holds(e Expr) bool { return s.Value(e) > 0.5 }

// accept rounds a solver's values, and reports whether they meet the model, as
// nearly as the tolerance can explain.
func (m *Model) accept(s *Solution) bool {
	const slack = 100 * Tolerance
	for i, c := range m.columns {
		value := s.values[i]
		if c.integer {
			s.values[i] = math.Round(value)
		}
		if margin := slack * max(1, math.Abs(value)); !(math.Abs(value-s.values[i]) <= margin && c.low-margin <= value && value <= c.high+margin) {
			return false
		}
	}
	return !slices.ContainsFunc(m.rows, func(r row) bool {
		excess, weight := s.Value(Expr{r.terms, -r.bound}), 1.0
		for _, t := range r.terms {
			weight += math.Abs(t.coefficient)
		}
		return excess > slack*weight || r.equal && -excess > slack*weight
	})
}
