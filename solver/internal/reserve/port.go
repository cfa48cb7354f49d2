package reserve

import (
	"math/bits"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const (
	// whole is all of a link's time. Shares are parts of it, rounded up.
	whole = 1e9
	// classInterval is the measurement interval of stream reservation class A.
	// A shaper is given the slope that empties its queue in this time.
	classInterval = int64(125 * time.Microsecond)
	// strayBytes is the longest frame that traffic with no TTFlow may have.
	strayBytes = 1522
	// longestWait is where a delay is given up as unbounded.
	longestWait = int64(time.Hour)
)

// queue sums up the flows in one queue of a port.
type queue struct {
	used, shaped bool
	// wild is set if some of its traffic has no bound.
	wild bool
	// backlog is the most sending time that can arrive at once, beyond share.
	share, backlog int64
}

// analyse returns the delays of a port's queues, given those upstream, and the
// idle slopes that they rely on, as shares of the link.
func (l *Ledger) analyse(id topo.LinkID) (waits, slopes delays) {
	link := &l.net.Links[id]
	frameNs := func(bits int64) int64 { return periodic.Ceil(bits*1e9, link.Speed) }
	blocking, longest := frameNs(int64(strayBytes+l.net.Timing.WireOverheadBytes)*8), int64(0)

	var queues [8]queue
	queues[l.net.OpenQueues[0]].wild = true
	for _, x := range l.tables.Port(id).Passages {
		f, q := &l.net.Flows[x.Flow], &queues[x.Queue]
		q.used, blocking = true, max(blocking, frameNs(f.WireBits))
		if f.RoutedClass() == model.BE {
			q.wild = true
			continue
		}
		q.shaped, longest = q.shaped || f.RoutedClass() == model.AVB, max(longest, frameNs(f.WireBits))
		share, jitter := scale(f.BurstNs(link), whole, int64(f.Spec.Period)), l.elapsed(x.Tree, x.Tree[x.Hop].Parent, x.Queue)
		if q.wild = q.wild || jitter == Unbounded || share > whole; !q.wild {
			q.share, q.backlog = q.share+share, min(q.backlog+f.BurstNs(link)+scale(share, jitter, whole), Unbounded)
		}
	}

	closed, ahead := l.closures(id, longest)
	free, ahead, wild := whole-closed, ahead+blocking, false
	for priority, q := range slices.Backward(queues[:]) {
		if wild = wild || q.wild || q.share > free || free <= 0; !q.used {
			continue
		}
		waits[priority], slopes[priority] = Unbounded, whole
		if wild {
			continue
		}
		drain := scale(q.backlog, whole, free)
		if q.shaped {
			drain = max(drain, classInterval)
		}
		wait := scale(ahead, whole, free) + drain
		if wild = wait > longestWait; wild {
			continue
		}
		waits[priority] = threeDigits(wait)
		slopes[priority] = min(whole, scale(max(q.share, scale(q.backlog, whole, drain)), whole, free))
		free, ahead = free-q.share, ahead+q.backlog+scale(q.share, waits[priority], whole)
	}
	return waits, slopes
}

// closures bounds the time that windows take from the other queues: in any
// interval, at most its share plus burst. A frame that would not end before a
// window is held back, so each window takes up to one frame more.
func (l *Ledger) closures(id topo.LinkID, frameNs int64) (share, burst int64) {
	margin, tick := frameNs+int64(l.net.Timing.GuardBand), l.net.TickNs
	if l.net.Qbv {
		margin += 2 * l.net.Links[id].MinGateNs
	}
	for _, g := range l.tables.Port(id).Groups {
		last := g.Windows[len(g.Windows)-1]
		closed, free, period := int64(0), last.Offset+last.Length-g.Period, g.Period*tick
		for _, w := range g.Windows {
			closed += w.Length*tick + min(margin, (w.Offset-free)*tick)
			free = w.Offset + w.Length
		}
		share += scale(closed, whole, period)
		burst += scale(closed, period-min(closed, period/2), period)
	}
	return share, burst
}

// Shapers returns the credit-based shapers of a port.
func (l *Ledger) Shapers(id topo.LinkID) (shapers []plan.Shaper) {
	link, passages := &l.net.Links[id], l.tables.Port(id).Passages
	for _, priority := range l.net.OpenQueues {
		avb := func(x tables.Passage) bool {
			return x.Queue == priority && l.net.Flows[x.Flow].RoutedClass() == model.AVB
		}
		if !slices.ContainsFunc(passages, avb) {
			continue
		}
		l.settle(true)
		_, slopes := l.analyse(id)
		s := plan.Shaper{Node: l.net.Nodes[link.From].Name, Peer: l.net.Nodes[link.To].Name, IdleSlopeBps: scale(slopes[priority], link.Speed, whole)}
		if l.net.Qbv {
			s.Priority = &priority
		}
		for _, x := range passages {
			if f := &l.net.Flows[x.Flow]; x.Queue == priority && f.RoutedClass() != model.BE {
				s.ReservedBps += f.BurstBits() * 1e9 / int64(f.Spec.Period)
			}
		}
		shapers = append(shapers, s)
	}
	return shapers
}

// scale returns a × b / c, rounded up, or Unbounded if that is less.
func scale(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high >= uint64(c) {
		return Unbounded
	}
	quotient, rest := bits.Div64(high, low, uint64(c))
	return int64(min(min(quotient, Unbounded)+min(rest, 1), Unbounded))
}

// threeDigits rounds up to three significant digits. A delay can then rise only
// so many times, so settling ends even where the bounds creep up for ever.
func threeDigits(ns int64) int64 {
	step := int64(1)
	for ns > 1000*step {
		step *= 10
	}
	return periodic.Ceil(ns, step) * step
}
