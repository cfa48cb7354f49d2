// Package tasbench reads the instances of TAS_Benchmark, from the University of Tübingen.
package tasbench

import (
	"math"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/text"
)

var (
	givenPath     = exchange.Topic{Noun: "stream", Text: "a path cannot be pinned, so the planner chooses the route"}
	givenPriority = exchange.Topic{Noun: "stream", Text: "a priority cannot be pinned, so the planner chooses among all the queues"}
	burst         = exchange.Topic{Noun: "stream", Text: "the frames of one period cannot be scheduled one by one, so they travel as a burst, which each switch stores whole"}
	stationDelay  = exchange.Topic{Noun: "node", Text: "an end system has no processing delay, so it is ignored"}
	mixedGates    = exchange.Topic{Noun: "node", Text: "the length of gate lists belongs to a node, not a port, so each node gets its ports' least gclEntries"}
)

// Import converts an instance. Flows' names start with prefix.
func Import(f exchange.File, network, prefix string) (*exchange.Draft, error) {
	d := exchange.NewDraft(network)
	in, err := readInstance(d, f)
	if err != nil {
		return nil, err
	}
	importTopology(d, f.Name, in)
	each(d, f.Name, "streams", in.Streams, func(it item, s stream) { importStream(it, s, prefix) })
	// The format has no time step. A coarser one could make a feasible instance infeasible.
	d.SetIdealTiming(time.Nanosecond)
	return d, d.Validate(f.Name, map[string]string{
		"source": "talker", "destinations": "listeners", "frameBytes": "maxFrameSize", "deadline": "maxLatency", "due": "deadline",
		"release": "earliestOffset", "release.earliest": "earliestOffset", "release.latest": "latestOffset", "endpoints": "source or destination",
	})
}

func importTopology(d *exchange.Draft, file string, in instance) {
	var arcs []exchange.Arc
	fewest, most := map[string]int32{}, map[string]int32{}
	each(d, file, "links/ports", in.Links, func(it item, l link) {
		arc := exchange.Arc{Place: it.place, From: l.Source, To: l.Destination, Queues: 8}
		arc.BitsPerSecond = int64(math.Round(8e9 * it.within("transmissionRate", l.TransmissionRate, 1e3/8e9, 1e13/8e9)))
		arc.Propagation = it.nanoseconds("propagationDelay", l.PropagationDelay, 0, math.Ceil)
		if l.EgressQueues != nil {
			arc.Queues = it.count("egressQueues", l.EgressQueues, math.MaxInt32)
		}
		if l.Source == "" || l.Destination == "" {
			it.fail("source or destination", "is missing: name a node")
		}
		entries := int32(exchange.UnlimitedGates)
		if l.GCLEntries != nil {
			entries = min(entries, int32(it.count("gclEntries", l.GCLEntries, math.MaxInt32)))
		}
		if before, seen := fewest[l.Source]; !seen || entries < before {
			fewest[l.Source] = entries
		}
		arcs, most[l.Source] = append(arcs, arc), max(most[l.Source], entries)
	})

	var nodes []exchange.Node
	each(d, file, "nodes", in.Nodes, func(it item, n node) {
		out := exchange.Node{Place: it.place, Name: n.Name, GateEntries: exchange.UnlimitedGates}
		if entries, linked := fewest[n.Name]; linked {
			if out.GateEntries = entries; entries != most[n.Name] {
				d.Notes.Add(mixedGates, "%s gets %d", n.Name, entries)
			}
		}
		switch {
		case n.IsBridge == nil:
			it.fail("isBridge", "is missing: give true or false")
		case *n.IsBridge:
			out.Switch, out.Processing = true, it.nanoseconds("processingDelay", n.ProcessingDelay, 0, math.Ceil)
			if out.Processing > 0 {
				out.MinProcessing = time.Duration(*n.ProcessingDelay)
			}
		case n.ProcessingDelay != nil && *n.ProcessingDelay != 0:
			d.Notes.Add(stationDelay, "%s has %sns", n.Name, decimal(*n.ProcessingDelay))
		}
		nodes = append(nodes, out)
	})
	d.SetTopology(nodes, arcs)
}

func importStream(it item, s stream, prefix string) {
	d := it.draft
	period := time.Duration(it.count("period", s.Period, float64(time.Hour)))
	spec := v1alpha1.TTFlowSpec{
		Source:     v1alpha1.Name(s.Talker),
		FrameBytes: int32(it.count("maxFrameSize", s.MaxFrameSize, math.MaxUint16)),
		Period:     exchange.Duration(period),
	}
	for _, listener := range s.Listeners {
		spec.Destinations = append(spec.Destinations, v1alpha1.Name(listener))
	}
	if s.Type != "" && !strings.EqualFold(strings.TrimSpace(s.Type), "TT") {
		it.fail("type", "%s is unknown: give TT, or remove the stream", text.Quote(s.Type))
	}
	if s.FramesPerPeriod != nil && *s.FramesPerPeriod != 1 {
		spec.FramesPerPeriod = new(int32(it.count("framesPerPeriod", s.FramesPerPeriod, math.MaxInt32)))
		d.Notes.Add(burst, "%s", s.Name)
	}
	if s.MaxLatency != nil {
		spec.Deadline = exchange.Duration(it.nanoseconds("maxLatency", s.MaxLatency, 1, math.Floor))
	}
	if s.Deadline != nil {
		spec.Due = exchange.Duration(it.nanoseconds("deadline", s.Deadline, 1, math.Floor))
	}
	if s.EarliestOffset != nil && *s.EarliestOffset != 0 {
		spec.Release.Earliest = exchange.Duration(it.nanoseconds("earliestOffset", s.EarliestOffset, 0, math.Ceil))
	}
	if s.LatestOffset != nil && *s.LatestOffset < float64(period) {
		spec.Release.Latest = exchange.Duration(it.nanoseconds("latestOffset", s.LatestOffset, 0, math.Floor))
	}
	if len(s.Path) > 0 {
		d.Notes.Add(givenPath, "%s", s.Name)
	}
	if s.Priority != nil {
		d.Notes.Add(givenPriority, "%s has %s", s.Name, decimal(*s.Priority))
	}

	if name := d.NameFlow(it.place, "name", prefix, s.Name); name != "" {
		d.AddFlow(it.place, "name", convert.Flow{Name: name, Spec: spec})
	}
}
