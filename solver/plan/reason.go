package plan

import "strings"

// Reason says why something is stopped, or runs with less than it asks for. A
// reason that ends in NotFound means that the search gave up. Any other is a
// proof that it cannot run unless the input changes, or something that runs
// makes way.
type Reason string

const (
	// SourceStopped means that the talker is stopped or has failed.
	SourceStopped Reason = "SourceStopped"
	// DestinationsStopped means that every listener is stopped or has failed.
	DestinationsStopped Reason = "DestinationsStopped"
	// NoRoute means that no working route leads to any listener.
	NoRoute Reason = "NoRoute"
	// DeadlineTooShort means that even the fastest route misses deadline or due.
	DeadlineTooShort Reason = "DeadlineTooShort"
	// WindowTooLong means that the window, or its stay in the queue, does not
	// fit in the period or after the release, on a link that no route avoids.
	WindowTooLong Reason = "WindowTooLong"
	// ReleaseEmpty means that the release range holds no multiple of the granularity.
	ReleaseEmpty Reason = "ReleaseEmpty"
	// LinkFull means that a link that no route avoids lacks the time, or that a few
	// do together, of which every route takes one.
	LinkFull Reason = "LinkFull"
	// PeriodConflict means that the flow collides with another at every offset,
	// on a link that no route avoids.
	PeriodConflict Reason = "PeriodConflict"
	// CycleTooLong means that a port that no route avoids would pass maxCycle.
	CycleTooLong Reason = "CycleTooLong"
	// GateListFull means that a port that no route avoids would pass maxGateEntries.
	GateListFull Reason = "GateListFull"
	// BoundTooLong means that on the only route, the latency bound of the flow,
	// or of one that runs, would pass its deadline.
	BoundTooLong Reason = "BoundTooLong"
	// StreamInUse means that another flow already has the VLAN and address asked for.
	StreamInUse Reason = "StreamInUse"
	// NoPriority means that scheduledPriorities leaves no queue for the class.
	NoPriority Reason = "NoPriority"
	// NoCore means that no working core that the application may use has room.
	NoCore Reason = "NoCore"
	// Infeasible means that the joint ILP has proved that no route and offsets exist.
	Infeasible Reason = "Infeasible"

	// SlotNotFound means that no free windows were found on the routes tried.
	SlotNotFound Reason = "SlotNotFound"
	// RouteNotFound means that no route tried has the bandwidth, or keeps every
	// latency bound within its deadline.
	RouteNotFound Reason = "RouteNotFound"
	// HostNotFound means that cores have room, but that starting the
	// application on any that was tried would stop more than it starts.
	HostNotFound Reason = "HostNotFound"
)

// The reasons of flows that run.
const (
	// Fallback means that a TT flow got no windows, and is carried as RC.
	Fallback Reason = "Fallback"
	// TooFewRoutes means that there are fewer disjoint routes than replicas.
	TooFewRoutes Reason = "TooFewRoutes"
	// ReplicaKept means that a lost replica could be rebuilt only by moving one
	// that survived the fault.
	ReplicaKept Reason = "ReplicaKept"
	// ReplicaNotFound means that no room was found for a further replica.
	ReplicaNotFound Reason = "ReplicaNotFound"
	// NoBound means that a Routed flow's latency has no upper bound.
	NoBound Reason = "NoBound"
)

// Impossible tells a proof from a search that gave up.
func (r Reason) Impossible() bool {
	return !strings.HasSuffix(string(r), "NotFound")
}
