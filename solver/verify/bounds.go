package verify

import (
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
	port     linkID
	priority int
}

// analysis bounds the latency of routed flows, as rule 10 says.
type analysis struct {
	*survey
	routed []linkID
	// waits holds the wait in each queue of each link.
	waits [][8]int64
	// slopes holds the least idle slope of each queue with AVB flows, in b/s.
	slopes map[queue]int64
}

// analyse goes round the ports until no wait rises.
func (s *survey) analyse() *analysis {
	a := &analysis{survey: s, routed: s.routedLinks()}
	if len(a.routed) == 0 {
		return a
	}
	a.waits, a.slopes = make([][8]int64, len(s.links)), map[queue]int64{}
	closures := make([]closure, len(a.routed))
	for i, l := range a.routed {
		closures[i] = a.closure(l)
	}
	for raised := true; raised; {
		raised = false
		for i, l := range a.routed {
			raised = a.raise(l, closures[i]) || raised
		}
	}
	return a
}

// bounds returns the latency bound of each flow, which is zero unless it is
// routed and has hops. It returns nil if none has.
func (a *analysis) bounds() []int64 {
	if len(a.routed) == 0 {
		return nil
	}
	bounds := make([]int64, len(a.plan.Flows))
	for _, l := range a.routed {
		for _, p := range a.loads[l].passages {
			bounds[p.flow] = max(bounds[p.flow], a.through(p))
		}
	}
	return bounds
}

// through returns the longest time from the talker to the end of a passage.
func (a *analysis) through(p *passage) (ns int64) {
	for ; p != nil; p = p.parent {
		l := &a.links[p.at]
		if ns += a.waits[p.at][p.priority] + l.propagation; a.isSwitch(l.to) {
			ns += l.processing
		}
		ns = min(ns, unbounded)
	}
	return ns
}

// closure is the time that a port denies to routed flows: a share, and a burst.
type closure struct{ share, burst int64 }

func (a *analysis) closure(at linkID) (c closure) {
	l, reserved, blocking := &a.links[at], 0, strayBytes
	for _, p := range a.loads[at].passages {
		if blocking = max(blocking, p.spec.FrameBytes); p.class != model.BE {
			reserved = max(reserved, p.spec.FrameBytes)
		}
	}
	c.burst = mulDiv(a.wireBits(blocking), billion, l.speed)
	margin := mulDiv(a.wireBits(reserved), billion, l.speed) + int64(a.net.Timing.GuardBand)
	if a.qbv {
		margin += 2 * l.minGate
	}

	byPeriod := map[int64][]window{}
	for _, w := range a.loads[at].windows {
		byPeriod[w.period] = append(byPeriod[w.period], w)
	}
	for period, windows := range byPeriod {
		windows = unroll(windows, period)
		var closed int64
		for i, w := range windows {
			before := windows[(i+len(windows)-1)%len(windows)]
			gap := w.phase - before.phase - before.length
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
func (a *analysis) raise(at linkID, closed closure) (raised bool) {
	speed, free, ahead, bounded := a.links[at].speed, billion-closed.share, closed.burst, true
	for priority := 7; priority >= 0; priority-- {
		var share, backlog int64
		var used, shaped bool
		for _, p := range a.loads[at].passages {
			if p.priority != priority {
				continue
			}
			burst, jitter := mulDiv(a.burstBits(p.spec), billion, speed), a.through(p.parent)
			rate := min(mulDiv(burst, billion, int64(p.spec.Period)), 2*billion)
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
			a.slopes[queue{at, priority}] = mulDiv(slope, speed, billion)
		}
		if wait > a.waits[at][priority] {
			a.waits[at][priority], raised = wait, true
		}
	}
	return raised
}

// bestEffort reports whether a priority is the lowest that is not scheduled.
// Traffic that no flow declares is there too.
func (a *analysis) bestEffort(priority int) bool {
	for lower := range priority {
		if !a.qbv || !a.scheduled(&lower) {
			return false
		}
	}
	return true
}
