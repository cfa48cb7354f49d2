package topo

import (
	"slices"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Compile builds the network of a model that has passed validation.
func Compile(m *model.Model) *Network {
	spec := &m.Network
	n := &Network{
		Name: spec.Name, Qbv: spec.Forwarding == model.Qbv,
		Timing: spec.Timing, TickNs: int64(spec.Timing.Granularity), Queues: []int{0},
		MaxCycle:   int64(spec.Timing.MaxCycle / spec.Timing.Granularity),
		talkerLead: periodic.Ceil(int64(spec.Timing.TalkerLead), int64(spec.Timing.Granularity)),
	}
	if n.Qbv {
		n.Queues = slices.Sorted(slices.Values(spec.ScheduledPriorities))
	}
	for queue := range 8 {
		if !n.Qbv || !slices.Contains(n.Queues, queue) {
			n.OpenQueues = append(n.OpenQueues, queue)
		}
	}
	n.addLinks(spec, n.addNodes(spec))
	n.addFlows(m.Flows, n.addApps(spec.Applications))
	n.surveyPeriods()

	n.built = n.findIslands()
	n.SetFaults(m.Faults)
	return n
}

// addNodes returns each node's settings, by id. An end system is given as a
// switch with no delays of its own.
func (n *Network) addNodes(spec *model.Network) []model.Switch {
	devices := slices.Clone(spec.Switches)
	kubernetes := false
	for _, e := range spec.EndSystems {
		devices = append(devices, model.Switch{Node: e.Node})
		kubernetes = kubernetes || e.KubernetesNode != ""
	}
	slices.SortFunc(devices, func(a, b model.Switch) int { return strings.Compare(a.Name, b.Name) })

	n.Nodes, n.nodeIDs = make([]Node, len(devices)), make(map[string]NodeID, len(devices))
	for i, d := range devices {
		n.nodeIDs[d.Name] = NodeID(i)
		n.Nodes[i] = Node{Name: d.Name, Switch: true, Unmanaged: d.Unmanaged}
		n.Unmanaged = n.Unmanaged || d.Unmanaged
	}
	for _, e := range spec.EndSystems {
		node := &n.Nodes[n.nodeIDs[e.Name]]
		node.Switch, node.CoreFailed, node.Receives = false, make([]bool, e.Cores), !kubernetes || e.KubernetesNode != ""
	}
	return devices
}

func (n *Network) addLinks(spec *model.Network, devices []model.Switch) {
	d, clock := spec.Defaults, int64(spec.Timing.ClockPrecision)
	n.Links = make([]Link, 0, 2*len(spec.Links))
	for _, l := range spec.Links {
		speed := int64(optional.Or(l.Speed, d.Speed))
		propagation := int64(optional.Or(l.PropagationDelay, d.PropagationDelay))
		minGate := optional.Or(d.MinGateInterval, time.Duration(periodic.Ceil(64*8*1e9, speed)))
		for side, end := range l.Ends {
			from, to := n.nodeIDs[end.Node], n.nodeIDs[l.Ends[1-side].Node]
			processing := int64(optional.Or(devices[to].ProcessingDelay, d.ProcessingDelay))
			link := Link{
				From: from, To: to, Interface: end.Interface, Trunk: n.Nodes[from].Switch && n.Nodes[to].Switch,
				Speed: speed, PropagationNs: propagation, CrossingNs: propagation,
				Forward:    periodic.Ceil(propagation+processing+clock, n.TickNs),
				QueuedNs:   propagation + int64(optional.Or(devices[to].MinProcessingDelay, d.MinProcessingDelay)) - clock,
				MinGateNs:  int64(optional.Or(devices[from].MinGateInterval, minGate)),
				MaxEntries: int64(optional.Or(devices[from].MaxGateEntries, d.MaxGateEntries)),
			}
			if n.Nodes[to].Switch {
				link.CrossingNs += processing
			}
			if n.Qbv {
				link.MinGap = periodic.Ceil(link.MinGateNs, n.TickNs)
			}
			n.Links = append(n.Links, link)
		}
	}
	n.sortLinks()

	if n.FastestTrunk = n.Fastest(func(l *Link) bool { return l.Trunk }); n.FastestTrunk.Speed == 0 {
		n.FastestTrunk = Link{Speed: int64(d.Speed)}
	}
}

// sortLinks orders the links by their ends, and gives each node its own.
func (n *Network) sortLinks() {
	// Sorting keys is far quicker than moving whole links about.
	keys := make([]int64, len(n.Links))
	for i := range n.Links {
		keys[i] = int64(n.Links[i].From)<<42 | int64(n.Links[i].To)<<21 | int64(i)
	}
	slices.Sort(keys)
	sorted, ids := make([]Link, len(keys)), make([]LinkID, len(keys))
	for i, key := range keys {
		sorted[i], ids[i] = n.Links[key&(1<<21-1)], LinkID(i)
		node := &n.Nodes[sorted[i].From]
		node.Out = ids[i-len(node.Out) : i+1 : i+1]
	}
	n.Links = sorted
}

func (n *Network) addApps(specs []model.Application) map[string]AppID {
	n.Apps = make([]App, len(specs))
	for i := range specs {
		n.Apps[i].Application = &specs[i]
	}
	slices.SortFunc(n.Apps, func(a, b App) int { return strings.Compare(a.Name, b.Name) })
	ids := make(map[string]AppID, len(specs))
	for i, a := range n.Apps {
		ids[a.Name] = AppID(i)
	}

	for i := range n.Apps {
		a := &n.Apps[i]
		a.Start, a.Longest = n.nodeIDs[a.EndSystem], a.Period
		if optional.Or(a.Elasticity, 1) > 0 {
			a.Longest = max(a.Period, a.MaxPeriod)
		}
		for _, name := range a.AllowedEndSystems {
			a.Allowed = append(a.Allowed, n.nodeIDs[name])
		}
		slices.Sort(a.Allowed)
		for _, name := range a.ApartFrom {
			other := &n.Apps[ids[name]]
			a.Apart, other.Apart = append(a.Apart, ids[name]), append(other.Apart, AppID(i))
		}
	}
	return ids
}

func (n *Network) addFlows(specs []model.Flow, apps map[string]AppID) {
	sorted, count := make([]*model.Flow, len(specs)), 0
	for i := range specs {
		sorted[i], count = &specs[i], count+len(specs[i].Destinations)
	}
	slices.SortFunc(sorted, func(a, b *model.Flow) int { return strings.Compare(a.Name, b.Name) })

	endpoint := func(name string, flow FlowID) Endpoint {
		id, isApp := apps[name]
		if !isApp {
			return Endpoint{name, None, n.nodeIDs[name]}
		}
		if a := &n.Apps[id]; len(a.Flows) == 0 || a.Flows[len(a.Flows)-1] != flow {
			a.Flows = append(slices.Grow(a.Flows, max(1, 16-len(a.Flows))), flow)
		}
		return Endpoint{name, id, None}
	}

	n.Flows = make([]Flow, len(specs))
	listeners := make([]Endpoint, 0, count)
	for i, spec := range sorted {
		period, f := int64(spec.Period)/n.TickNs, &n.Flows[i]
		*f = Flow{
			Spec: spec, Source: endpoint(spec.Source, FlowID(i)),
			WireBits:   int64(max(spec.FrameBytes, 64)+n.Timing.WireOverheadBytes) * 8,
			Period:     period,
			Earliest:   periodic.Ceil(int64(spec.Earliest), n.TickNs),
			Latest:     min(int64(optional.Or(spec.Latest, spec.Period))/n.TickNs, period-1),
			DeadlineNs: int64(optional.Or(spec.Deadline, spec.Period)),
			DueNs:      int64(optional.Or(spec.Due, periodic.Never)),
		}
		for _, name := range spec.Destinations {
			listeners = append(listeners, endpoint(name, FlowID(i)))
		}
		f.Listeners = slices.Clip(listeners[len(listeners)-len(spec.Destinations):])
		slices.SortFunc(f.Listeners, func(a, b Endpoint) int { return strings.Compare(a.Name, b.Name) })
		if f.Source.App != None {
			f.Criticality = n.Apps[f.Source.App].Criticality
		}
		f.Criticality = optional.Or(spec.Criticality, f.Criticality)
		if spec.Class == model.TT {
			// A flow's repetitions in a second, on a tree that grows with its listeners.
			f.Weight = int64(1+time.Second/max(spec.Period, time.Microsecond)) * int64(1+len(f.Listeners))
			n.Weight += f.Weight
		}
		f.Bulk = f.BurstBits() * int64(1+len(f.Listeners))
		if spec.Redundancy > 1 {
			n.Replicated = append(n.Replicated, FlowID(i))
		}
		routed := spec.Class != model.TT || spec.Fallback != ""
		n.Routes, n.Bounded = n.Routes || routed, n.Bounded || routed && f.Bounded()
	}
}

// surveyPeriods notes what the TT flows' periods have in common.
func (n *Network) surveyPeriods() {
	var periods []int64
	n.Cycle, n.Harmonic = 1, true
	for i := range n.Flows {
		f := &n.Flows[i]
		if !f.Scheduled() {
			continue
		}
		if h := n.Hardest; h == nil || f.Period < h.Period || f.Period == h.Period && f.BurstBits() > h.BurstBits() {
			n.Hardest = f
		}
		if slices.Contains(periods, f.Period) {
			continue
		}
		n.BasePeriod, n.Cycle = periodic.GCD(n.BasePeriod, f.Period), min(periodic.LCM(n.Cycle, f.Period), max(n.MaxCycle, 1))
		// Harmonic periods at least double, so this list stays short.
		if n.Harmonic {
			n.Harmonic = !slices.ContainsFunc(periods, func(p int64) bool { return max(p, f.Period)%min(p, f.Period) != 0 })
			periods = append(periods, f.Period)
		}
	}
}

// SetFaults puts other faults in the place of the network's.
func (n *Network) SetFaults(faults []model.Fault) {
	for i := range n.Nodes {
		n.Nodes[i].Failed = false
		clear(n.Nodes[i].CoreFailed)
	}
	for i := range n.Links {
		n.Links[i].Down = false
	}
	severed := false
	sever := func(a, b NodeID) {
		n.Links[n.LinkID(a, b)].Down, n.Links[n.LinkID(b, a)].Down, severed = true, true, true
	}
	for _, f := range faults {
		switch node := n.nodeIDs[f.Node]; {
		case f.Core != nil:
			n.Nodes[node].CoreFailed[*f.Core] = true
		case f.Peer != "":
			sever(node, n.nodeIDs[f.Peer])
		default:
			n.Nodes[node].Failed = true
			for _, id := range n.Nodes[node].Out {
				sever(node, n.Links[id].To)
			}
		}
	}
	if n.working = n.built; severed {
		n.working = n.findIslands()
	}
}
