package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// NodeFault says that a core, a link, a switch or an end system has failed.
// Deleting it means repaired: what is running stays where it is, and what was
// stopped or compressed is restored.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep"
// +kubebuilder:resource:shortName=nf,categories=timetable
// +kubebuilder:printcolumn:name="Network",type=string,JSONPath=`.spec.network`
// +kubebuilder:printcolumn:name="Failed",type=string,JSONPath=`.status.failed`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Revision",type=integer,JSONPath=`.status.revision`
// +kubebuilder:printcolumn:name="Strategy",type=string,JSONPath=`.status.strategy`
// +kubebuilder:printcolumn:name="Took",type=string,JSONPath=`.status.responseTime`
// +kubebuilder:printcolumn:name="Prepared",type=boolean,JSONPath=`.status.prepared`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
type NodeFault struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// What has failed. With neither core nor peer, the whole node has.
	Spec NodeFaultSpec `json:"spec"`

	// How the fault was answered.
	// +optional
	// +kubebuilder:default={"observedGeneration":-1}
	Status NodeFaultStatus `json:"status,omitzero"`
}

// NodeFaultSpec describes a fault.
// +kubebuilder:validation:XValidation:rule="!(has(self.core) && has(self.peer))",message="give core or peer, not both; use one NodeFault for each"
// +kubebuilder:validation:XValidation:rule="!has(self.peer) || self.peer != self.node",message="peer must be the node at the other end of the link"
type NodeFaultSpec struct {
	// A TTNetwork in the same namespace.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Network string `json:"network"`

	// A switch or an end system.
	Node Name `json:"node"`

	// Only this core of the end system has failed.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1023
	Core *int32 `json:"core,omitempty"`

	// Only the link to this node has failed, both ways.
	// +optional
	Peer Name `json:"peer,omitempty"`
}

// NodeFaultStatus tells how a fault was answered.
type NodeFaultStatus struct {
	Observation `json:",inline"`

	// What has failed, in words.
	// +optional
	Failed string `json:"failed,omitempty"`

	// The first revision of the plan that took the fault into account.
	// +optional
	Revision int64 `json:"revision,omitempty"`

	// The strategy that answered. Empty if the fault affected nothing.
	// +optional
	Strategy string `json:"strategy,omitempty"`

	// Whether the answer had been prepared in advance, so that nothing was solved.
	// +optional
	Prepared *bool `json:"prepared,omitempty"`

	// From the operator taking up the fault to its last schedule being written.
	// +optional
	ResponseTime string `json:"responseTime,omitempty"`
}

// NodeFaultList is a list of NodeFaults.
// +kubebuilder:object:root=true
type NodeFaultList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []NodeFault `json:"items"`
}
