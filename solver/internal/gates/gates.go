// Package gates turns a port's windows into its gate list.
package gates

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Port returns the gate list of a link that carries windows. Every gap between
// them, and at the cycle's edge, must be zero or at least minGateInterval.
func Port(net *topo.Network, id topo.LinkID, port *tables.Port) plan.Port {
	link := &net.Links[id]
	windows := repetitions(port)
	list := builder{minGate: link.MinGateNs, open: 0xff, gates: make([]plan.Gate, 0, port.Tally.Entries(false))}
	for _, q := range net.Queues {
		list.open &^= 1 << q
	}

	guardBand, cycle := int64(net.Timing.GuardBand), port.Tally.Cycle*net.TickNs
	var free int64
	for _, w := range windows {
		start, length := w.Offset*net.TickNs, w.Length*net.TickNs
		list.gap(start-free, guardBand)
		list.add(1<<w.Queue, length)
		free = start + length
	}
	// The first window's guard band may reach back into the cycle before.
	list.gap(cycle-free, guardBand-windows[0].Offset*net.TickNs)

	return plan.Port{
		Node: net.Nodes[link.From].Name, Peer: net.Nodes[link.To].Name, Interface: link.Interface,
		CycleNs: cycle, Gates: list.gates,
	}
}

func repetitions(port *tables.Port) []tables.Window {
	all := make([]tables.Window, 0, port.Tally.Windows)
	for _, g := range port.Groups {
		for start := int64(0); start < port.Tally.Cycle; start += g.Period {
			for _, w := range g.Windows {
				w.Offset += start
				all = append(all, w)
			}
		}
	}
	slices.SortFunc(all, func(a, b tables.Window) int { return cmp.Compare(a.Offset, b.Offset) })
	return all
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
