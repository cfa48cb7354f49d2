package controllers

import (
	"cmp"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func (r *report) flowStatus(f *v1alpha1.TTFlow) v1alpha1.TTFlowStatus {
	if r.failure != nil {
		status := f.Status
		status.Observation = r.duringFailure(status.Observation, f.Generation)
		return status
	}

	var status v1alpha1.TTFlowStatus
	var v verdict
	planned := r.plannedFlow(f.Name)
	if planned != nil {
		status, v = describeFlow(planned)
	}
	if objection, objects := r.objection(model.KindFlow, f.Name, f.Spec.Network, planned != nil); objects {
		v = objection
	}
	status.Observation = observe(f.Status.Observation, f.Generation, v)
	switch o := &status.Observation; {
	case planned == nil || len(planned.Streams) < 2:
		meta.RemoveStatusCondition(&o.Conditions, v1alpha1.ConditionRedundant)
	case planned.State == plan.Stopped || describe.Short(planned):
		setCondition(o, v1alpha1.ConditionRedundant, false, string(planned.Reason), planned.Message)
	default:
		setCondition(o, v1alpha1.ConditionRedundant, true, v1alpha1.ReasonAsDeclared, "it has all its replicas")
	}
	return status
}

func (r *report) plannedFlow(name string) *plan.Flow {
	if r.record == nil {
		return nil
	}
	flows := r.record.Plan.Flows
	if i, found := slices.BinarySearchFunc(flows, name, func(f plan.Flow, name string) int { return cmp.Compare(f.Name, name) }); found {
		return &flows[i]
	}
	return nil
}

func describeFlow(f *plan.Flow) (v1alpha1.TTFlowStatus, verdict) {
	status := v1alpha1.TTFlowStatus{
		State: string(f.State), Class: f.Class, Latency: describe.Latency(f), Offset: describe.Offset(f), Routes: describe.Routes(f), Unserved: f.Unserved,
	}
	for _, s := range f.Streams {
		status.Streams = append(status.Streams, v1alpha1.Stream{VLAN: new(int32(s.VLAN)), DestinationMAC: s.DestinationMAC})
	}
	if f.State == plan.Stopped {
		return status, verdict{reason: string(f.Reason), message: f.Message}
	}
	if f.Priority != nil {
		status.Priority = new(v1alpha1.Priority(*f.Priority))
	}
	if f.SkewNs != nil {
		status.Skew = text.Duration(*f.SkewNs)
	}
	route := strings.Join(status.Routes, " and ")
	if len(f.Unserved) > 0 {
		return status, verdict{reason: v1alpha1.ReasonUnserved, message: "stopped or unreachable: " + text.List(f.Unserved, ", ", 5) + "; the rest: " + route}
	}
	switch {
	case f.Reason != "":
		return status, verdict{ready: true, reason: string(f.Reason), message: route + "; " + f.Message}
	case f.State == plan.Routed:
		return status, verdict{ready: true, reason: v1alpha1.ReasonRouted, message: route}
	}
	return status, verdict{ready: true, reason: v1alpha1.ReasonScheduled, message: route}
}
