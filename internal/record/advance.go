package record

import (
	"reflect"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/render"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// taiOffset is how far TAI has been ahead of UTC since 2017.
const taiOffset = 37 * time.Second

// Advance returns the record of a new input and its plan. schedules are that
// plan's, from render.Schedules. Those that changed are stamped with now.
func (r Record) Advance(in *convert.Input, next *plan.Plan, prepared bool, schedules []*schedule.Schedule, now time.Time) (*Record, error) {
	answer := Answer{Revision: next.Revision, Summary: "nothing was affected", Prepared: prepared}
	if r.Plan == nil || next.Revision != r.Plan.Revision {
		r.Summary, r.Prepared = describe.Summary(next, describe.Changes(r.Plan, next)), prepared
		answer.Strategy, answer.Summary = next.Change.Strategy, r.Summary
	}

	answers := map[string]Answer{}
	for _, f := range in.Faults {
		answers[f.Name] = answer
		if slices.ContainsFunc(r.Input.Faults, func(known convert.Fault) bool { return reflect.DeepEqual(known, f) }) {
			answers[f.Name] = r.Answers[f.Name]
		}
	}

	tai := now.Add(taiOffset)
	stamps := make(map[string]Stamp, len(schedules))
	for _, s := range schedules {
		digest, err := render.Digest(s)
		if err != nil {
			return nil, err
		}
		if stamps[s.Node] = r.Stamps[s.Node]; stamps[s.Node].Digest != digest {
			stamps[s.Node] = Stamp{digest, next.Revision, schedule.Time{Seconds: tai.Unix(), Nanoseconds: int32(tai.Nanosecond())}}
		}
	}

	r.Input, r.Plan, r.Answers, r.Stamps = *in, next, answers, stamps
	return &r, nil
}

// Publication returns the nodes' ConfigMaps, from the record's schedules.
func (r *Record) Publication(schedules []*schedule.Schedule) (all []*corev1.ConfigMap, err error) {
	for _, unstamped := range schedules {
		s, stamp := *unstamped, r.Stamps[unstamped.Node]
		s.Epoch, s.Revision, s.ActivationTime = r.Epoch, stamp.Revision, stamp.Activation
		parts, err := render.ConfigMaps(s)
		if err != nil {
			return nil, err
		}
		all = append(all, parts...)
	}
	return all, nil
}
