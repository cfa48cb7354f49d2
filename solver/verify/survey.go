package verify

import (
	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// flowID is a flow's index in its plan.
type flowID int32

// survey holds one plan beside the world and the faults that it must fit. It
// does not change once the plan has been checked.
type survey struct {
	*world
	*outage
	plan *plan.Plan
	// specs has the spec of each of the plan's flows, or nil.
	specs []*flowSpec
	// seats has an entry for each of the plan's applications.
	seats []seat
	// hosts gives the end system of each running application, and places the
	// working end system where each endpoint is.
	hosts, places []id
	// loads has what is on each link, once the flows have been checked.
	loads []load
	// portLinks has the link of each of the plan's ports, or noLink, and ports
	// the first that is listed for each link, or nil.
	portLinks []linkID
	ports     []*plan.Port
}

// seat is an application of the plan, with its names looked up.
type seat struct {
	*plan.Application
	id id
	// spec is nil if the model has no such application.
	spec *model.Application
	// at is set unless the application is stopped.
	at core
}

// load is what a link carries. A full check has it in the order of the flows.
type load struct {
	windows  []window
	passages []*passage
}

func newSurvey(w *world, o *outage, p *plan.Plan, specs []*flowSpec) *survey {
	s := &survey{world: w, outage: o, plan: p, specs: specs, seats: make([]seat, len(p.Applications))}
	for i := range p.Applications {
		a := &p.Applications[i]
		app := w.ids[a.Name]
		s.seats[i] = seat{Application: a, id: app, spec: w.entities[app].app}
		if a.State != plan.Stopped {
			s.seats[i].at = core{w.intern(a.EndSystem), optional.Or(a.Core, 0)}
		}
	}

	s.hosts, s.places = make([]id, len(w.entities)), make([]id, len(w.entities))
	for _, a := range s.seats {
		if a.id != nowhere {
			s.hosts[a.id] = a.at.endSystem
		}
	}
	for endpoint := range id(len(w.entities)) {
		node := endpoint
		if w.isApp(endpoint) {
			node = s.hosts[endpoint]
		}
		if !o.failedNodes[node] {
			s.places[endpoint] = node
		}
	}
	return s
}

func (w *world) specsOf(p *plan.Plan) []*flowSpec {
	specs := make([]*flowSpec, len(p.Flows))
	for i := range p.Flows {
		specs[i] = w.flowNamed(p.Flows[i].Name, i)
	}
	return specs
}

func (s *survey) flowName(f flowID) string { return s.plan.Flows[f].Name }

func (s *survey) allFlows() []flowID { return upTo(flowID(len(s.plan.Flows))) }

func (s *survey) allLinks() []linkID { return upTo(s.linkCount()) }

func upTo[T flowID | linkID](count T) []T {
	all := make([]T, count)
	for i := range all {
		all[i] = T(i)
	}
	return all
}

func (s *survey) flowsBySpec() map[*flowSpec]flowID {
	flows := make(map[*flowSpec]flowID, len(s.specs))
	for f, spec := range s.specs {
		flows[spec] = flowID(f)
	}
	return flows
}
