package verify

import (
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
)

// edge is a directed link.
type edge struct{ from, to string }

func (e edge) String() string { return e.from + " -> " + e.to }

// link holds a directed link's parameters, in nanoseconds.
type link struct {
	iface          string
	speed          int64
	propagation    int64
	minGate        int64
	maxGateEntries int
	// The delays of the switch that the link leads to.
	processing, minProcessing int64
}

type core struct {
	endSystem string
	index     int
}

// world is the model, indexed by name.
type world struct {
	model      *model.Model
	net        *model.Network
	switches   map[string]*model.Switch
	endSystems map[string]*model.EndSystem
	apps       map[string]*model.Application
	flows      map[string]*model.Flow
	links      map[edge]link
	neighbours map[string][]string

	failedNodes map[string]bool
	failedLinks map[edge]bool
	failedCores map[core]bool
}

func newWorld(m *model.Model) *world {
	n := &m.Network
	w := &world{
		model: m, net: n,
		switches:   index(n.Switches, func(s *model.Switch) string { return s.Name }),
		endSystems: index(n.EndSystems, func(e *model.EndSystem) string { return e.Name }),
		apps:       index(n.Applications, func(a *model.Application) string { return a.Name }),
		flows:      index(m.Flows, func(f *model.Flow) string { return f.Name }),
		links:      map[edge]link{}, neighbours: map[string][]string{},
		failedNodes: map[string]bool{}, failedLinks: map[edge]bool{}, failedCores: map[core]bool{},
	}
	for _, l := range n.Links {
		w.addLink(l, l.Ends[0], l.Ends[1].Node)
		w.addLink(l, l.Ends[1], l.Ends[0].Node)
	}
	for _, f := range m.Faults {
		switch {
		case f.Core != nil:
			w.failedCores[core{f.Node, *f.Core}] = true
		case f.Peer != "":
			w.failedLinks[edge{f.Node, f.Peer}] = true
			w.failedLinks[edge{f.Peer, f.Node}] = true
		default:
			w.failedNodes[f.Node] = true
		}
	}
	return w
}

func index[T any](items []T, name func(*T) string) map[string]*T {
	byName := make(map[string]*T, len(items))
	for i := range items {
		byName[name(&items[i])] = &items[i]
	}
	return byName
}

func (w *world) addLink(l model.Link, from model.Port, to string) {
	d := w.net.Defaults
	var owner model.Node
	if s := w.switches[from.Node]; s != nil {
		owner = s.Node
	} else {
		owner = w.endSystems[from.Node].Node
	}
	far := optional.Or(w.switches[to], model.Switch{})
	speed := int64(optional.Or(l.Speed, d.Speed))
	shortest := optional.Or(d.MinGateInterval, time.Duration(ceilDiv(64*8*1e9, speed)))

	w.links[edge{from.Node, to}] = link{
		iface:          from.Interface,
		speed:          speed,
		propagation:    int64(optional.Or(l.PropagationDelay, d.PropagationDelay)),
		minGate:        int64(optional.Or(owner.MinGateInterval, shortest)),
		maxGateEntries: optional.Or(owner.MaxGateEntries, d.MaxGateEntries),
		processing:     int64(optional.Or(far.ProcessingDelay, d.ProcessingDelay)),
		minProcessing:  int64(optional.Or(far.MinProcessingDelay, d.MinProcessingDelay)),
	}
	w.neighbours[from.Node] = append(w.neighbours[from.Node], to)
}

func (w *world) qbv() bool { return w.net.Forwarding == model.Qbv }

func (w *world) scheduled(priority *int) bool {
	return priority != nil && slices.Contains(w.net.ScheduledPriorities, *priority)
}

func (w *world) works(e edge) bool {
	return !w.failedLinks[e] && !w.failedNodes[e.from] && !w.failedNodes[e.to]
}

// reachable returns the nodes that source can reach over usable links.
func (w *world) reachable(source string, usable func(edge) bool) map[string]bool {
	seen := map[string]bool{source: true}
	for queue := []string{source}; len(queue) > 0; queue = queue[1:] {
		for _, next := range w.neighbours[queue[0]] {
			if !seen[next] && usable(edge{queue[0], next}) {
				seen[next] = true
				if w.switches[next] != nil {
					queue = append(queue, next)
				}
			}
		}
	}
	return seen
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }

func mod(a, b int64) int64 { return (a%b + b) % b }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
