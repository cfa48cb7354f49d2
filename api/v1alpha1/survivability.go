package v1alpha1

// Survivability sums up the answers to every single next fault: of each core,
// end system, link and switch that works.
type Survivability struct {
	// The revision of the plan that was examined.
	Revision int64 `json:"revision"`

	// The faults that would stop nothing more, and all of them, as "150/163".
	Survived string `json:"survived"`

	// For how many a plan is held ready.
	Prepared int32 `json:"prepared"`

	// How many each strategy would answer.
	Strategies StrategyCounts `json:"strategies"`

	// The faults that would stop something, worst first; at most 32.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=32
	SinglePointsOfFailure []PointOfFailure `json:"singlePointsOfFailure,omitempty"`
}

// StrategyCounts counts faults by the strategy that would answer them.
type StrategyCounts struct {
	// The faults that would affect nothing.
	None int32 `json:"none"`
	// Those answered by moves within a cluster.
	Local int32 `json:"local"`
	// Those answered by making room within a cluster.
	Elastic int32 `json:"elastic"`
	// Those answered by moving and rerouting what is affected.
	Global int32 `json:"global"`
	// Those answered at the cost of something less critical.
	Degraded int32 `json:"degraded"`
}

// PointOfFailure is a fault that would stop something.
type PointOfFailure struct {
	// What would have failed, in words.
	Fault string `json:"fault"`

	// The strategy that would answer.
	Strategy string `json:"strategy"`

	// The highest criticality among what would stop or lose a destination.
	Criticality int32 `json:"criticality"`

	// What that is, in words.
	Stops string `json:"stops"`
}
