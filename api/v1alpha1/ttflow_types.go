package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// TTFlow is a periodic stream of frames from one talker to its listeners.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep"
// +kubebuilder:resource:shortName=ttf,categories=timetable
// +kubebuilder:printcolumn:name="Network",type=string,JSONPath=`.spec.network`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="State",type=string,JSONPath=`.status.state`
// +kubebuilder:printcolumn:name="Period",type=string,JSONPath=`.spec.period`
// +kubebuilder:printcolumn:name="Latency",type=string,JSONPath=`.status.latency`
// +kubebuilder:printcolumn:name="Offset",type=string,JSONPath=`.status.offset`,priority=1
// +kubebuilder:printcolumn:name="Priority",type=integer,JSONPath=`.status.priority`,priority=1
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
type TTFlow struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// What the flow carries, and how soon it must arrive.
	Spec TTFlowSpec `json:"spec"`

	// The flow in the plan in force.
	// +optional
	// +kubebuilder:default={"observedGeneration":-1}
	Status TTFlowStatus `json:"status,omitzero"`
}

// TTFlowSpec describes a flow.
type TTFlowSpec struct {
	// A TTNetwork in the same namespace.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Network string `json:"network"`

	// The traffic class. TT is scheduled. RC, AVB and BE are routed, and RC and
	// AVB have their bandwidth reserved.
	// +optional
	// +kubebuilder:default=TT
	// +kubebuilder:validation:Enum=TT;RC;AVB;BE
	Class string `json:"class,omitempty"`

	// The talker: an application, which can move, or an end system, which cannot.
	Source Name `json:"source"`

	// The listeners: applications or end systems.
	// +listType=set
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	Destinations []Name `json:"destinations"`

	// The size of one Ethernet frame, from header to FCS. Shorter frames count
	// as 64 bytes.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=65535
	FrameBytes int32 `json:"frameBytes"`

	// Frames sent back to back in one window. A switch forwards them when the
	// whole burst has arrived.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000
	FramesPerPeriod *int32 `json:"framesPerPeriod,omitempty"`

	// How often the talker sends: a multiple of the network's granularity. For
	// RC, the bandwidth allocation gap.
	// +kubebuilder:validation:XValidation:rule="self.matches('[1-9]')",message="must be longer than zero"
	Period Duration `json:"period"`

	// The longest time from the first bit sent to the last bit received, at
	// every destination. For TT it defaults to the period. For RC and AVB, the
	// latency bound must meet it only if it is given.
	// +optional
	// +kubebuilder:validation:XValidation:rule="self.matches('[1-9]')",message="must be longer than zero"
	Deadline Duration `json:"deadline,omitempty"`

	// The range for the first send offset. Defaults to the whole period.
	// +optional
	Release Release `json:"release,omitzero"`

	// The latest arrival at any destination, counted from the start of the period.
	// +optional
	// +kubebuilder:validation:XValidation:rule="self.matches('[1-9]')",message="must be longer than zero"
	Due Duration `json:"due,omitempty"`

	// How many replicas to send on disjoint routes (IEEE 802.1CB). With too
	// few routes, the flow runs with fewer, and its Redundant condition says so.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=8
	Redundancy *int32 `json:"redundancy,omitempty"`

	// Lets a TT flow that cannot get windows be carried as RC until it can.
	// +optional
	// +kubebuilder:validation:Enum=RC
	Fallback string `json:"fallback,omitempty"`

	// When not everything can run, higher is kept longer. Defaults to the source
	// application's criticality, else 0.
	// +optional
	// +kubebuilder:validation:Minimum=-1000000000
	// +kubebuilder:validation:Maximum=1000000000
	Criticality *int32 `json:"criticality,omitempty"`

	// What identifies the flow's frames. What is left out is allocated, and then
	// never changes.
	// +optional
	Stream Stream `json:"stream,omitzero"`
}

// Release is the part of the period in which a talker may start to send.
type Release struct {
	// The earliest first offset. Defaults to the start of the period.
	// +optional
	Earliest Duration `json:"earliest,omitempty"`

	// The latest first offset. Defaults to the end of the period.
	// +optional
	Latest Duration `json:"latest,omitempty"`
}

// Stream identifies a flow's frames.
type Stream struct {
	// The VLAN ID.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=4094
	VLAN *int32 `json:"vlan,omitempty"`

	// The destination address, such as 03:00:00:00:00:01.
	// +optional
	// +kubebuilder:validation:MaxLength=17
	// +kubebuilder:validation:Pattern=`^[0-9A-Fa-f]{2}((:[0-9A-Fa-f]{2}){5}|(-[0-9A-Fa-f]{2}){5})$`
	DestinationMAC string `json:"destinationMAC,omitempty"`
}

// TTFlowStatus shows a flow's part of the plan. It leaves out the plan's
// revision, so that a reconfiguration rewrites only the flows that it changed.
type TTFlowStatus struct {
	Observation `json:",inline"`

	// Scheduled, Routed or Stopped. Empty until a valid spec has been planned.
	// +optional
	State string `json:"state,omitempty"`

	// How a Routed flow is carried: RC, AVB or BE.
	// +optional
	Class string `json:"class,omitempty"`

	// From the first bit sent to the last bit received, at the slowest
	// destination. For RC and AVB, an upper bound.
	// +optional
	Latency string `json:"latency,omitempty"`

	// The most time between two replicas' arrivals at one destination.
	// +optional
	Skew string `json:"skew,omitempty"`

	// When the talker sends, counted from the start of the period.
	// +optional
	Offset string `json:"offset,omitempty"`

	// The queue that the flow uses on every hop (Qbv).
	// +optional
	Priority *Priority `json:"priority,omitempty"`

	// The route of each replica.
	// +optional
	// +listType=atomic
	Routes []string `json:"routes,omitempty"`

	// The destinations that are stopped or cannot be reached.
	// +optional
	// +listType=atomic
	Unserved []string `json:"unserved,omitempty"`

	// What identifies each replica's frames.
	// +optional
	// +listType=atomic
	Streams []Stream `json:"streams,omitempty"`
}

// TTFlowList is a list of TTFlows.
// +kubebuilder:object:root=true
type TTFlowList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []TTFlow `json:"items"`
}
