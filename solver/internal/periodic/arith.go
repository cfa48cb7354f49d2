// Package periodic reasons about intervals that repeat. Seen from a flow of
// period p, a window of period q blocks one interval modulo gcd(p, q), so no
// hyperperiod is ever unrolled.
package periodic

import "math"

// Never stands for a time that does not come. Adding a delay to it is safe.
const Never = math.MaxInt64 / 4

// GCD returns the greatest common divisor. GCD(0, b) is b.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// LCM returns the least common multiple, or Never if it is larger than that.
func LCM(a, b int64) int64 {
	factor := b / GCD(a, b)
	if a > Never/factor {
		return Never
	}
	return a * factor
}

// Mod returns a modulo b, in [0, b).
func Mod(a, b int64) int64 {
	if a %= b; a < 0 {
		return a + b
	}
	return a
}

// Floor returns a/b, rounded down. b is positive, here and below.
func Floor(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// Ceil returns a/b, rounded up.
func Ceil(a, b int64) int64 { return -Floor(-a, b) }
