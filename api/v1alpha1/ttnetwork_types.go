package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// TTNetwork is a time-triggered Ethernet network: its switches, end systems
// and links, and the applications that run on it.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep"
// +kubebuilder:resource:shortName=ttn,categories=timetable
// +kubebuilder:validation:XValidation:rule="size(self.metadata.name) <= 63",message="metadata.name is used as a label value: keep it to 63 characters"
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Revision",type=integer,JSONPath=`.status.revision`
// +kubebuilder:printcolumn:name="Strategy",type=string,JSONPath=`.status.strategy`
// +kubebuilder:printcolumn:name="Apps",type=string,JSONPath=`.status.applications`
// +kubebuilder:printcolumn:name="Flows",type=string,JSONPath=`.status.flows`
// +kubebuilder:printcolumn:name="Faults",type=integer,JSONPath=`.status.faults`
// +kubebuilder:printcolumn:name="Survives",type=string,JSONPath=`.status.survivability.survived`,priority=1
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
type TTNetwork struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// The network as it is built.
	Spec TTNetworkSpec `json:"spec"`

	// The plan in force. `ttctl get plan` prints all of it.
	// +optional
	// +kubebuilder:default={"observedGeneration":-1}
	Status TTNetworkStatus `json:"status,omitzero"`
}

// TTNetworkSpec describes a network.
type TTNetworkSpec struct {
	// How switches forward. Qbv is IEEE 802.1Qbv: FIFO queues behind gates.
	// TTE is TTEthernet: one buffer per flow, and no gates.
	// +optional
	// +kubebuilder:default=Qbv
	// +kubebuilder:validation:Enum=Qbv;TTE
	Forwarding string `json:"forwarding,omitempty"`

	// The planning method. window needs no solver. auto adds an exact search, in the
	// background, for what window leaves stopped. The rest are the ILP methods of
	// Li et al. (2022), and need HiGHS or Cbc.
	// +optional
	// +kubebuilder:default=window
	// +kubebuilder:validation:Enum=window;auto;jilp;ojilp;sca-ilp;rilp;mlilp;spr-ilp;lbr-ilp
	Method string `json:"method,omitempty"`

	// How long the ILP solver may take over one change. Defaults to 60s.
	// +optional
	TimeLimit Duration `json:"timeLimit,omitempty"`

	// Timing that holds for the whole network.
	// +optional
	// +kubebuilder:default={}
	Timing Timing `json:"timing,omitzero"`

	// The queues that TT flows may use under Qbv. More queues fit more flows.
	// +optional
	// +listType=set
	// +kubebuilder:default={5,6}
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	ScheduledPriorities []Priority `json:"scheduledPriorities,omitempty"`

	// Values for the links and nodes that give none of their own.
	// +optional
	// +kubebuilder:default={}
	Defaults Defaults `json:"defaults,omitzero"`

	// How long a deleted TTFlow keeps its slots, so that a half-finished sync
	// or restore moves nothing.
	// +optional
	// +kubebuilder:default="30s"
	RemovalGrace Duration `json:"removalGrace,omitempty"`

	// The nodes that forward frames.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=10000
	Switches []Switch `json:"switches,omitempty"`

	// The nodes that send and receive. An end system may have several links,
	// but never forwards.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=100000
	EndSystems []EndSystem `json:"endSystems,omitempty"`

	// Full-duplex links, at most one for each pair of nodes.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=200000
	Links []Link `json:"links,omitempty"`

	// Periodic tasks, which Timetable may move when their core fails.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=100000
	Applications []Application `json:"applications,omitempty"`
}

// Timing holds the network-wide timing parameters.
type Timing struct {
	// Offsets and window lengths are multiples of this. Flow periods must be too.
	// +optional
	// +kubebuilder:default="100ns"
	// +kubebuilder:validation:XValidation:rule="self.matches('[1-9]')",message="must be longer than zero"
	Granularity Duration `json:"granularity,omitempty"`

	// The largest difference between any two clocks.
	// +optional
	// +kubebuilder:default="1us"
	ClockPrecision Duration `json:"clockPrecision,omitempty"`

	// Bytes that each frame adds on the wire: preamble, start delimiter and
	// inter-frame gap.
	// +optional
	// +kubebuilder:default=20
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	WireOverheadBytes *int32 `json:"wireOverheadBytes,omitempty"`

	// Added to every window, for devices that need time to release a frame.
	// Software taprio does.
	// +optional
	// +kubebuilder:default="0s"
	WindowMargin Duration `json:"windowMargin,omitempty"`

	// How long before its window a talker may queue a frame.
	// +optional
	// +kubebuilder:default="0s"
	TalkerLead Duration `json:"talkerLead,omitempty"`

	// How long all gates are closed before a window, for hardware that cannot
	// hold back a frame that will not fit.
	// +optional
	// +kubebuilder:default="0s"
	GuardBand Duration `json:"guardBand,omitempty"`

	// The longest cycle of a gate list. A flow whose period would push a port's
	// cycle past this is stopped.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="self.matches('[1-9]')",message="must be longer than zero"
	MaxCycle Duration `json:"maxCycle,omitempty"`
}

// Defaults holds the values that links and nodes may override.
type Defaults struct {
	// Link speed, with its unit: 100Mbps, 2.5Gbps.
	// +optional
	// +kubebuilder:default="1Gbps"
	Speed Speed `json:"speed,omitempty"`

	// The time that a bit takes to cross a link.
	// +optional
	// +kubebuilder:default="0s"
	PropagationDelay Duration `json:"propagationDelay,omitempty"`

	// The longest time in a switch from a frame's last bit in to its being queued.
	// +optional
	// +kubebuilder:default="2us"
	ProcessingDelay Duration `json:"processingDelay,omitempty"`

	// The shortest time in a switch from a frame's last bit in to its being queued.
	// +optional
	// +kubebuilder:default="0s"
	MinProcessingDelay Duration `json:"minProcessingDelay,omitempty"`

	// The most entries in one port's gate list.
	// +optional
	// +kubebuilder:default=1024
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1048576
	MaxGateEntries *int32 `json:"maxGateEntries,omitempty"`

	// The shortest gate entry. Defaults to the time of 64 bytes on the link.
	// +optional
	MinGateInterval Duration `json:"minGateInterval,omitempty"`
}

// Node holds what switches and end systems have in common.
type Node struct {
	// Unique among switches, end systems and applications.
	Name Name `json:"name"`

	// The Kubernetes Node that this device is. If any end system has one,
	// applications move only to end systems that do.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	KubernetesNode string `json:"kubernetesNode,omitempty"`

	// False for a device that runs no agent and is set up by hand, such as a
	// PLC. The flows that it sends keep their first offset and priority through
	// every fault.
	// +optional
	// +kubebuilder:default=true
	Managed *bool `json:"managed,omitempty"`

	// Overrides defaults.maxGateEntries for this node's ports.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1048576
	MaxGateEntries *int32 `json:"maxGateEntries,omitempty"`

	// Overrides defaults.minGateInterval for this node's ports.
	// +optional
	MinGateInterval Duration `json:"minGateInterval,omitempty"`
}

// Switch is a node that forwards frames.
type Switch struct {
	Node `json:",inline"`

	// Overrides defaults.processingDelay.
	// +optional
	ProcessingDelay Duration `json:"processingDelay,omitempty"`

	// Overrides defaults.minProcessingDelay.
	// +optional
	MinProcessingDelay Duration `json:"minProcessingDelay,omitempty"`
}

// EndSystem is a node that sends and receives frames.
type EndSystem struct {
	Node `json:",inline"`

	// How many cores can host applications; 0 for a device that hosts nothing.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1024
	Cores *int32 `json:"cores,omitempty"`
}

// Link is a full-duplex link.
type Link struct {
	// The two ends, each as "node" or "node:interface".
	// +listType=atomic
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=2
	Endpoints []Endpoint `json:"endpoints"`

	// Overrides defaults.speed.
	// +optional
	Speed Speed `json:"speed,omitempty"`

	// Overrides defaults.propagationDelay.
	// +optional
	PropagationDelay Duration `json:"propagationDelay,omitempty"`
}

// Application is a periodic task. A core holds applications while the sum of
// wcet/period is at most 1.
// +kubebuilder:validation:XValidation:rule="!has(self.elasticity) || self.elasticity == 0.0 || has(self.maxPeriod)",message="elasticity needs a maxPeriod"
type Application struct {
	// Unique among switches, end systems and applications.
	Name Name `json:"name"`

	// The end system where the application starts. The plan says where it is
	// now, and editing this does not move it.
	EndSystem Name `json:"endSystem"`

	// The core where the application starts, counted from 0.
	// +optional
	// +kubebuilder:default=0
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1023
	Core int32 `json:"core,omitempty"`

	// Worst-case execution time in each period.
	WCET Duration `json:"wcet"`

	// How often the application runs.
	Period Duration `json:"period"`

	// When not everything can run, higher is kept longer.
	// +optional
	// +kubebuilder:default=0
	// +kubebuilder:validation:Minimum=-1000000000
	// +kubebuilder:validation:Maximum=1000000000
	Criticality int32 `json:"criticality,omitempty"`

	// How far the period may stretch to make room for a more critical
	// application. Without it, the application is rigid.
	// +optional
	MaxPeriod Duration `json:"maxPeriod,omitempty"`

	// How readily the period stretches, relative to other applications. Defaults
	// to 1 where maxPeriod is given. 0 makes the application rigid.
	// +optional
	// +kubebuilder:validation:Minimum=0
	Elasticity *float64 `json:"elasticity,omitempty"`

	// The only end systems that may host the application. Defaults to any.
	// +optional
	// +listType=set
	// +kubebuilder:validation:MaxItems=4096
	AllowedEndSystems []Name `json:"allowedEndSystems,omitempty"`

	// Applications that must not share this one's end system.
	// +optional
	// +listType=set
	// +kubebuilder:validation:MaxItems=4096
	ApartFrom []Name `json:"apartFrom,omitempty"`
}

// TTNetworkStatus sums up the plan in force.
type TTNetworkStatus struct {
	Observation `json:",inline"`

	// Rises when the network is recreated, restored from a backup, or planned afresh.
	// +optional
	Epoch int64 `json:"epoch,omitempty"`

	// Rises by one with each new plan.
	// +optional
	Revision int64 `json:"revision,omitempty"`

	// The highest strategy that the last reconfiguration needed.
	// +optional
	Strategy string `json:"strategy,omitempty"`

	// The method of that reconfiguration. It is window where an ILP method failed.
	// +optional
	Method string `json:"method,omitempty"`

	// Whether that plan had been prepared in advance.
	// +optional
	Prepared *bool `json:"prepared,omitempty"`

	// Running and declared applications, as "61/62".
	// +optional
	Applications string `json:"applications,omitempty"`

	// Running and declared flows, as "198/200".
	// +optional
	Flows string `json:"flows,omitempty"`

	// How many NodeFaults the plan avoids.
	// +optional
	Faults *int32 `json:"faults,omitempty"`

	// What any one further fault would do. It is worked out in the background
	// after each change, and until then describes the revision before.
	// +optional
	Survivability *Survivability `json:"survivability,omitempty"`
}

// TTNetworkList is a list of TTNetworks.
// +kubebuilder:object:root=true
type TTNetworkList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []TTNetwork `json:"items"`
}
