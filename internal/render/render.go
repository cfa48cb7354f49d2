// Package render cuts a plan into one schedule for each node.
package render

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Schedules returns every node's schedule, sorted by node, with no epoch,
// revision or activation time. The plan must be valid for the model.
func Schedules(m *model.Model, p *plan.Plan) []*schedule.Schedule {
	r := &renderer{nodes: map[string]*schedule.Schedule{}, interfaces: map[[2]string]string{}}
	n := &m.Network
	var all []*schedule.Schedule
	add := func(name string) *schedule.Schedule {
		s := &schedule.Schedule{Version: schedule.Version, Network: n.Name, Node: name, Part: 1, Parts: 1, Mode: string(n.Forwarding)}
		if n.Forwarding == model.Qbv {
			s.ScheduledPriorities = slices.Sorted(slices.Values(n.ScheduledPriorities))
		}
		r.nodes[name], all = s, append(all, s)
		return s
	}
	for _, s := range n.Switches {
		add(s.Name)
	}
	for _, e := range n.EndSystems {
		add(e.Name).TalkerLeadNs = int64(n.Timing.TalkerLead)
	}
	for _, l := range n.Links {
		for side, end := range l.Ends {
			r.interfaces[[2]string{end.Node, l.Ends[1-side].Node}] = end.Interface
		}
	}

	r.addPorts(p.Ports)
	r.addShapers(p.Shapers)
	r.addApplications(p.Applications)
	specs := make(map[string]*model.Flow, len(m.Flows))
	for i := range m.Flows {
		specs[m.Flows[i].Name] = &m.Flows[i]
	}
	for i := range p.Flows {
		for route := range p.Flows[i].Routes {
			r.addReplica(specs[p.Flows[i].Name], &p.Flows[i], route)
		}
	}
	slices.SortFunc(all, func(a, b *schedule.Schedule) int { return cmp.Compare(a.Node, b.Node) })
	return all
}

type renderer struct {
	nodes map[string]*schedule.Schedule
	// interfaces is keyed by a node and its peer.
	interfaces map[[2]string]string
}

func (r *renderer) link(node, peer string) schedule.Link {
	return schedule.Link{Peer: peer, Interface: r.interfaces[[2]string{node, peer}]}
}

func (r *renderer) addPorts(ports []plan.Port) {
	for _, p := range ports {
		port := schedule.Port{Link: r.link(p.Node, p.Peer), CycleNs: p.CycleNs, Gates: make([]schedule.Gate, len(p.Gates))}
		for i, g := range p.Gates {
			port.Gates[i] = schedule.Gate(g)
		}
		r.nodes[p.Node].Ports = append(r.nodes[p.Node].Ports, port)
	}
}

func (r *renderer) addShapers(shapers []plan.Shaper) {
	for _, s := range shapers {
		node := r.nodes[s.Node]
		node.Shapers = append(node.Shapers, schedule.Shaper{Link: r.link(s.Node, s.Peer), Priority: s.Priority, IdleSlopeBps: s.IdleSlopeBps, ReservedBps: s.ReservedBps})
	}
}

func (r *renderer) addApplications(apps []plan.Application) {
	for _, a := range apps {
		if a.State != plan.Stopped {
			s := r.nodes[a.EndSystem]
			s.Applications = append(s.Applications, schedule.Application{Name: a.Name, Core: *a.Core, PeriodNs: a.PeriodNs})
		}
	}
}

func (r *renderer) addReplica(spec *model.Flow, f *plan.Flow, route int) {
	replica, entries := f.Replica(route), map[string]*schedule.Entry{}
	at := func(node string) *schedule.Entry {
		if entries[node] == nil {
			entries[node] = &schedule.Entry{
				Flow: f.Name, VLAN: f.Streams[replica].VLAN, DestinationMAC: f.Streams[replica].DestinationMAC, Priority: f.Priority,
				PeriodNs: int64(spec.Period), FrameBytes: spec.FrameBytes, FramesPerPeriod: spec.FramesPerPeriod,
			}
		}
		return entries[node]
	}
	for _, h := range f.Routes[route].Hops {
		at(h.From).Out = append(at(h.From).Out, schedule.Window{Link: r.link(h.From, h.To), OffsetNs: h.OffsetNs, LengthNs: h.LengthNs})
		at(h.To).In = &schedule.Window{Link: r.link(h.To, h.From), OffsetNs: h.OffsetNs, LengthNs: h.LengthNs}
	}

	for node, e := range entries {
		// The order of hops may change while this node's part in them does not.
		slices.SortFunc(e.Out, func(a, b schedule.Window) int { return cmp.Compare(a.Peer, b.Peer) })
		if spec.Redundancy > 1 {
			if e.Redundancy = (&schedule.Redundancy{Replica: replica}); e.Out == nil {
				e.Redundancy.SkewNs = f.SkewNs
			}
		}
		switch s := r.nodes[node]; {
		case f.State == plan.Routed:
			s.Routed = append(s.Routed, withoutWindows(e, f.Class))
		case e.In == nil:
			s.Sends = append(s.Sends, *e)
		case e.Out == nil:
			s.Receives = append(s.Receives, *e)
		default:
			s.Forwarding = append(s.Forwarding, *e)
		}
	}
}

func withoutWindows(e *schedule.Entry, class string) schedule.RoutedEntry {
	routed := schedule.RoutedEntry{
		Flow: e.Flow, Class: class, VLAN: e.VLAN, DestinationMAC: e.DestinationMAC, Priority: e.Priority,
		PeriodNs: e.PeriodNs, FrameBytes: e.FrameBytes, FramesPerPeriod: e.FramesPerPeriod, Redundancy: e.Redundancy,
	}
	if e.In != nil {
		routed.In = &e.In.Link
	}
	for _, w := range e.Out {
		routed.Out = append(routed.Out, w.Link)
	}
	return routed
}
