package topo

import (
	"cmp"
	"slices"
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

	n.built = n.findIslands()
	n.applyFaults(m.Faults)
	n.working = n.findIslands()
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
	slices.SortFunc(devices, func(a, b model.Switch) int { return cmp.Compare(a.Name, b.Name) })

	n.Nodes, n.nodeIDs = make([]Node, len(devices)), make(map[string]NodeID, len(devices))
	for i, d := range devices {
		n.nodeIDs[d.Name] = NodeID(i)
		n.Nodes[i] = Node{Name: d.Name, Switch: true, Unmanaged: d.Unmanaged}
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
	slices.SortFunc(n.Links, func(a, b Link) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	for i, l := range n.Links {
		n.Nodes[l.From].Out = append(n.Nodes[l.From].Out, LinkID(i))
	}
}

func (n *Network) addApps(specs []model.Application) map[string]AppID {
	n.Apps = make([]App, len(specs))
	for i := range specs {
		n.Apps[i].Application = &specs[i]
	}
	slices.SortFunc(n.Apps, func(a, b App) int { return cmp.Compare(a.Name, b.Name) })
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
	sorted := make([]*model.Flow, len(specs))
	for i := range specs {
		sorted[i] = &specs[i]
	}
	slices.SortFunc(sorted, func(a, b *model.Flow) int { return cmp.Compare(a.Name, b.Name) })

	endpoint := func(name string, flow FlowID) Endpoint {
		id, isApp := apps[name]
		if !isApp {
			return Endpoint{name, None, n.nodeIDs[name]}
		}
		if a := &n.Apps[id]; len(a.Flows) == 0 || a.Flows[len(a.Flows)-1] != flow {
			a.Flows = append(a.Flows, flow)
		}
		return Endpoint{name, id, None}
	}

	n.Flows = make([]Flow, len(specs))
	for i, spec := range sorted {
		period := int64(spec.Period) / n.TickNs
		f := Flow{
			Spec: spec, Source: endpoint(spec.Source, FlowID(i)), Listeners: make([]Endpoint, len(spec.Destinations)),
			WireBits:   int64(max(spec.FrameBytes, 64)+n.Timing.WireOverheadBytes) * 8,
			Period:     period,
			Earliest:   periodic.Ceil(int64(spec.Earliest), n.TickNs),
			Latest:     min(int64(optional.Or(spec.Latest, spec.Period))/n.TickNs, period-1),
			DeadlineNs: int64(optional.Or(spec.Deadline, spec.Period)),
			DueNs:      int64(optional.Or(spec.Due, periodic.Never)),
		}
		for k, name := range spec.Destinations {
			f.Listeners[k] = endpoint(name, FlowID(i))
		}
		slices.SortFunc(f.Listeners, func(a, b Endpoint) int { return cmp.Compare(a.Name, b.Name) })
		if f.Source.App != None {
			f.Criticality = n.Apps[f.Source.App].Criticality
		}
		f.Criticality = optional.Or(spec.Criticality, f.Criticality)
		if n.Flows[i] = f; spec.Class == model.TT {
			n.BasePeriod = periodic.GCD(n.BasePeriod, period)
		}
		n.Bounded = n.Bounded || f.Bounded() && (spec.Class != model.TT || spec.Fallback != "")
	}
}

func (n *Network) applyFaults(faults []model.Fault) {
	for _, f := range faults {
		node := n.nodeIDs[f.Node]
		switch {
		case f.Core != nil:
			n.Nodes[node].CoreFailed[*f.Core] = true
		case f.Peer != "":
			peer := n.nodeIDs[f.Peer]
			n.Links[n.LinkID(node, peer)].Down = true
			n.Links[n.LinkID(peer, node)].Down = true
		default:
			n.Nodes[node].Failed = true
		}
	}
	for i := range n.Links {
		l := &n.Links[i]
		l.Down = l.Down || n.Nodes[l.From].Failed || n.Nodes[l.To].Failed
	}
}
