package property

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// checkUnrolled lays every window and every stay in a queue out in time, and
// looks for overlaps. The planner and the verifier both fold by gcd; this is
// what would catch them sharing a mistake.
func checkUnrolled(t *testing.T, m *model.Model, p *plan.Plan) {
	t.Helper()
	type resource struct {
		from, to string
		queue    int
	}
	type use struct {
		flow       string
		start, end time.Duration
	}
	n := &m.Network
	horizon := us
	for _, f := range m.Flows {
		for step := horizon; horizon%f.Period != 0; {
			horizon += step
		}
	}

	uses := map[resource][]use{}
	for _, spec := range m.Flows {
		f := flowOf(p, spec.Name)
		queued := map[string]time.Duration{}
		for _, h := range hopsOf(f) {
			if f.State == plan.Routed {
				break
			}
			offset, length := time.Duration(h.OffsetNs), time.Duration(h.LengthNs)
			since, forwarded := queued[h.From]
			if !forwarded {
				since = offset - n.Timing.TalkerLead
			}
			queued[h.To] = offset + shortestCrossing(n, h, spec.FrameBytes)

			for shift := offset%spec.Period - offset; offset+shift < 2*horizon; shift += spec.Period {
				wire := resource{h.From, h.To, -1}
				uses[wire] = append(uses[wire], use{f.Name, offset + shift, offset + length + shift})
				if f.Priority != nil {
					queue := resource{h.From, h.To, *f.Priority}
					uses[queue] = append(uses[queue], use{f.Name, since + shift, offset + length + shift})
				}
			}
		}
	}
	for r, list := range uses {
		slices.SortFunc(list, func(a, b use) int { return cmp.Compare(a.start, b.start) })
		for i := 1; i < len(list); i++ {
			if list[i].start < list[i-1].end {
				t.Fatalf("on %v, %v overlaps %v", r, list[i-1], list[i])
			}
		}
	}
}

// shortestCrossing is the least time from a hop's offset to the next queue.
func shortestCrossing(n *model.Network, h plan.Hop, frameBytes int) time.Duration {
	speed, processing := n.Defaults.Speed, n.Defaults.MinProcessingDelay
	for _, l := range n.Links {
		ends := []string{l.Ends[0].Node, l.Ends[1].Node}
		if slices.Contains(ends, h.From) && slices.Contains(ends, h.To) && l.Speed != nil {
			speed = *l.Speed
		}
	}
	for _, s := range n.Switches {
		if s.Name == h.To && s.MinProcessingDelay != nil {
			processing = *s.MinProcessingDelay
		}
	}
	wire := time.Duration(max(frameBytes, 64)+n.Timing.WireOverheadBytes) * 8 * time.Second / time.Duration(speed)
	return wire + n.Defaults.PropagationDelay + processing - n.Timing.ClockPrecision
}

func TestBusyOrionPlansHoldWhenUnrolled(t *testing.T) {
	for seed := range uint64(5) {
		m, problems := workload.Workload{Topology: workload.Orion(), Forwarding: "Qbv", Flows: 250, Periods: workload.Mixed(), Seed: seed}.Input().Plannable()
		if len(problems) > 0 {
			t.Fatal(problems)
		}
		checkUnrolled(t, m, solve(t, m, nil))
	}
}
