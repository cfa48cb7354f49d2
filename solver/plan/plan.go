// Package plan defines the plan: where applications run, which links each flow
// takes, and when. docs/plan.md describes its JSON form. Times are integer
// nanoseconds, and a plan holds no wall-clock time.
package plan

// What every plan says of itself. APIVersion is the format's version.
const (
	APIVersion = "timetable.dev/v1alpha1"
	Kind       = "Plan"
)

// Plan is the result of one planning step. Its lists are sorted by name.
type Plan struct {
	APIVersion   string        `json:"apiVersion"`
	Kind         string        `json:"kind"`
	Network      string        `json:"network"`
	Revision     int64         `json:"revision"`
	Change       Change        `json:"change"`
	Applications []Application `json:"applications"`
	Flows        []Flow        `json:"flows"`
	// Ports exists under Qbv only.
	Ports []Port `json:"ports,omitempty"`
	// Shapers has an entry for each queue that carries AVB flows.
	Shapers []Shaper `json:"shapers,omitempty"`
}

// Change tells how a revision differs from the one before.
type Change struct {
	Strategy Strategy `json:"strategy"`
	Method   string   `json:"method"`
	// Applications and Flows name what was added, removed, moved, stretched,
	// stopped or started.
	Applications []string `json:"applications"`
	Flows        []string `json:"flows"`
}

// Strategy is a rung of the reconfiguration ladder.
type Strategy string

const (
	// Initial is the first plan.
	Initial Strategy = "Initial"
	// Local moved applications within their clusters, and changed no
	// switch-to-switch window.
	Local Strategy = "Local"
	// Elastic made room in a cluster by stretching the periods of less critical
	// applications, or by moving them.
	Elastic Strategy = "Elastic"
	// Global moved applications anywhere, or rerouted and rescheduled flows.
	Global Strategy = "Global"
	// Degraded stopped, moved or rescheduled less critical things to keep more
	// critical ones running.
	Degraded Strategy = "Degraded"
)

// State is the state of an application or a flow.
type State string

const (
	// Running is an application at its own period.
	Running State = "Running"
	// Compressed is an application at a stretched period.
	Compressed State = "Compressed"
	// Scheduled is a TT flow that has its windows.
	Scheduled State = "Scheduled"
	// Routed is a flow that has routes, but no windows.
	Routed State = "Routed"
	// Stopped is an application or a flow that does not run.
	Stopped State = "Stopped"
)

// Application is where an application runs, or why it does not.
type Application struct {
	Name      string `json:"name"`
	State     State  `json:"state"`
	Reason    Reason `json:"reason,omitempty"`
	Message   string `json:"message,omitempty"`
	EndSystem string `json:"endSystem,omitempty"`
	Core      *int   `json:"core,omitempty"`
	PeriodNs  int64  `json:"periodNs,omitempty"`
	// WCETNs is what the revision was planned for. When an edit overloads a
	// core, it shows which application was edited.
	WCETNs int64 `json:"wcetNs,omitempty"`
	// LastEndSystem is where a stopped application ran last, if it ever did.
	LastEndSystem string `json:"lastEndSystem,omitempty"`
}

// Flow is a flow's routes and times, or why it has none.
type Flow struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// Class is how a Routed flow is carried: RC, AVB or BE.
	Class string `json:"class,omitempty"`
	// Reason says why the flow is stopped, or runs with less than it asks for.
	Reason  Reason `json:"reason,omitempty"`
	Message string `json:"message,omitempty"`
	// Priority exists under Qbv only.
	Priority *int `json:"priority,omitempty"`
	// LatencyNs is an upper bound for a Routed flow, and zero if it has none.
	LatencyNs int64 `json:"latencyNs"`
	// SkewNs is the most time between two replicas' arrivals at one listener.
	SkewNs *int64 `json:"skewNs,omitempty"`

	// PeriodNs, FrameBytes and FramesPerPeriod are what the revision was planned
	// for. When an edit makes two flows collide, they show which was edited.
	PeriodNs        int64 `json:"periodNs,omitempty"`
	FrameBytes      int   `json:"frameBytes,omitempty"`
	FramesPerPeriod int   `json:"framesPerPeriod,omitempty"`

	// Streams has one entry per replica asked for. A stopped flow keeps them.
	Streams []Stream `json:"streams,omitempty"`
	// Talker is set while the first replica of a flow from an unmanaged end
	// system has no hops. ReplicaTalkers does the same for the others.
	Talker         *Talker  `json:"talker,omitempty"`
	ReplicaTalkers []Talker `json:"replicaTalkers,omitempty"`
	// Unserved names the destinations that are stopped or unreachable.
	Unserved []string `json:"unserved,omitempty"`
	// Routes has one entry per replica that runs.
	Routes []Route `json:"routes,omitempty"`
}

// Replica returns the index in Streams of the replica that takes Routes[route].
func (f *Flow) Replica(route int) int {
	return max(route, f.Routes[route].Replica)
}

// Stream identifies a replica's frames.
type Stream struct {
	VLAN           int    `json:"vlan"`
	DestinationMAC string `json:"destinationMAC"`
}

// Talker is what an unmanaged end system was set up with, so that the flow
// comes back at the same time and priority.
type Talker struct {
	EndSystem string `json:"endSystem"`
	OffsetNs  int64  `json:"offsetNs"`
	Priority  *int   `json:"priority,omitempty"`
	Replica   int    `json:"replica,omitempty"`
}

// Port is the gate list of the port from Node to Peer.
type Port struct {
	Node      string `json:"node"`
	Peer      string `json:"peer"`
	Interface string `json:"interface,omitempty"`
	CycleNs   int64  `json:"cycleNs"`
	Gates     []Gate `json:"gates"`
}

// Gate is one entry of a gate list. Bit n of Mask opens priority n.
type Gate struct {
	Mask       uint8 `json:"mask"`
	DurationNs int64 `json:"durationNs"`
}

// Shaper is the credit-based shaper of a queue on the port from Node to Peer.
type Shaper struct {
	Node string `json:"node"`
	Peer string `json:"peer"`
	// Priority exists under Qbv only.
	Priority *int `json:"priority,omitempty"`
	// ReservedBps is the sum of the queue's wire rates, and IdleSlopeBps the
	// slope that their latency bounds rely on.
	ReservedBps  int64 `json:"reservedBps"`
	IdleSlopeBps int64 `json:"idleSlopeBps"`
}

// Complete reports whether everything runs and every destination is served.
func (p *Plan) Complete() bool {
	for i := range p.Applications {
		if p.Applications[i].State == Stopped {
			return false
		}
	}
	for i := range p.Flows {
		if f := &p.Flows[i]; f.State == Stopped || len(f.Unserved) > 0 {
			return false
		}
	}
	return true
}
