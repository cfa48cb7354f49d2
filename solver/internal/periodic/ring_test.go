package periodic

import (
	"math/rand/v2"
	"testing"
)

type interval struct{ offset, length int64 }

func randomRing(random *rand.Rand, modulus, shortest int64) (Ring, []interval) {
	var intervals []interval
	var spans []Span
	for range 1 + random.IntN(5) {
		i := interval{random.Int64N(3*modulus) - modulus, max(1, shortest) + random.Int64N(6)}
		intervals, spans = append(intervals, i), append(spans, NewSpan(i.offset, i.length, modulus))
	}
	return Fold(spans, modulus), intervals
}

func TestNextFitAgreesWithTryingEveryStart(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		modulus, minGap := 5+random.Int64N(50), random.Int64N(4)
		ring, intervals := randomRing(random, modulus, minGap)
		from, length := random.Int64N(3*modulus), 1+random.Int64N(8)

		want := int64(Never)
		for start := from + modulus; start >= from; start-- {
			fits := true
			for _, i := range intervals {
				d := Mod(start-i.offset, modulus)
				for _, gap := range []int64{d - i.length, modulus - d - length} {
					fits = fits && (gap == 0 || gap >= minGap)
				}
			}
			if fits {
				want = start
			}
		}
		if got := ring.NextFit(from, length, minGap); got != want {
			t.Fatalf("%v mod %d: NextFit(%d, %d, %d) = %d, want %d", intervals, modulus, from, length, minGap, got, want)
		}
	}
}

func TestClearanceSkipsOnlyBusyTime(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 20000 {
		modulus := 5 + random.Int64N(50)
		ring, intervals := randomRing(random, modulus, 1)
		busy := func(at int64) (busy bool) {
			for _, i := range intervals {
				busy = busy || Mod(at-i.offset, modulus) < i.length
			}
			return busy
		}
		from := random.Int64N(3*modulus) - modulus
		to := from + 1 + random.Int64N(12)

		want := from
		for at := from; at < to || at == want && want != Never; at++ {
			if busy(at) {
				if want = at + 1; want > to+modulus {
					want = Never
				}
			}
		}
		if got := ring.Clearance(from, to); got != want {
			t.Fatalf("%v mod %d: Clearance(%d, %d) = %d, want %d", intervals, modulus, from, to, got, want)
		}
	}
}

func TestLCMSaturates(t *testing.T) {
	if got := LCM(4, 6); got != 12 {
		t.Errorf("LCM(4, 6) = %d", got)
	}
	if got := LCM(1<<41-1, 1<<41); got != Never {
		t.Errorf("an LCM past the range is %d, want Never", got)
	}
}
