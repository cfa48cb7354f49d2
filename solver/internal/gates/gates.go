// Package gates turns a port's windows into its gate list.
package gates

import (
	"iter"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Port returns the gate list of a link that carries windows. Every gap between
// them, and at the cycle's edge, must be zero or at least minGateInterval.
func Port(net *topo.Network, id topo.LinkID, port *tables.Port) plan.Port {
	link := &net.Links[id]
	list := builder{minGate: link.MinGateNs, open: 0xff, gates: make([]plan.Gate, 0, port.Tally.Entries(false))}
	for _, q := range net.Queues {
		list.open &^= 1 << q
	}

	guardBand, cycle := int64(net.Timing.GuardBand), port.Tally.Cycle*net.TickNs
	first, free := cycle, int64(0)
	for offset, w := range repetitions(port) {
		start, length := offset*net.TickNs, w.Length*net.TickNs
		list.gap(start-free, guardBand)
		list.add(1<<w.Queue, length)
		first, free = min(first, start), start+length
	}
	// The first window's guard band may reach back into the cycle before.
	list.gap(cycle-free, guardBand-first)

	return plan.Port{
		Node: net.Nodes[link.From].Name, Peer: net.Nodes[link.To].Name, Interface: link.Interface,
		CycleNs: cycle, Gates: list.gates,
	}
}

// repetitions yields the windows of one cycle in order, by merging the groups.
func repetitions(port *tables.Port) iter.Seq2[int64, *tables.Window] {
	type cursor struct {
		at           int
		base, offset int64
	}
	return func(yield func(int64, *tables.Window) bool) {
		cursors := make([]cursor, len(port.Groups))
		for i := range cursors {
			cursors[i].offset = port.Groups[i].Windows[0].Offset
		}
		for range port.Tally.Windows {
			next := 0
			for i := range cursors {
				if cursors[i].offset < cursors[next].offset {
					next = i
				}
			}
			c, g := &cursors[next], &port.Groups[next]
			if !yield(c.offset, &g.Windows[c.at]) {
				return
			}
			if c.at++; c.at == len(g.Windows) {
				c.at, c.base = 0, c.base+g.Period
			}
			c.offset = c.base + g.Windows[c.at].Offset
		}
	}
}

type builder struct {
	minGate int64
	// open is the mask of the priorities that are not scheduled.
	open  uint8
	gates []plan.Gate
}

func (b *builder) add(mask uint8, duration int64) {
	if duration > 0 {
		b.gates = append(b.gates, plan.Gate{Mask: mask, DurationNs: duration})
	}
}

// gap adds the time between two windows, the last guard of it closed. A part
// that would be too short for an entry is closed for longer.
func (b *builder) gap(length, guard int64) {
	var closed int64
	if guard > 0 && b.open != 0 {
		if closed = max(guard, b.minGate); length-closed < b.minGate {
			closed = length
		}
	}
	b.add(b.open, length-closed)
	b.add(0, closed)
}
