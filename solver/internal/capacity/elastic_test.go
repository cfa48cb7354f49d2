package capacity

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

const ms = time.Millisecond

func TestCompressWorkedExamples(t *testing.T) {
	spring := func(wcet, longest time.Duration, elasticity float64) Spring {
		return Spring{Task{wcet, 10 * ms}, longest, elasticity}
	}
	for name, c := range map[string]struct {
		rigid   time.Duration
		springs []Spring
		want    []time.Duration
	}{
		"a full core is left alone": {4 * ms, []Spring{spring(6*ms, 40*ms, 1)}, []time.Duration{10 * ms}},
		"20% is shed as 5% and 15%": {5 * ms, []Spring{spring(3*ms, 99*ms, 1), spring(4*ms, 99*ms, 3)}, []time.Duration{12 * ms, 16 * ms}},
		"one reaches its limit":     {5 * ms, []Spring{spring(3*ms, 99*ms, 1), spring(4*ms, 12500*time.Microsecond, 3)}, []time.Duration{16666667, 12500000}},
		"just enough at the limit":  {7 * ms, []Spring{spring(6*ms, 20*ms, 1)}, []time.Duration{20 * ms}},
		"1 ns too little":           {7 * ms, []Spring{spring(6*ms, 20*ms-1, 1)}, nil},
	} {
		got, fits := Compress([]Task{{c.rigid, 10 * ms}}, c.springs)
		if fits != (c.want != nil) || fits && !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %t; want %v", name, got, fits, c.want)
		}
	}
}

// squeeze is the model by brute force. It takes load away in tiny steps from
// every spring that can still give, until the core fits.
func squeeze(rigid Task, springs []Spring) (loads []float64, fits bool) {
	total := Percent([]Task{rigid})
	for _, s := range springs {
		loads = append(loads, Percent([]Task{s.Task}))
		total += loads[len(loads)-1]
	}
	for moved := true; total > 100 && moved; {
		moved = false
		for i, s := range springs {
			if step := min(s.Elasticity*1e-3, loads[i]-Percent([]Task{{s.WCET, s.Longest}})); step > 1e-12 {
				loads[i], total, moved = loads[i]-step, total-step, true
			}
		}
	}
	return loads, total <= 100
}

func TestCompressAgreesWithBruteForce(t *testing.T) {
	compressed, refused := 0, 0
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 5))
		upTo := func(d time.Duration) time.Duration { return 1 + time.Duration(random.Int64N(int64(d))) }
		rigid, springs := Task{upTo(9 * ms), 10 * ms}, make([]Spring, 1+random.IntN(6))
		for i := range springs {
			period := ms + upTo(20*ms)
			springs[i] = Spring{Task{upTo(period / 2), period}, period + upTo(3*period), 0.2 + 3*random.Float64()}
		}

		periods, fits := Compress([]Task{rigid}, springs)
		want, possible := squeeze(rigid, springs)
		if fits != possible {
			t.Fatalf("seed %d: fits is %t", seed, fits)
		}
		if !fits {
			refused++
			continue
		}
		tasks, shorter := []Task{rigid}, []Task{rigid}
		for i, s := range springs {
			task := Task{s.WCET, periods[i]}
			if off := Percent([]Task{task}) - want[i]; max(off, -off) > 0.01 || task.Period < s.Period || task.Period > s.Longest {
				t.Fatalf("seed %d: %+v got a period of %v, and should load the core by %.4f%%", seed, s, task.Period, want[i])
			}
			tasks, shorter = append(tasks, task), append(shorter, Task{s.WCET, max(s.Period, task.Period-1)})
		}
		if !Fits(tasks) {
			t.Fatalf("seed %d: %v overloads the core", seed, tasks)
		}
		if !slices.Equal(tasks, shorter) {
			if compressed++; Fits(shorter) {
				t.Fatalf("seed %d: %v is stretched more than needed", seed, tasks)
			}
		}
	}
	if min(compressed, refused) < 100 {
		t.Errorf("too few of one kind: %d compressed, %d refused", compressed, refused)
	}
}
