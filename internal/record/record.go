// Package record keeps the plan of record in ConfigMaps: the plan in force and
// the input that it was made for.
//
// The record is compressed and split into immutable chunks. A small head names
// them, and replacing the head is the one commit point.
package record

import (
	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Version is the format version of the head and the record.
const Version = 1

// Record is all that the operator needs in order to carry on after a restart.
type Record struct {
	// Sequence counts commits. Unlike the plan's revision, it also rises when
	// only the input changes.
	Sequence int64 `json:"sequence"`
	Epoch    int64 `json:"epoch"`
	// NetworkUID shows that the TTNetwork was restored. Nothing is looked up by it.
	NetworkUID string `json:"networkUID"`

	// Input holds the last valid version of each object, sorted by name.
	Input convert.Input `json:"input"`
	Plan  *plan.Plan    `json:"plan"`
	// Summary tells in words how Plan differs from the one before.
	Summary string `json:"summary"`
	// Prepared is set if Plan had been prepared in advance.
	Prepared bool `json:"prepared,omitempty"`

	// Answers holds the outcome of each fault in Input, by name.
	Answers map[string]Answer `json:"answers,omitempty"`
	// Stamps holds, by node, what makes its schedule reproducible to the byte.
	Stamps map[string]Stamp `json:"stamps,omitempty"`
}

// Answer tells how a fault was answered.
type Answer struct {
	Revision int64 `json:"revision"`
	// Strategy is empty if the plan did not change.
	Strategy plan.Strategy `json:"strategy,omitempty"`
	Summary  string        `json:"summary"`
	Prepared bool          `json:"prepared,omitempty"`
}

// Stamp says when a node's schedule last changed.
type Stamp struct {
	// Digest covers the schedule, apart from its epoch, revision and activation.
	Digest     string        `json:"digest"`
	Revision   int64         `json:"revision"`
	Activation schedule.Time `json:"activation"`
}
