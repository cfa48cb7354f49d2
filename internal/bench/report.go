package bench

import (
	"runtime"
	"slices"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// Report is a study's results. docs/ttctl.md describes its JSON form.
type Report struct {
	APIVersion string  `json:"apiVersion"`
	Kind       string  `json:"kind"`
	Study      *Study  `json:"study"`
	Machine    Machine `json:"machine"`
	// Points has a summary of each point that has any cases.
	Points []Summary `json:"points"`
	Cases  []Result  `json:"cases"`
}

// Machine tells where the report was written.
type Machine struct {
	Go         string `json:"go"`
	Platform   string `json:"platform"`
	Processors int    `json:"processors"`
}

// Summary sums up the cases of one point.
type Summary struct {
	Point
	Cases       int `json:"cases"`
	Repaired    int `json:"repaired"`
	NoSolution  int `json:"noSolution"`
	TimedOut    int `json:"timedOut"`
	NoCore      int `json:"noCore"`
	NoFirstPlan int `json:"noFirstPlan"`

	// The rest leaves out the cases with no first plan. A case that timed out is
	// slower than any other. If the median is one, AtLeast is set.
	MedianMicros int64   `json:"medianMicros"`
	AtLeast      bool    `json:"atLeast"`
	Replanned    float64 `json:"meanReplanned"`
	Depth        float64 `json:"meanDepth"`
	LeastDepth   int     `json:"leastDepth"`
	Survived     float64 `json:"meanSurvived"`

	Variables           float64 `json:"meanVariables"`
	Constraints         float64 `json:"meanConstraints"`
	UnprunedVariables   float64 `json:"meanUnprunedVariables"`
	UnprunedConstraints float64 `json:"meanUnprunedConstraints"`
}

// Report returns as much of the study as the journal holds.
func (s *Study) Report(journal *Journal) *Report {
	r := &Report{
		APIVersion: plan.APIVersion, Kind: "Benchmark", Study: s, Points: []Summary{}, Cases: []Result{},
		Machine: Machine{runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, runtime.NumCPU()},
	}
	for _, p := range s.points() {
		first := len(r.Cases)
		for seed := range uint64(s.Cases) {
			if result, known := journal.results[Case{p, seed + 1}]; known {
				r.Cases = append(r.Cases, result)
			}
		}
		if len(r.Cases) > first {
			r.Points = append(r.Points, summarise(p, r.Cases[first:]))
		}
	}
	return r
}

func summarise(p Point, cases []Result) Summary {
	counts := map[Outcome]int{}
	for _, c := range cases {
		counts[c.Outcome]++
	}
	s := Summary{Point: p, Cases: len(cases), Repaired: counts[Repaired], NoSolution: counts[NoSolution], TimedOut: counts[TimedOut], NoCore: counts[NoCore], NoFirstPlan: counts[NoFirstPlan]}
	cases = slices.DeleteFunc(slices.Clone(cases), func(c Result) bool {
		return c.Outcome == NoFirstPlan || p.Experiment == Pruning && c.Outcome != Counted
	})
	if len(cases) == 0 {
		return s
	}

	var finished, cut []int64
	s.LeastDepth = cases[0].Depth
	for _, c := range cases {
		if s.LeastDepth = min(s.LeastDepth, c.Depth); c.Outcome == TimedOut {
			cut = append(cut, c.SolveMicros)
		} else {
			finished = append(finished, c.SolveMicros)
		}
	}
	slices.Sort(finished)
	slices.Sort(cut)
	times := slices.Concat(finished, cut)
	s.MedianMicros, s.AtLeast = (times[(len(times)-1)/2]+times[len(times)/2])/2, len(times)/2 >= len(finished)

	mean := func(of func(Result) int) float64 {
		sum := 0
		for _, c := range cases {
			sum += of(c)
		}
		return float64(sum) / float64(len(cases))
	}
	s.Replanned, s.Depth = mean(func(c Result) int { return c.Replanned }), mean(func(c Result) int { return c.Depth })
	s.Survived = mean(func(c Result) int { return c.Survived })
	s.Variables, s.Constraints = mean(func(c Result) int { return c.Variables }), mean(func(c Result) int { return c.Constraints })
	s.UnprunedVariables = mean(func(c Result) int { return c.UnprunedVariables })
	s.UnprunedConstraints = mean(func(c Result) int { return c.UnprunedConstraints })
	return s
}

// Of returns the summaries of one experiment.
func (r *Report) Of(e Experiment) []Summary {
	return slices.DeleteFunc(slices.Clone(r.Points), func(s Summary) bool { return s.Experiment != e })
}
