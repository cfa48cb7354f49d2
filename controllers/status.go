package controllers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxMessage keeps a condition well within the API's limit.
const maxMessage = 8192

// verdict is what an object's Ready and Stalled conditions say.
type verdict struct {
	ready, stalled  bool
	reason, message string
}

// observe returns the conditions for a verdict. Those that stand keep their times.
func observe(before v1alpha1.Observation, generation int64, v verdict) v1alpha1.Observation {
	o := v1alpha1.Observation{ObservedGeneration: generation, Conditions: slices.Clone(before.Conditions)}
	setCondition(&o, v1alpha1.ConditionReady, v.ready, v.reason, v.message)
	if v.stalled {
		setCondition(&o, v1alpha1.ConditionStalled, true, v.reason, v.message)
	} else {
		meta.RemoveStatusCondition(&o.Conditions, v1alpha1.ConditionStalled)
	}
	return o
}

func setCondition(o *v1alpha1.Observation, kind string, holds bool, reason, message string) {
	c := metav1.Condition{Type: kind, Status: metav1.ConditionFalse, ObservedGeneration: o.ObservedGeneration, Reason: reason, Message: text.Clip(message, maxMessage)}
	if holds {
		c.Status = metav1.ConditionTrue
	}
	meta.SetStatusCondition(&o.Conditions, c)
}

func (r *report) failed() verdict {
	if errors.Is(r.failure, record.ErrDamaged) {
		return verdict{stalled: true, reason: v1alpha1.ReasonRecordDamaged, message: r.failure.Error()}
	}
	return verdict{reason: v1alpha1.ReasonFailed, message: r.failure.Error()}
}

// objection returns the verdict on an object whose spec is not in the plan.
// inForce says whether an earlier one is.
func (r *report) objection(kind model.Kind, name, network string, inForce bool) (verdict, bool) {
	var lines []string
	for _, p := range r.refused[admit.Key{Kind: kind, Name: name}] {
		lines = append(lines, p.Field+": "+p.Message)
	}
	switch message := text.List(lines, "\n", 20); {
	case len(lines) > 0 && inForce:
		return verdict{stalled: true, reason: v1alpha1.ReasonInvalid, message: message + " (the last valid version stays in force)"}, true
	case len(lines) > 0:
		return verdict{stalled: true, reason: v1alpha1.ReasonInvalid, message: message}, true
	case r.record == nil:
		return verdict{reason: v1alpha1.ReasonNoNetwork, message: fmt.Sprintf("spec.network: there is no valid TTNetwork %q in this namespace", network)}, true
	}
	return verdict{}, false
}

// duringFailure keeps what an object last said, unless its spec is new.
func (r *report) duringFailure(o v1alpha1.Observation, generation int64) v1alpha1.Observation {
	if o.ObservedGeneration == generation {
		return o
	}
	return observe(o, generation, r.failed())
}

func (r *report) networkStatus(n *v1alpha1.TTNetwork) v1alpha1.TTNetworkStatus {
	status := n.Status
	if r.failure != nil {
		status.Observation = observe(status.Observation, n.Generation, r.failed())
		return status
	}
	v, objects := r.objection(model.KindNetwork, n.Name, n.Name, r.record != nil)
	if r.record == nil {
		return v1alpha1.TTNetworkStatus{Observation: observe(status.Observation, n.Generation, v)}
	}

	p, tally := r.record.Plan, describe.Count(r.record.Plan)
	if !objects {
		v = verdict{ready: true, reason: v1alpha1.ReasonPublished, message: r.record.Summary + ". Now " + tally.String() + r.refusals()}
	}
	if how := r.method; !objects && how.missing != nil && how.name != solver.Auto {
		v = verdict{stalled: true, reason: v1alpha1.ReasonNoSolver, message: fmt.Sprintf("spec.method: %s cannot run, because %v. Meanwhile window plans, and answers faults", how.name, how.missing)}
	}
	running := func(all int, stopped []string) string { return fmt.Sprintf("%d/%d", all-len(stopped), all) }
	status = v1alpha1.TTNetworkStatus{
		Observation: observe(status.Observation, n.Generation, v),
		Epoch:       r.record.Epoch, Revision: p.Revision, Strategy: string(p.Change.Strategy), Method: p.Change.Method,
		Applications: running(tally.Applications, tally.StoppedApplications), Flows: running(tally.Flows, tally.StoppedFlows),
		Faults: new(int32(len(r.record.Input.Faults))), Prepared: new(r.record.Prepared),
		Survivability: cmp.Or(r.shelf.Summary(), status.Survivability),
	}
	nominal, reason := tally.Reductions() == "", v1alpha1.ReasonReduced
	if nominal {
		reason = v1alpha1.ReasonAsDeclared
	}
	setCondition(&status.Observation, v1alpha1.ConditionNominal, nominal, reason, cmp.Or(tally.Reductions(), "what runs has all that it asks for"))
	setCondition(&status.Observation, v1alpha1.ConditionAllRunning, p.Complete(), allRunningReason(tally), tally.String()+whyStopped(p))
	if r.method.name == solver.Window {
		meta.RemoveStatusCondition(&status.Conditions, v1alpha1.ConditionSettled)
	} else {
		v := r.settlement(tally)
		setCondition(&status.Observation, v1alpha1.ConditionSettled, v.ready, v.reason, v.message)
	}
	return status
}

// settlement tells whether what is stopped is impossible, or was only not found.
func (r *report) settlement(t describe.Tally) verdict {
	names := text.List(t.NotFound, ", ", 5)
	switch {
	case len(t.StoppedApplications)+len(t.StoppedFlows) == 0:
		return verdict{ready: true, reason: v1alpha1.ReasonRunning, message: "nothing is stopped"}
	case len(t.NotFound) == 0:
		return verdict{ready: true, reason: v1alpha1.ReasonImpossible, message: "all that is stopped is proved impossible, unless the input changes or something that runs makes way"}
	case r.searching:
		return verdict{reason: v1alpha1.ReasonSearching, message: "the joint ILP is looking for a place for " + names}
	case r.method.missing != nil:
		return verdict{reason: v1alpha1.ReasonNoSolver, message: fmt.Sprintf("window did not find a place for %s, and %v", names, r.method.missing)}
	}
	return verdict{reason: v1alpha1.ReasonNotFound, message: "the search did not find a place for " + names + ", but one may exist"}
}

func allRunningReason(t describe.Tally) string {
	switch {
	case len(t.StoppedApplications)+len(t.StoppedFlows) > 0:
		return v1alpha1.ReasonStopped
	case len(t.Partial) > 0:
		return v1alpha1.ReasonUnserved
	}
	return v1alpha1.ReasonRunning
}

// whyStopped explains stopped applications, which have no status of their own.
func whyStopped(p *plan.Plan) string {
	var why strings.Builder
	for _, a := range p.Applications {
		if a.State == plan.Stopped && why.Len() < maxMessage {
			fmt.Fprintf(&why, "\n%s: %s: %s", a.Name, a.Reason, a.Message)
		}
	}
	return why.String()
}

// refusals names the flows and faults that are invalid.
func (r *report) refusals() string {
	var names []string
	for key := range r.refused {
		names = append(names, string(key.Kind)+" "+key.Name)
	}
	if slices.Sort(names); len(names) == 0 {
		return ""
	}
	return ". Refused as invalid: " + text.List(names, ", ", 3)
}

func (r *report) faultStatus(f *v1alpha1.NodeFault) v1alpha1.NodeFaultStatus {
	if r.failure != nil {
		status := f.Status
		status.Observation = r.duringFailure(status.Observation, f.Generation)
		return status
	}

	var answer record.Answer
	if r.record != nil {
		answer = r.record.Answers[f.Name]
	}
	v, objects := r.objection(model.KindFault, f.Name, f.Spec.Network, answer.Revision != 0)
	if !objects {
		v = verdict{ready: true, reason: v1alpha1.ReasonAnswered, message: answer.Summary}
	}
	status := v1alpha1.NodeFaultStatus{
		Observation: observe(f.Status.Observation, f.Generation, v),
		Failed:      describe.Fault(convert.Failure(convert.Fault{Spec: f.Spec})),
		Revision:    answer.Revision, Strategy: string(answer.Strategy),
	}
	if answer.Revision != 0 {
		status.Prepared = new(answer.Prepared)
	}
	if took := r.took[f.Name]; took > 0 {
		status.ResponseTime = text.Duration(took.Round(100 * time.Microsecond))
	} else if f.Status.Revision == answer.Revision {
		status.ResponseTime = f.Status.ResponseTime
	}
	return status
}
