package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Condition types.
const (
	// ConditionReady is true when the object's spec is in the published plan
	// and, for a TTFlow, when it reaches every destination.
	ConditionReady = "Ready"
	// ConditionStalled is present, and true, when only a person can help.
	ConditionStalled = "Stalled"
	// ConditionAllRunning is false on a TTNetwork whose plan stops something
	// or leaves a destination unserved.
	ConditionAllRunning = "AllRunning"
	// ConditionNominal is false on a TTNetwork where something runs with less
	// than it asks for: compressed, fallen back to RC, or short of replicas.
	ConditionNominal = "Nominal"
	// ConditionSettled is present on a TTNetwork whose method is not window. It is
	// true when all that is stopped, if anything, is proved impossible.
	ConditionSettled = "Settled"
	// ConditionRedundant is present on a TTFlow that asks for several replicas,
	// and true while it has them all.
	ConditionRedundant = "Redundant"
)

// Condition reasons. A TTFlow that is stopped, or runs with less than it asks
// for, gives the reason that the plan gives.
const (
	// ReasonPublished means that every node has its schedule.
	ReasonPublished = "Published"
	// ReasonScheduled means that a flow has windows to all its destinations.
	ReasonScheduled = "Scheduled"
	// ReasonRouted means that an RC, AVB or BE flow has routes to all its destinations.
	ReasonRouted = "Routed"
	// ReasonAsDeclared means that what runs has all that it asks for.
	ReasonAsDeclared = "AsDeclared"
	// ReasonReduced means that something runs with less.
	ReasonReduced = "Reduced"
	// ReasonAnswered means that the published plan avoids a fault.
	ReasonAnswered = "Answered"
	// ReasonRunning means that nothing is stopped or unserved.
	ReasonRunning = "Running"
	// ReasonStopped means that an application or a flow is stopped.
	ReasonStopped = "Stopped"
	// ReasonUnserved means that a flow misses some of its destinations.
	ReasonUnserved = "Unserved"
	// ReasonImpossible means that all that is stopped is proved impossible.
	ReasonImpossible = "Impossible"
	// ReasonSearching means that the joint ILP is at work on what is stopped.
	ReasonSearching = "Searching"
	// ReasonNotFound means that something is stopped for which a place may exist.
	ReasonNotFound = "NotFound"
	// ReasonNoSolver means that the operator has neither HiGHS nor Cbc.
	ReasonNoSolver = "NoSolver"
	// ReasonInvalid means that the spec was refused.
	ReasonInvalid = "Invalid"
	// ReasonNoNetwork means that spec.network is missing or has never been valid.
	ReasonNoNetwork = "NoNetwork"
	// ReasonRecordDamaged means that the plan of record cannot be read.
	ReasonRecordDamaged = "RecordDamaged"
	// ReasonFailed means that planning or publishing failed, and will be tried again.
	ReasonFailed = "Failed"
)

// Observation is the part of status that all three kinds share.
type Observation struct {
	// The metadata.generation that this status describes.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Ready, and Stalled when the spec needs mending. A TTNetwork also has
	// AllRunning, Nominal and, unless its method is window, Settled. A TTFlow with
	// several replicas has Redundant.
	// +optional
	// +listType=map
	// +listMapKey=type
	// +kubebuilder:validation:MaxItems=16
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}
