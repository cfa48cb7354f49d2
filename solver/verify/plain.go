package verify

import (
	"slices"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// Nearly every port can be seen to be right in one walk through its cycle. The
// tests in this file do that. They only ever say that a rule is kept: where they
// cannot, the rule's own test decides, and finds the words.

// shortCycle is the most repetitions, for each window, that cost less to walk
// through than the test by gcd.
const shortCycle = 32

// plainTimeline returns the timeline of some windows if their cycle is short, and
// neither they nor their queue stays overlap. The next timeline overwrites it.
func (c *checker) plainTimeline(windows []window) *timeline {
	if len(windows) == 0 || len(windows) > maxRepetitions {
		return nil
	}
	t := &c.scratch.timeline
	t.gather(windows)
	if !t.fits(min(shortCycle*int64(len(windows)), maxRepetitions)) {
		return nil
	}
	if t.layOut(); !t.apart(c.qbv) {
		return nil
	}
	return t
}

// apart reports whether each window is over before the next opens, and with
// queues, whether each frame has left its queue before the next may enter.
func (t *timeline) apart(queues bool) bool {
	const never = -2 * maxTime
	var free int64
	// busy is from when to when each queue is in use, within the cycle.
	var busy [8]span
	for i := range busy {
		busy[i] = span{-never, never}
	}
	for _, r := range t.repetitions {
		w, opens := &t.windows[r.window()], r.opens()
		queue, queued := &busy[w.priority], opens-w.wait
		if opens < free || queues && (w.wait < 0 || queued < queue.last) {
			return false
		}
		free = opens + w.length
		queue.first, queue.last = min(queue.first, queued), free
	}
	intoNextCycle := func(queue span) bool { return queues && queue.last > queue.first+t.cycle }
	return free <= t.cycle && !slices.ContainsFunc(busy[:], intoNextCycle)
}

// plainMasks reports whether gates that sum to a plain timeline's cycle keep rule
// 8 by opening a scheduled priority only in its windows. No frame is waiting in
// one of those, since queue stays do not overlap.
func (c *checker) plainMasks(gates []plan.Gate, l *link, t *timeline) bool {
	unscheduled, guardBand := c.unscheduled(), int64(c.net.Timing.GuardBand)
	// Up to now all is well. The entry taken last has this mask, and then ends.
	var now, ends, needless int64
	var mask uint8
	for i := 0; now < t.cycle; i++ {
		// The last gap leads to the first window of the next cycle.
		opens, closes, gate := t.repetitions[0].opens()+t.cycle, t.cycle, uint8(0)
		if i < len(t.repetitions) {
			w := &t.windows[t.repetitions[i].window()]
			opens, gate = t.repetitions[i].opens(), 1<<w.priority
			closes = opens + w.length
		}
		for guard := opens - guardBand; now < closes; {
			if now == ends {
				mask, ends, gates = gates[0].Mask, ends+gates[0].DurationNs, gates[1:]
			}
			if now >= opens {
				if mask != gate || gate&unscheduled != 0 {
					return false
				}
				now = min(ends, closes)
				continue
			}
			until := min(ends, opens)
			if mask&^unscheduled != 0 || mask != 0 && until > guard {
				return false
			}
			if mask != unscheduled {
				needless += max(0, min(until, guard)-now)
			}
			now = until
		}
	}
	return needless <= l.needlessAllowed(len(t.repetitions))
}

// roomy reports whether every window of a plain timeline, and every gap between
// two, is long enough for an entry.
func (t *timeline) roomy(minGate int64) bool {
	free := t.lastCloses() - t.cycle
	for _, r := range t.repetitions {
		gap, length := r.opens()-free, t.windows[r.window()].length
		if length < minGate || gap != 0 && gap < minGate {
			return false
		}
		free = r.opens() + length
	}
	return true
}
