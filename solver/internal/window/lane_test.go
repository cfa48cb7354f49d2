package window

import (
	"math/rand/v2"
	"testing"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
)

// fitsUnrolled holds a window against every repetition of every other.
func fitsUnrolled(port *tables.Port, period, offset, length, minGap int64) bool {
	spaced := func(gap int64) bool { return gap == 0 || gap >= minGap }
	if phase := offset % period; !spaced(phase) || !spaced(period-phase-length) {
		return false
	}
	for _, g := range port.Groups {
		for _, w := range g.Windows {
			for start := offset; start < offset+periodic.LCM(period, g.Period); start += period {
				if d := periodic.Mod(start-w.Offset, g.Period); !spaced(d-w.Length) || !spaced(g.Period-d-length) {
					return false
				}
			}
		}
	}
	return true
}

func TestLanesFindTheFirstFitOfTheUnrolledCycle(t *testing.T) {
	fits, misses := 0, 0
	for seed := range uint64(2000) {
		random, port := rand.New(rand.NewPCG(seed, 5)), &tables.Port{}
		for _, period := range []int64{48, 96, 144, 192} {
			g := tables.Group{Period: period}
			for at := random.Int64N(period); at < period-4; at += random.Int64N(period) {
				w := tables.Window{Offset: at, Length: 1 + random.Int64N(4)}
				g.Windows, g.Longest, at = append(g.Windows, w), max(g.Longest, w.Length), at+w.Length
			}
			if g.Windows != nil {
				port.Groups = append(port.Groups, g)
			}
		}
		period, length, minGap := 24*(1+random.Int64N(8)), 1+random.Int64N(8), random.Int64N(4)
		// The lanes remember where they were, so they are asked many times, in any order.
		lanes := appendLanes(nil, port, period, lane{length: length, minGap: minGap})
		for range 12 {
			from := random.Int64N(2 * period)
			want := from
			for want < from+period && !fitsUnrolled(port, period, want, length, minGap) {
				want++
			}
			if got := min(firstFit(lanes, from, from+period), from+period); got != want {
				t.Fatalf("seed %d: from %d, got %d, want %d", seed, from, got, want)
			} else if got < from+period {
				fits++
			} else {
				misses++
			}
		}
	}
	if min(fits, misses) < 1000 {
		t.Errorf("too few of one kind: %d fits, %d misses", fits, misses)
	}
}
