// Package tsnkit reads the instances of the tsnkit scheduling toolkit, and
// writes plans as the tables that its simulator replays.
package tsnkit

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/sheet"
	"github.com/timetable-tsn/timetable/internal/text"
)

// step is tsnkit's unit of time.
const step = 100 * time.Nanosecond

var mixedProcessing = exchange.Topic{Noun: "node", Text: "a processing delay belongs to a switch, not a link, so each switch gets the range of its links' t_proc"}

// Import converts a task file and a topology file. Flows' names start with prefix.
func Import(task, topo exchange.File, network, prefix string) (*exchange.Draft, error) {
	d := exchange.NewDraft(network)
	streams, err := readTable(d, task, taskColumns)
	if err != nil {
		return nil, err
	}
	links, err := readTable(d, topo, topoColumns)
	if err != nil {
		return nil, err
	}
	nodes := importTopology(links)
	if err := d.Err(); err != nil {
		return nil, err
	}
	for _, row := range streams.Rows {
		importStream(streams, row, nodes, prefix)
	}
	d.SetIdealTiming(step)
	return d, d.Validate(topo.Name, map[string]string{"source": "src", "destinations": "dst", "frameBytes": "size"})
}

type node struct {
	exchange.Node
	neighbour int64
}

func importTopology(t *table) map[int64]*node {
	nodes := map[int64]*node{}
	var arcs []exchange.Arc
	var ends [][]int64
	for _, row := range t.Rows {
		link, processing := t.ids(row, "link", `"(0, 1)"`), t.nanoseconds(row, "t_proc", 0)
		arc := exchange.Arc{Place: t.Place(row), BitsPerSecond: rate(t, row), Propagation: t.nanoseconds(row, "t_prop", 0), Queues: t.whole(row, "q_num", 1, math.MaxInt32)}
		if len(link) != 2 {
			if link != nil {
				t.draft.Fail(arc.Place, "link", "%s must have two nodes", text.Quote(t.cell(row, "link")))
			}
			continue
		}
		arcs, ends = append(arcs, arc), append(ends, link)
		for side, id := range link {
			if nodes[id] == nil {
				nodes[id] = &node{exchange.Node{Place: arc.Place, MinProcessing: processing, GateEntries: exchange.UnlimitedGates}, id}
			}
			// tsnkit's schedulers differ on which end of a link t_proc is spent at.
			n, other := nodes[id], link[1-side]
			n.Processing, n.MinProcessing = max(n.Processing, processing), min(n.MinProcessing, processing)
			if n.neighbour == id {
				n.neighbour = other
			}
			n.Switch = n.Switch || other != id && other != n.neighbour
		}
	}

	var list []exchange.Node
	for _, id := range slices.Sorted(maps.Keys(nodes)) {
		n := nodes[id]
		n.Name = nodeName(id, n.Switch)
		if list = append(list, n.Node); n.Switch && n.MinProcessing != n.Processing {
			t.draft.Notes.Add(mixedProcessing, "%s has %s to %s", n.Name, text.Duration(n.MinProcessing), text.Duration(n.Processing))
		}
	}
	for i, link := range ends {
		arcs[i].From, arcs[i].To = nodes[link[0]].Name, nodes[link[1]].Name
	}
	t.draft.SetTopology(list, arcs)
	return nodes
}

// rate converts from bits a nanosecond.
func rate(t *table, row sheet.Row) int64 {
	value, err := t.Number(t.cell(row, "rate"))
	if err != nil {
		t.draft.Fail(t.Place(row), "rate", "%v", err)
		return 0
	}
	bits, _ := value.Mul(value, big.NewRat(1e9, 1)).Float64()
	if bits < 1e3 || bits > 1e13 {
		t.draft.Fail(t.Place(row), "rate", "%s is out of range: give 0.000001 to 10000 bits a nanosecond, such as 1 for 1Gbps", text.Quote(t.cell(row, "rate")))
		return 0
	}
	return int64(bits)
}

func importStream(t *table, row sheet.Row, nodes map[int64]*node, prefix string) {
	place := t.Place(row)
	station := func(column string, id int64) v1alpha1.Name {
		switch n := nodes[id]; {
		case id < 0:
		case n == nil:
			t.draft.Fail(place, column, "node %d is on no link of the topology: correct it, or add its links", id)
		case n.Switch:
			t.draft.Fail(place, column, "node %d has several neighbours, which makes it a switch: name an end station", id)
		default:
			return v1alpha1.Name(n.Name)
		}
		return ""
	}
	id := t.whole(row, "stream", 0, math.MaxInt32)
	spec := v1alpha1.TTFlowSpec{
		Source:     station("src", t.whole(row, "src", 0, math.MaxInt32)),
		FrameBytes: int32(t.whole(row, "size", 1, math.MaxUint16)),
		Period:     exchange.Duration(t.nanoseconds(row, "period", 1)),
		Deadline:   exchange.Duration(t.nanoseconds(row, "deadline", 1)),
	}
	for _, listener := range t.ids(row, "dst", "[12]") {
		spec.Destinations = append(spec.Destinations, station("dst", listener))
	}
	// Every frame of a flow has the same delay, which meets any bound on jitter.
	t.nanoseconds(row, "jitter", 0)
	if id >= 0 {
		t.draft.AddFlow(place, "stream", convert.Flow{Name: prefix + streamName(id), Spec: spec})
	}
}
