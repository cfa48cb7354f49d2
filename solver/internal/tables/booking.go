package tables

import (
	"iter"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Hop is one link of a flow's route, with its window if it has one.
type Hop struct {
	Link topo.LinkID
	// Parent indexes the hop that feeds this one, among its replica's; it is
	// topo.None on a first hop.
	Parent         int32
	Replica        int
	Offset, Length int64
	// Lead is how long before the window the flow holds its queue.
	Lead int64
}

// Booking is what became of a flow: its hops, or why it has none. It is never
// changed once booked.
type Booking struct {
	Queue int
	// Routed is set if the hops have no windows.
	Routed bool
	// Hops is sorted by replica, and has parents before children.
	Hops []Hop
	Stop *Stop
	// NoWindows says why a TT flow is routed, and Short why replicas are missing.
	NoWindows, Short *Stop
}

// Stop says why something does not run.
type Stop struct {
	Reason  plan.Reason
	Message string
	// Blamed is the link most in the way, Tried holds all that were looked at,
	// and Rivals the routed flows that would have missed their deadlines.
	Blamed topo.LinkID
	Tried  []topo.LinkID
	Rivals []topo.FlowID
}

// Replicas yields the index and the hops of each replica that has any. The
// booking may be nil, here and below.
func (b *Booking) Replicas() iter.Seq2[int, []Hop] {
	return func(yield func(int, []Hop) bool) {
		if b == nil {
			return
		}
		for rest := b.Hops; len(rest) > 0; {
			end := len(rest)
			for rest[end-1].Replica != rest[0].Replica {
				end--
			}
			if !yield(rest[0].Replica, rest[:end:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Replica returns one replica's hops, or nil.
func (b *Booking) Replica(index int) []Hop {
	for i, hops := range b.Replicas() {
		if i == index {
			return hops
		}
	}
	return nil
}

// Count returns how many replicas have hops.
func (b *Booking) Count() (count int) {
	switch {
	case b == nil || len(b.Hops) == 0:
		return 0
	case b.Hops[0].Replica == b.Hops[len(b.Hops)-1].Replica:
		return 1
	}
	for range b.Replicas() {
		count++
	}
	return count
}

// With returns the booking with the replicas of another, which it lacks.
func (b *Booking) With(more *Booking) *Booking {
	if b.Count() == 0 {
		return more
	}
	hops := slices.Concat(b.Hops, more.Hops)
	slices.SortStableFunc(hops, func(x, y Hop) int { return x.Replica - y.Replica })
	return &Booking{Queue: b.Queue, Routed: b.Routed, Hops: hops}
}

// Holds reports whether the booking has all the replicas of another, unchanged.
func (b *Booking) Holds(other *Booking) bool {
	if b == other {
		return true
	}
	for i, hops := range other.Replicas() {
		if !slices.Equal(b.Replica(i), hops) || b.Queue != other.Queue || b.Routed != other.Routed {
			return false
		}
	}
	return true
}
