package exchange

import (
	"cmp"
	"fmt"
	"math/big"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/text"
)

// UnlimitedGates is the longest gate list that a TTNetwork can allow.
const UnlimitedGates = 1 << 20

var (
	selfLoop   = Topic{"link", "a link from a node to itself is left out"}
	parallel   = Topic{"link", "two nodes can have only one link, so any further one is left out"}
	oneWay     = Topic{"link", "links are full duplex, so one with no way back is left out"}
	asymmetric = Topic{"link", "a link is the same both ways, so it gets the lower speed and the longer delay"}
	moreQueues = Topic{"port", "all ports have the same queues, so those beyond the fewest that any port has, or beyond 8, are not used"}
	shortFrame = Topic{"flow", "a frame of under 64 bytes takes the time of 64"}
	offGrid    = Topic{"flow", "a period is no multiple of the format's time step, so the granularity is finer"}
)

// Node is a switch or an end system of the source.
type Node struct {
	Place, Name string
	Switch      bool
	// Processing and MinProcessing are for a switch.
	Processing, MinProcessing time.Duration
	GateEntries               int32
}

// Arc is one direction of a link, which is how other tools list links.
type Arc struct {
	Place, From, To string
	BitsPerSecond   int64
	Propagation     time.Duration
	Queues          int64
}

// SetTopology declares the nodes, pairs the arcs into links, and schedules every
// queue that all ports have. The first switch and the first link give the defaults.
func (d *Draft) SetTopology(nodes []Node, arcs []Arc) {
	for _, n := range nodes {
		d.AddNode(n)
	}
	links := d.pair(arcs)
	queues := int64(8)
	for _, l := range links {
		queues = min(queues, l[0].Queues, l[1].Queues)
	}
	for priority := range queues {
		d.Network.Spec.ScheduledPriorities = append(d.Network.Spec.ScheduledPriorities, v1alpha1.Priority(priority))
	}
	for _, l := range links {
		d.addLink(l[0], l[1])
		for _, a := range l {
			if a.Queues > queues {
				d.Notes.Add(moreQueues, "%s to %s has %d, not %d", a.From, a.To, a.Queues, queues)
			}
		}
	}
}

// AddNode declares a switch or an end system.
func (d *Draft) AddNode(n Node) {
	spec := &d.Network.Spec
	node := v1alpha1.Node{Name: v1alpha1.Name(n.Name)}
	if spec.Defaults.MaxGateEntries == nil {
		spec.Defaults.MaxGateEntries = &n.GateEntries
	} else if *spec.Defaults.MaxGateEntries != n.GateEntries {
		node.MaxGateEntries = &n.GateEntries
	}
	if !n.Switch {
		d.itemPlaces[fmt.Sprintf("endSystems[%d]", len(spec.EndSystems))] = n.Place
		spec.EndSystems = append(spec.EndSystems, v1alpha1.EndSystem{Node: node})
		return
	}
	d.itemPlaces[fmt.Sprintf("switches[%d]", len(spec.Switches))] = n.Place
	spec.Switches = append(spec.Switches, v1alpha1.Switch{
		Node:               node,
		ProcessingDelay:    override(&spec.Defaults.ProcessingDelay, Duration(n.Processing)),
		MinProcessingDelay: override(&spec.Defaults.MinProcessingDelay, Duration(n.MinProcessing)),
	})
}

// pair leaves out what cannot be a link, so that no plan uses what the source lacks.
func (d *Draft) pair(arcs []Arc) (links [][2]Arc) {
	first := make(map[[2]string]int, len(arcs))
	for i, a := range arcs {
		if _, seen := first[[2]string{a.From, a.To}]; !seen {
			first[[2]string{a.From, a.To}] = i
		}
	}
	for i, a := range arcs {
		switch back, duplex := first[[2]string{a.To, a.From}]; {
		case a.From == a.To:
			d.Notes.Add(selfLoop, "%s", a.From)
		case first[[2]string{a.From, a.To}] != i:
			d.Notes.Add(parallel, "%s to %s", a.From, a.To)
		case !duplex:
			d.Notes.Add(oneWay, "%s to %s", a.From, a.To)
		case i < back:
			links = append(links, [2]Arc{a, arcs[back]})
		}
	}
	return links
}

func (d *Draft) addLink(there, back Arc) {
	if there.BitsPerSecond != back.BitsPerSecond || there.Propagation != back.Propagation {
		d.Notes.Add(asymmetric, "%s - %s", there.From, there.To)
	}
	spec := &d.Network.Spec
	d.itemPlaces[fmt.Sprintf("links[%d]", len(spec.Links))] = there.Place
	spec.Links = append(spec.Links, v1alpha1.Link{
		Endpoints:        []v1alpha1.Endpoint{v1alpha1.Endpoint(there.From), v1alpha1.Endpoint(there.To)},
		Speed:            override(&spec.Defaults.Speed, speed(min(there.BitsPerSecond, back.BitsPerSecond))),
		PropagationDelay: override(&spec.Defaults.PropagationDelay, Duration(max(there.Propagation, back.Propagation))),
	})
}

// override makes value the default if there is none, and returns it if it differs.
func override[T ~string](preset *T, value T) T {
	if *preset = cmp.Or(*preset, value); *preset == value {
		return ""
	}
	return value
}

// SetIdealTiming gives the network the model that scheduling papers use: exact
// clocks, sizes as on the wire, and gates that switch at any step. It comes
// after the flows, since the step and the cycle must suit their periods.
func (d *Draft) SetIdealTiming(step time.Duration) {
	granularity, cycle, hour := big.NewInt(int64(step)), big.NewInt(1), big.NewInt(int64(time.Hour))
	for _, f := range d.Flows {
		if f.Spec.FrameBytes < 64 {
			d.Notes.Add(shortFrame, "%s has %d", f.Name, f.Spec.FrameBytes)
		}
		period, err := time.ParseDuration(string(f.Spec.Period))
		if err != nil || period <= 0 {
			continue // Validation reports it.
		}
		if period%step != 0 {
			d.Notes.Add(offGrid, "%s has %s", f.Name, f.Spec.Period)
		}
		p := big.NewInt(int64(period))
		granularity.GCD(nil, nil, granularity, p)
		if cycle.Cmp(hour) < 0 {
			cycle.Mul(cycle, p.Div(p, new(big.Int).GCD(nil, nil, cycle, p)))
		}
	}
	step = time.Duration(granularity.Int64())
	spec := &d.Network.Spec
	spec.Timing = v1alpha1.Timing{Granularity: Duration(step), ClockPrecision: "0s", WireOverheadBytes: new(int32(0))}
	spec.Defaults.MinGateInterval = Duration(step)
	if cycle.Cmp(hour) >= 0 {
		spec.Timing.MaxCycle = "1h"
	} else if longest := time.Duration(cycle.Int64()); longest > time.Second {
		spec.Timing.MaxCycle = Duration(longest)
	}
}

// Duration writes d as a resource holds it.
func Duration(d time.Duration) v1alpha1.Duration {
	return v1alpha1.Duration(text.Duration(d))
}

func speed(bitsPerSecond int64) v1alpha1.Speed {
	prefixes := []string{"", "k", "M", "G", "T"}
	for ; len(prefixes) > 1 && bitsPerSecond%1000 == 0; prefixes = prefixes[1:] {
		bitsPerSecond /= 1000
	}
	return v1alpha1.Speed(fmt.Sprintf("%d%sbps", bitsPerSecond, prefixes[0]))
}
