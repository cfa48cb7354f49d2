package plan

import "strings"

// Reason says why something is stopped. A reason that ends in NotFound means
// that the search gave up. Any other is a proof that it cannot run unless the
// input changes, or something that runs makes way.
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
	// LinkFull means that a link that no route avoids lacks the bandwidth.
	LinkFull Reason = "LinkFull"
	// PeriodConflict means that the flow collides with another at every offset,
	// on a link that no route avoids.
	PeriodConflict Reason = "PeriodConflict"
	// CycleTooLong means that a port that no route avoids would pass maxCycle.
	CycleTooLong Reason = "CycleTooLong"
	// GateListFull means that a port that no route avoids would pass maxGateEntries.
	GateListFull Reason = "GateListFull"
	// StreamInUse means that another flow already has the VLAN and address asked for.
	StreamInUse Reason = "StreamInUse"
	// NoCore means that no working core that the application may use has room.
	NoCore Reason = "NoCore"

	// SlotNotFound means that no free windows were found on the routes tried.
	SlotNotFound Reason = "SlotNotFound"
	// HostNotFound means that cores have room, but that starting the
	// application on any that was tried would stop more than it starts.
	HostNotFound Reason = "HostNotFound"
)

// Impossible tells a proof from a search that gave up.
func (r Reason) Impossible() bool {
	return !strings.HasSuffix(string(r), "NotFound")
}
