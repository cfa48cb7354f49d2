// Package schedule defines schedule.json: everything that one node must do,
// as the operator writes it to that node's ConfigMap. docs/schedule.md is the
// full description.
//
// Times are integer nanoseconds. Offsets count from TAI time 0, on every node.
package schedule

// Version is the format version. Fields may be added within a version, so
// ignore unknown fields; refuse an unknown version.
const Version = 1

// Where to find a node's schedule.
const (
	// Key is the ConfigMap key that holds the schedule.
	Key = "schedule.json"
	// LabelNetwork holds the name of the TTNetwork.
	LabelNetwork = "timetable.dev/network"
	// LabelNode holds the name of the switch or end system.
	LabelNode = "timetable.dev/node"
)

// Schedule is one node's schedule, or one part of it.
type Schedule struct {
	Version int    `json:"version"`
	Network string `json:"network"`
	Node    string `json:"node"`

	// Epoch and Revision order schedules: never go back to a lower pair.
	// Revision is that of the plan that last changed this node.
	Epoch    int64 `json:"epoch"`
	Revision int64 `json:"revision"`

	// ActivationTime is the earliest moment to apply the schedule. Each port
	// switches on a multiple of its own cycle.
	ActivationTime Time `json:"activationTime"`

	// Part counts from 1 to Parts. A schedule too big for one ConfigMap is the
	// concatenation of its parts' lists; a port that appears again continues
	// its gate list.
	Part  int `json:"part"`
	Parts int `json:"parts"`

	// Mode is the network's forwarding: Qbv or TTE.
	Mode string `json:"mode"`
	// ScheduledPriorities are the queues kept for TT flows (Qbv).
	ScheduledPriorities []int `json:"scheduledPriorities,omitempty"`
	// TalkerLeadNs is how long before its window a talker may queue a frame.
	TalkerLeadNs int64 `json:"talkerLeadNs,omitempty"`

	// Ports holds the gate list of each port that carries a window (Qbv).
	Ports []Port `json:"ports,omitempty"`
	// Forwarding holds the TT streams that cross a switch.
	Forwarding []Entry `json:"forwarding,omitempty"`
	// Sends holds the TT streams that an end system sends.
	Sends []Entry `json:"sends,omitempty"`
	// Receives holds the TT streams that an end system receives.
	Receives []Entry `json:"receives,omitempty"`
	// Routed holds the RC, AVB and BE streams that start, pass or end here.
	Routed []RoutedEntry `json:"routed,omitempty"`
	// Shapers holds the credit-based shaper of each queue that carries AVB.
	Shapers []Shaper `json:"shapers,omitempty"`
	// Applications holds what runs on an end system.
	Applications []Application `json:"applications,omitempty"`
}

// Time is a moment on the TAI time scale, split as in PTP so that readers
// with floating-point numbers lose nothing.
type Time struct {
	Seconds     int64 `json:"seconds"`
	Nanoseconds int32 `json:"nanoseconds"`
}

// Link names one of the node's ports.
type Link struct {
	// Peer is the node at the other end.
	Peer string `json:"peer"`
	// Interface is the local interface, if the TTNetwork names it.
	Interface string `json:"interface,omitempty"`
}

// Port is the gate list of one egress port. It starts at every multiple of
// CycleNs.
type Port struct {
	Link
	CycleNs int64  `json:"cycleNs"`
	Gates   []Gate `json:"gates"`
}

// Gate is one entry of a gate list.
type Gate struct {
	// Mask has bit n set while priority n is open.
	Mask       uint8 `json:"mask"`
	DurationNs int64 `json:"durationNs"`
}

// Entry is one TT stream's passage through the node.
type Entry struct {
	Flow           string `json:"flow"`
	VLAN           int    `json:"vlan"`
	DestinationMAC string `json:"destinationMAC"`
	// Priority is set under Qbv only.
	Priority        *int  `json:"priority,omitempty"`
	PeriodNs        int64 `json:"periodNs"`
	FrameBytes      int   `json:"frameBytes"`
	FramesPerPeriod int   `json:"framesPerPeriod"`

	// In is the peer's window towards this node. A talker has none.
	In *Window `json:"in,omitempty"`
	// Out holds this node's windows. A listener has none.
	Out []Window `json:"out,omitempty"`

	Redundancy *Redundancy `json:"redundancy,omitempty"`
}

// RoutedEntry is the passage through the node of a stream that has no windows.
type RoutedEntry struct {
	Flow string `json:"flow"`
	// Class is RC, AVB or BE.
	Class          string `json:"class"`
	VLAN           int    `json:"vlan"`
	DestinationMAC string `json:"destinationMAC"`
	// Priority is set under Qbv only.
	Priority *int `json:"priority,omitempty"`
	// A talker sends at most FramesPerPeriod frames in any PeriodNs.
	PeriodNs        int64 `json:"periodNs"`
	FrameBytes      int   `json:"frameBytes"`
	FramesPerPeriod int   `json:"framesPerPeriod"`

	// In is where frames come from. A talker has none.
	In *Link `json:"in,omitempty"`
	// Out is where they go. A listener has none.
	Out []Link `json:"out,omitempty"`

	Redundancy *Redundancy `json:"redundancy,omitempty"`
}

// Redundancy marks a stream as one replica of a flow that asks for several.
type Redundancy struct {
	// Replica counts from 0.
	Replica int `json:"replica"`
	// SkewNs is the most time between two replicas' arrivals. Only listeners
	// have it, and only while it is known.
	SkewNs *int64 `json:"skewNs,omitempty"`
}

// Shaper is the credit-based shaper of one egress queue.
type Shaper struct {
	Link
	// Priority is set under Qbv only.
	Priority *int `json:"priority,omitempty"`
	// IdleSlopeBps is the rate at which credit grows while the gate is open. The
	// send slope is that less the link's speed.
	IdleSlopeBps int64 `json:"idleSlopeBps"`
	// ReservedBps is the sum of the queue's wire rates.
	ReservedBps int64 `json:"reservedBps"`
}

// Window opens at OffsetNs, which may pass the period, and repeats every period.
type Window struct {
	Link
	OffsetNs int64 `json:"offsetNs"`
	LengthNs int64 `json:"lengthNs"`
}

// Application is a task that runs on the node.
type Application struct {
	Name     string `json:"name"`
	Core     int    `json:"core"`
	PeriodNs int64  `json:"periodNs"`
}
