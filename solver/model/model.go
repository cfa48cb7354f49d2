// Package model describes a network, its flows and its faults as plain data.
// It mirrors the manifests, with values parsed and defaults filled in. The
// order of its lists never changes a plan.
package model

import "time"

// Model is the whole input of one planning step, apart from the previous plan.
type Model struct {
	Network Network
	Flows   []Flow
	Faults  []Fault
}

// Forwarding says how switches hold frames.
type Forwarding string

const (
	// Qbv is IEEE 802.1Qbv: FIFO queues behind gates.
	Qbv Forwarding = "Qbv"
	// TTE is TTEthernet: one buffer per flow, and no gates.
	TTE Forwarding = "TTE"
)

// Speed is a bit rate in bits per second.
type Speed int64

// Network is the topology and what runs on it.
type Network struct {
	Name                string
	Forwarding          Forwarding
	Method              string
	Timing              Timing
	ScheduledPriorities []int
	Defaults            Defaults
	Switches            []Switch
	EndSystems          []EndSystem
	Links               []Link
	Applications        []Application
	// TimeLimit bounds the ILP solver's part in one step. Nil means a minute.
	TimeLimit *time.Duration
}

// Limit returns TimeLimit, or its default.
func (n *Network) Limit() time.Duration {
	if n.TimeLimit == nil {
		return time.Minute
	}
	return *n.TimeLimit
}

// NewNetwork returns a network with no nodes and every setting at its default.
func NewNetwork(name string) Network {
	return Network{
		Name:       name,
		Forwarding: Qbv,
		Method:     "window",
		Timing: Timing{
			Granularity:       100 * time.Nanosecond,
			ClockPrecision:    time.Microsecond,
			WireOverheadBytes: 20,
			MaxCycle:          time.Second,
		},
		ScheduledPriorities: []int{5, 6},
		Defaults: Defaults{
			Speed:           1e9,
			ProcessingDelay: 2 * time.Microsecond,
			MaxGateEntries:  1024,
		},
	}
}

// Timing holds the network-wide timing parameters.
type Timing struct {
	Granularity       time.Duration
	ClockPrecision    time.Duration
	WireOverheadBytes int
	WindowMargin      time.Duration
	TalkerLead        time.Duration
	GuardBand         time.Duration
	MaxCycle          time.Duration
}

// Defaults holds the values for links and nodes whose own are nil.
type Defaults struct {
	Speed              Speed
	PropagationDelay   time.Duration
	ProcessingDelay    time.Duration
	MinProcessingDelay time.Duration
	MaxGateEntries     int
	// MinGateInterval is the time of 64 bytes on the link when nil.
	MinGateInterval *time.Duration
}

// Node holds what switches and end systems have in common.
type Node struct {
	Name           string
	KubernetesNode string
	// Unmanaged marks a device that is set up by hand.
	Unmanaged       bool
	MaxGateEntries  *int
	MinGateInterval *time.Duration
}

// Switch is a node that forwards.
type Switch struct {
	Node
	ProcessingDelay    *time.Duration
	MinProcessingDelay *time.Duration
}

// EndSystem is a node that sends, receives and hosts applications.
type EndSystem struct {
	Node
	Cores int
}

// Link is a full-duplex link.
type Link struct {
	Ends             [2]Port
	Speed            *Speed
	PropagationDelay *time.Duration
}

// Port is one end of a link. Interface may be empty.
type Port struct {
	Node      string
	Interface string
}

// Application is a periodic task. EndSystem and Core are where it starts.
type Application struct {
	Name        string
	EndSystem   string
	Core        int
	WCET        time.Duration
	Period      time.Duration
	Criticality int
	// MaxPeriod is zero for a rigid application.
	MaxPeriod time.Duration
	// Elasticity is 1 when nil. Zero makes the application rigid.
	Elasticity *float64
	// AllowedEndSystems is empty when any will do.
	AllowedEndSystems []string
	ApartFrom         []string
}

// Class is a traffic class.
type Class string

// The traffic classes. Only TT is scheduled.
const (
	TT  Class = "TT"
	RC  Class = "RC"
	AVB Class = "AVB"
	BE  Class = "BE"
)

// Flow is a periodic stream. Source and Destinations name applications or end
// systems.
type Flow struct {
	Name            string
	Class           Class
	Source          string
	Destinations    []string
	FrameBytes      int
	FramesPerPeriod int
	Period          time.Duration
	// Deadline is the period when nil. A flow that is not scheduled then has none.
	Deadline *time.Duration
	// Earliest and Latest bound the first offset. Latest is the end of the
	// period when nil.
	Earliest   time.Duration
	Latest     *time.Duration
	Due        *time.Duration
	Redundancy int
	// Criticality is the source application's when nil.
	Criticality *int
	// VLAN is allocated when nil, and DestinationMAC when empty. The address is
	// in lower case, with colons.
	VLAN           *int
	DestinationMAC string
	// Fallback is RC for a TT flow that may do without windows, and else empty.
	Fallback Class
}

// NewFlow returns a TT flow of one frame a period, with no further constraints.
func NewFlow(name, source string, destinations []string, frameBytes int, period time.Duration) Flow {
	return Flow{
		Name: name, Class: TT, Source: source, Destinations: destinations,
		FrameBytes: frameBytes, FramesPerPeriod: 1, Period: period, Redundancy: 1,
	}
}

// Fault is a failed node or, with Core or Peer, one of its cores or links.
type Fault struct {
	Name string
	Node string
	Core *int
	Peer string
}
