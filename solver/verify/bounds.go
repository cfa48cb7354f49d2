package verify

import (
	"math/big"
	"time"

	"github.com/timetable-tsn/timetable/solver/model"
)

// The constants of rule 10. Shares of a link are in parts per billion.
const (
	billion       = 1e9
	classInterval = 125_000
	strayBytes    = 1522
	longestWait   = int64(time.Hour)
	unbounded     = maxTime
)

type queue struct {
	port     edge
	priority int
}

// analysis bounds the latency of routed flows, as rule 10 says.
type analysis struct {
	*checker
	waits map[queue]int64
	// slopes holds the least idle slope of each queue with AVB flows, in b/s.
	slopes map[queue]int64
}

// analyse goes round the ports until no wait rises.
func (c *checker) analyse() *analysis {
	a := &analysis{c, map[queue]int64{}, map[queue]int64{}}
	ports := sortedEdges(c.passages)
	closures := make([]closure, len(ports))
	for i, e := range ports {
		closures[i] = a.closure(e)
	}
	for raised := true; raised; {
		raised = false
		for i, e := range ports {
			raised = a.raise(e, closures[i]) || raised
		}
	}
	return a
}

// bounds returns the latency bound of each routed flow that has hops.
func (a *analysis) bounds() map[string]int64 {
	bounds := map[string]int64{}
	for _, passages := range a.passages {
		for _, p := range passages {
			bounds[p.flow.Name] = max(bounds[p.flow.Name], a.through(p))
		}
	}
	return bounds
}

// through returns the longest time from the talker to the end of a passage.
func (a *analysis) through(p *passage) (ns int64) {
	for ; p != nil; p = p.parent {
		l := a.links[p.at]
		if ns += a.waits[queue{p.at, p.priority}] + l.propagation; a.switches[p.at.to] != nil {
			ns += l.processing
		}
		ns = min(ns, unbounded)
	}
	return ns
}

// closure is the time that a port denies to routed flows: a share, and a burst.
type closure struct{ share, burst int64 }

func (a *analysis) closure(e edge) (c closure) {
	l, reserved, blocking := a.links[e], 0, strayBytes
	for _, p := range a.passages[e] {
		if blocking = max(blocking, p.flow.FrameBytes); p.class != model.BE {
			reserved = max(reserved, p.flow.FrameBytes)
		}
	}
	c.burst = mulDiv(a.wireBits(blocking), billion, l.speed)
	margin := mulDiv(a.wireBits(reserved), billion, l.speed) + int64(a.net.Timing.GuardBand)
	if a.qbv() {
		margin += 2 * l.minGate
	}

	byPeriod := map[int64][]window{}
	for _, w := range a.windows[e] {
		byPeriod[w.period] = append(byPeriod[w.period], w)
	}
	for period, windows := range byPeriod {
		windows = unroll(windows, period)
		var closed int64
		for i, w := range windows {
			before := windows[(i+len(windows)-1)%len(windows)]
			gap := w.offset - before.offset - before.length
			if i == 0 {
				gap += period
			}
			closed = min(closed+w.length+min(margin, max(gap, 0)), period)
		}
		c.share += mulDiv(closed, billion, period)
		c.burst += mulDiv(closed, period-min(closed, period/2), period)
	}
	return c
}

// raise works out the waits of a port's queues, and reports whether any rose.
func (a *analysis) raise(e edge, closed closure) (raised bool) {
	speed, free, ahead, bounded := a.links[e].speed, billion-closed.share, closed.burst, true
	for priority := 7; priority >= 0; priority-- {
		q := queue{e, priority}
		var share, backlog int64
		var used, shaped bool
		for _, p := range a.passages[e] {
			if p.priority != priority {
				continue
			}
			burst, jitter := mulDiv(int64(p.flow.FramesPerPeriod)*a.wireBits(p.flow.FrameBytes), billion, speed), a.through(p.parent)
			rate := min(mulDiv(burst, billion, int64(p.flow.Period)), 2*billion)
			share, backlog = share+rate, min(backlog+burst+mulDiv(rate, jitter, billion), unbounded)
			used, shaped, bounded = true, shaped || p.class == model.AVB, bounded && p.class != model.BE && jitter < unbounded
		}
		if !used {
			continue
		}

		wait, slope := int64(unbounded), int64(billion)
		if bounded = bounded && share <= free && !a.bestEffort(priority); bounded {
			drain := mulDiv(backlog, billion, free)
			if shaped {
				drain = max(drain, classInterval)
			}
			wait = mulDiv(ahead, billion, free) + drain
			if bounded = wait <= longestWait; bounded {
				wait, slope = roundUp(wait), min(billion, mulDiv(max(share, mulDiv(backlog, billion, drain)), billion, free))
				free, ahead = free-share, ahead+backlog+mulDiv(share, wait, billion)
			} else {
				wait = unbounded
			}
		}
		if shaped {
			a.slopes[q] = mulDiv(slope, speed, billion)
		}
		if wait > a.waits[q] {
			a.waits[q], raised = wait, true
		}
	}
	return raised
}

// bestEffort reports whether a priority is the lowest that is not scheduled.
// Traffic that no flow declares is there too.
func (a *analysis) bestEffort(priority int) bool {
	for lower := range priority {
		if !a.qbv() || !a.scheduled(&lower) {
			return false
		}
	}
	return true
}

// roundUp keeps three significant digits.
func roundUp(ns int64) int64 {
	if ns < 1000 {
		return ns
	}
	return 10 * roundUp(ceilDiv(ns, 10))
}

// mulDiv returns a × b / c, rounded up, and at most unbounded.
func mulDiv(a, b, c int64) int64 {
	if a < 1<<31 && b < 1<<31 {
		return min(ceilDiv(a*b, c), unbounded)
	}
	n := big.NewInt(a)
	n.Mul(n, big.NewInt(b)).Add(n, big.NewInt(c-1)).Quo(n, big.NewInt(c))
	if n.Cmp(big.NewInt(unbounded)) > 0 {
		return unbounded
	}
	return n.Int64()
}
