package controllers

import (
	"time"

	"github.com/timetable-tsn/timetable/internal/admit"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver/model"
)

// grace keeps objects that have disappeared in the plan for a while, in case a
// sync or a restore is only half done. A restart begins the wait again.
type grace struct {
	missingSince map[admit.Key]time.Time
}

// awaitFaults holds a restored record's faults until they have been restored
// too. At any other time, a fault that is gone is repaired.
func (g *grace) awaitFaults(restored *convert.Input, now time.Time) {
	g.missingSince = map[admit.Key]time.Time{}
	for _, f := range restored.Faults {
		g.missingSince[admit.Key{Kind: model.KindFault, Name: f.Name}] = now
	}
}

// update notes what is missing, and returns a test for what is still held.
func (g *grace) update(last, wanted *convert.Input, now time.Time) func(admit.Key) bool {
	missing := map[admit.Key]time.Time{}
	var period time.Duration
	if last != nil {
		period = convert.RemovalGrace(last.Network)
		for _, f := range last.Flows {
			missing[admit.Key{Kind: model.KindFlow, Name: f.Name}] = now
		}
	}
	for key, since := range g.missingSince {
		if _, inForce := missing[key]; inForce || key.Kind == model.KindFault && now.Sub(since) < period {
			missing[key] = since
		}
	}
	for _, f := range wanted.Flows {
		delete(missing, admit.Key{Kind: model.KindFlow, Name: f.Name})
	}
	for _, f := range wanted.Faults {
		delete(missing, admit.Key{Kind: model.KindFault, Name: f.Name})
	}
	g.missingSince = missing

	return func(key admit.Key) bool {
		since, absent := missing[key]
		return absent && now.Sub(since) < period
	}
}

// next returns how soon to look again, or zero if nothing is missing.
func (g *grace) next(inForce *convert.Input, now time.Time) (soon time.Duration) {
	if len(g.missingSince) == 0 {
		return 0
	}
	period := convert.RemovalGrace(inForce.Network)
	for _, since := range g.missingSince {
		soon = soonest(soon, max(since.Add(period).Sub(now), time.Millisecond))
	}
	return soon
}
