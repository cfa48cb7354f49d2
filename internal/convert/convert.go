// Package convert turns resources into the solver's model. ttctl and the
// operator both go through it, so they accept and refuse the same things.
package convert

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Named is one resource, cut down to its name and spec.
type Named[Spec any] struct {
	Name string `json:"name"`
	Spec Spec   `json:"spec"`
}

// The three kinds of resource.
type (
	// Network is a TTNetwork.
	Network = Named[v1alpha1.TTNetworkSpec]
	// Flow is a TTFlow.
	Flow = Named[v1alpha1.TTFlowSpec]
	// Fault is a NodeFault.
	Fault = Named[v1alpha1.NodeFaultSpec]
)

// Input is a network with its flows and faults. The plan of record stores it.
type Input struct {
	Network Network `json:"network"`
	Flows   []Flow  `json:"flows"`
	Faults  []Fault `json:"faults"`
}

// Plannable returns the model, and everything that keeps it from being planned.
func (in *Input) Plannable() (*model.Model, model.Problems) {
	m, problems := in.parse()
	return m, Merge(problems, solver.Validate(m))
}

// Checkable is like Plannable, but asks only that a plan could be verified.
func (in *Input) Checkable() (*model.Model, model.Problems) {
	m, problems := in.parse()
	return m, Merge(problems, m.Validate())
}

func (in *Input) parse() (*model.Model, model.Problems) {
	p := &parser{}
	m := &model.Model{Network: p.network(in.Network), Flows: make([]model.Flow, len(in.Flows))}
	for i := range in.Flows {
		m.Flows[i] = p.flow(&in.Flows[i])
	}
	for _, f := range in.Faults {
		m.Faults = append(m.Faults, Failure(f))
	}
	return m, p.problems
}

// Merge adds later problems to earlier ones, but not those that only follow
// from a field, or a part of one, having been refused already.
func Merge(earlier, later model.Problems) model.Problems {
	refused := map[model.Problem]bool{}
	for _, p := range earlier {
		p.Message = ""
		refused[p] = true
	}
	for _, p := range later {
		key := model.Problem{Kind: p.Kind, Name: p.Name, Field: p.Field}
		for key.Field != "" && !refused[key] {
			key.Field = key.Field[:max(0, strings.LastIndexAny(key.Field, ".["))]
		}
		if key.Field == "" {
			earlier = append(earlier, p)
		}
	}
	return earlier
}

// RemovalGrace returns how long a valid network holds a deleted flow's slots.
func RemovalGrace(n Network) time.Duration {
	return new(parser).removalGrace(n)
}

func (p *parser) removalGrace(n Network) time.Duration {
	grace := p.durationOr("removalGrace", n.Spec.RemovalGrace, 30*time.Second)
	if grace < 0 {
		p.report("removalGrace", "%s must not be negative", n.Spec.RemovalGrace)
	}
	return grace
}

func (p *parser) network(in Network) model.Network {
	p.kind, p.name, p.item = model.KindNetwork, in.Name, ""
	spec, n := &in.Spec, model.NewNetwork(in.Name)
	n.Forwarding = cmp.Or(model.Forwarding(spec.Forwarding), n.Forwarding)
	n.Method = cmp.Or(spec.Method, n.Method)
	n.TimeLimit = p.duration("timeLimit", spec.TimeLimit)
	if spec.ScheduledPriorities != nil {
		n.ScheduledPriorities = nil
		for _, priority := range spec.ScheduledPriorities {
			n.ScheduledPriorities = append(n.ScheduledPriorities, int(priority))
		}
	}
	p.removalGrace(in)
	p.timing(&n.Timing, spec.Timing)
	p.defaults(&n.Defaults, spec.Defaults)

	for i, s := range spec.Switches {
		p.item = fmt.Sprintf("switches[%d].", i)
		n.Switches = append(n.Switches, model.Switch{
			Node:               p.node(s.Node),
			ProcessingDelay:    p.duration("processingDelay", s.ProcessingDelay),
			MinProcessingDelay: p.duration("minProcessingDelay", s.MinProcessingDelay),
		})
	}
	for i, e := range spec.EndSystems {
		p.item = fmt.Sprintf("endSystems[%d].", i)
		n.EndSystems = append(n.EndSystems, model.EndSystem{Node: p.node(e.Node), Cores: intOr(e.Cores, 1)})
	}
	for i, l := range spec.Links {
		p.item = fmt.Sprintf("links[%d].", i)
		n.Links = append(n.Links, p.link(l))
	}
	for i, a := range spec.Applications {
		p.item = fmt.Sprintf("applications[%d].", i)
		n.Applications = append(n.Applications, model.Application{
			Name: string(a.Name), EndSystem: string(a.EndSystem), Core: int(a.Core), Criticality: int(a.Criticality),
			WCET: p.required("wcet", a.WCET), Period: p.required("period", a.Period),
			MaxPeriod: p.durationOr("maxPeriod", a.MaxPeriod, 0), Elasticity: a.Elasticity,
			AllowedEndSystems: names(a.AllowedEndSystems), ApartFrom: names(a.ApartFrom),
		})
	}
	return n
}

func (p *parser) timing(t *model.Timing, spec v1alpha1.Timing) {
	t.Granularity = p.durationOr("timing.granularity", spec.Granularity, t.Granularity)
	t.ClockPrecision = p.durationOr("timing.clockPrecision", spec.ClockPrecision, t.ClockPrecision)
	t.WireOverheadBytes = intOr(spec.WireOverheadBytes, t.WireOverheadBytes)
	t.WindowMargin = p.durationOr("timing.windowMargin", spec.WindowMargin, t.WindowMargin)
	t.TalkerLead = p.durationOr("timing.talkerLead", spec.TalkerLead, t.TalkerLead)
	t.GuardBand = p.durationOr("timing.guardBand", spec.GuardBand, t.GuardBand)
	t.MaxCycle = p.durationOr("timing.maxCycle", spec.MaxCycle, t.MaxCycle)
}

func (p *parser) defaults(d *model.Defaults, spec v1alpha1.Defaults) {
	if speed := p.speed("defaults.speed", spec.Speed); speed != nil {
		d.Speed = *speed
	}
	d.PropagationDelay = p.durationOr("defaults.propagationDelay", spec.PropagationDelay, d.PropagationDelay)
	d.ProcessingDelay = p.durationOr("defaults.processingDelay", spec.ProcessingDelay, d.ProcessingDelay)
	d.MinProcessingDelay = p.durationOr("defaults.minProcessingDelay", spec.MinProcessingDelay, d.MinProcessingDelay)
	d.MaxGateEntries = intOr(spec.MaxGateEntries, d.MaxGateEntries)
	d.MinGateInterval = p.duration("defaults.minGateInterval", spec.MinGateInterval)
}

func (p *parser) node(n v1alpha1.Node) model.Node {
	return model.Node{
		Name: string(n.Name), KubernetesNode: n.KubernetesNode, Unmanaged: n.Managed != nil && !*n.Managed,
		MaxGateEntries: optionalInt(n.MaxGateEntries), MinGateInterval: p.duration("minGateInterval", n.MinGateInterval),
	}
}

func (p *parser) link(l v1alpha1.Link) model.Link {
	link := model.Link{Speed: p.speed("speed", l.Speed), PropagationDelay: p.duration("propagationDelay", l.PropagationDelay)}
	if len(l.Endpoints) != len(link.Ends) {
		p.report("endpoints", "has %d items: give two, each as node or node:interface", len(l.Endpoints))
		return link
	}
	for i, end := range l.Endpoints {
		node, iface, named := strings.Cut(string(end), ":")
		if named && iface == "" {
			p.report(fmt.Sprintf("endpoints[%d]", i), "%q names no interface: add one, or remove the colon", end)
		}
		link.Ends[i] = model.Port{Node: node, Interface: iface}
	}
	return link
}

func (p *parser) flow(in *Flow) model.Flow {
	p.kind, p.name, p.item = model.KindFlow, in.Name, ""
	spec := &in.Spec
	f := model.NewFlow(in.Name, string(spec.Source), names(spec.Destinations), int(spec.FrameBytes), p.required("period", spec.Period))
	f.Class, f.Fallback = cmp.Or(model.Class(spec.Class), f.Class), model.Class(spec.Fallback)
	f.FramesPerPeriod = intOr(spec.FramesPerPeriod, f.FramesPerPeriod)
	f.Redundancy = intOr(spec.Redundancy, f.Redundancy)
	f.Deadline, f.Due = p.duration("deadline", spec.Deadline), p.duration("due", spec.Due)
	f.Earliest, f.Latest = p.durationOr("release.earliest", spec.Release.Earliest, 0), p.duration("release.latest", spec.Release.Latest)
	f.Criticality, f.VLAN = optionalInt(spec.Criticality), optionalInt(spec.Stream.VLAN)
	f.DestinationMAC = strings.ReplaceAll(strings.ToLower(spec.Stream.DestinationMAC), "-", ":")
	return f
}

// Failure returns the model's form of a NodeFault.
func Failure(f Fault) model.Fault {
	return model.Fault{Name: f.Name, Node: string(f.Spec.Node), Core: optionalInt(f.Spec.Core), Peer: string(f.Spec.Peer)}
}

func names(in []v1alpha1.Name) []string {
	out := make([]string, len(in))
	for i, name := range in {
		out[i] = string(name)
	}
	return out
}

func optionalInt(p *int32) *int {
	if p == nil {
		return nil
	}
	return new(int(*p))
}

func intOr(p *int32, fallback int) int {
	if p == nil {
		return fallback
	}
	return int(*p)
}
