package verify

import "math/bits"

// clearlyBelowOne is so far below 1 that rounding cannot have brought a sum of
// floats there from above it. Only a greater sum need be worked out exactly.
const clearlyBelowOne = 0.999999

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }

func mod(a, b int64) int64 {
	if a %= b; a < 0 {
		return a + b
	}
	return a
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// lcm returns the least common multiple, unless that is above limit.
func lcm(a, b, limit int64) (multiple int64, ok bool) {
	factor := b / gcd(a, b)
	return a * factor, a <= limit/factor
}

// mulDiv returns a × b / c, rounded up, and at most unbounded. None is negative.
func mulDiv(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	low, carry := bits.Add64(low, uint64(c-1), 0)
	if high += carry; high >= uint64(c) {
		return unbounded
	}
	quotient, _ := bits.Div64(high, low, uint64(c))
	return int64(min(quotient, unbounded))
}

// roundUp keeps three significant digits.
func roundUp(ns int64) int64 {
	if ns < 1000 {
		return ns
	}
	return 10 * roundUp(ceilDiv(ns, 10))
}
