// Package topo turns a validated model into the form that the planner works
// on: sorted by name, with dense ids, and with faults applied. Times are in
// ticks of the network's granularity, unless their name ends in Ns.
package topo

import (
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/model"
)

type (
	// NodeID indexes Network.Nodes.
	NodeID int32
	// LinkID indexes Network.Links. Faults do not change it.
	LinkID int32
	// AppID indexes Network.Apps.
	AppID int32
	// FlowID indexes Network.Flows.
	FlowID int32
)

// None is the id of nothing.
const None = -1

// Network is a compiled model. Only SetFaults changes it.
type Network struct {
	Name   string
	Qbv    bool
	Timing model.Timing
	// Queues holds the scheduled priorities. Under TTE it holds one dummy.
	Queues []int
	// OpenQueues holds the other priorities, lowest first.
	OpenQueues []int
	TickNs     int64
	// BasePeriod is the gcd of all TT flows' periods.
	BasePeriod int64
	// Cycle is the lcm of those periods, or MaxCycle if that is less.
	Cycle, MaxCycle int64
	// Harmonic is set if, of any two of them, one divides the other.
	Harmonic bool
	// Weight is the sum of all flows'.
	Weight int64
	// Routes is set if any flow may do without windows, and Bounded if its latency
	// bound may then have to meet a deadline.
	Routes, Bounded bool
	// Unmanaged is set if any node is.
	Unmanaged bool
	// Hardest is the flow that needs the most room in every phase: of the TT flows
	// with the shortest period, that with the longest window. It may be nil.
	Hardest *Flow
	// FastestTrunk is a link that no trunk beats in speed or delay.
	FastestTrunk Link

	Nodes []Node
	Links []Link
	Apps  []App
	Flows []Flow
	// Replicated lists the flows that ask for more than one replica.
	Replicated []FlowID

	talkerLead int64
	nodeIDs    map[string]NodeID
	// Connectivity with the faults, and as built.
	working, built islands
}

// Node is a switch or an end system.
type Node struct {
	Name      string
	Switch    bool
	Failed    bool
	Unmanaged bool
	// Receives says whether applications may move here.
	Receives bool
	// CoreFailed has one entry per core.
	CoreFailed []bool
	// Out is sorted by the node at the far end.
	Out []LinkID
}

// Link is a directed link, and the port that sends on it.
type Link struct {
	From, To  NodeID
	Interface string
	// Down is set when the link, or a node at either end, has failed.
	Down bool
	// Trunk is set between two switches.
	Trunk bool

	Speed         int64
	PropagationNs int64
	// Forward runs from the end of a window to the first start on the next hop.
	Forward int64
	// CrossingNs runs from a frame's last bit to its latest arrival: in the next
	// queue, or at an end system.
	CrossingNs int64
	// QueuedNs runs from a frame's last bit to its earliest place in the next queue.
	QueuedNs int64

	// The gate limits. MinGap is zero under TTE.
	MinGateNs  int64
	MinGap     int64
	MaxEntries int64
}

// App is an application.
type App struct {
	*model.Application
	Start NodeID
	// Longest is the period that it may stretch to: its own, if it is rigid.
	Longest time.Duration
	// Allowed is sorted, and empty when any end system will do.
	Allowed []NodeID
	// Apart holds both those that it shuns and those that shun it.
	Apart []AppID
	// Flows holds the flows that it sends or receives.
	Flows []FlowID
}

// Endpoint is an application or, when App is None, an end system.
type Endpoint struct {
	Name string
	App  AppID
	Node NodeID
}

// Flow is a flow of any class.
type Flow struct {
	Spec        *model.Flow
	Source      Endpoint
	Listeners   []Endpoint
	Criticality int
	// WireBits is the size of one frame on the wire.
	WireBits int64
	// Bulk is a rough measure of the link time that it takes in one period.
	Bulk int64
	// Weight is a rough measure of the gate entries that a TT flow takes, all told.
	Weight int64

	Period           int64
	Earliest, Latest int64
	DeadlineNs       int64
	// DueNs is periodic.Never when the flow has no due time.
	DueNs int64
}

// Scheduled reports whether the flow asks for windows.
func (f *Flow) Scheduled() bool { return f.Weight > 0 }

// RoutedClass returns the flow's class when it has no windows.
func (f *Flow) RoutedClass() model.Class {
	if f.Spec.Class == model.TT {
		return model.RC
	}
	return f.Spec.Class
}

// Bounded reports whether the flow's latency bound must meet its deadline when
// it has no windows.
func (f *Flow) Bounded() bool {
	return f.Spec.Deadline != nil && f.Spec.Class != model.BE
}

// BurstBits returns the size of one period's frames on the wire.
func (f *Flow) BurstBits() int64 { return int64(f.Spec.FramesPerPeriod) * f.WireBits }

// BurstNs returns the time that they take on a link.
func (f *Flow) BurstNs(l *Link) int64 { return periodic.Ceil(f.BurstBits()*1e9, l.Speed) }

// OpenQueue returns the queue for a class that has no windows, or None. Where
// they are free, AVB and RC take 3 and 2, as is usual, and BE takes 0.
func (n *Network) OpenQueue(class model.Class) int {
	top := min(len(n.OpenQueues), 4) - 1
	switch {
	case top < 0:
		return None
	case class == model.BE:
		return n.OpenQueues[0]
	case class == model.RC && top > 1:
		return n.OpenQueues[top-1]
	}
	return n.OpenQueues[top]
}

// Length returns the length of the flow's window on a link.
func (n *Network) Length(f *Flow, l *Link) int64 {
	ns := f.BurstNs(l) + int64(n.Timing.WindowMargin)
	// Anything longer than every period will do, and keeps sums in range.
	const tooLong = 1 << 42
	return min(max(periodic.Ceil(ns, n.TickNs), l.MinGap), tooLong)
}

// Queued returns how long after its window on l opens the flow may first be in
// the next queue. Rounding down loses nothing, since occupancies end on ticks.
func (n *Network) Queued(f *Flow, l *Link) int64 {
	return periodic.Floor(f.WireBits*1e9/l.Speed+l.QueuedNs, n.TickNs)
}

// LastArrival returns the tick by which a flow's frames must have reached every listener.
func (n *Network) LastArrival(f *Flow) int64 {
	return min(f.DueNs/n.TickNs, f.Latest+f.DeadlineNs/n.TickNs)
}

// Fastest returns a link that none of those that pass the test beats in speed or
// delay. Its speed is zero if there are none.
func (n *Network) Fastest(among func(*Link) bool) Link {
	best := Link{Forward: periodic.Never, MinGap: periodic.Never}
	for i := range n.Links {
		if l := &n.Links[i]; among(l) {
			best.Speed, best.Forward, best.MinGap = max(best.Speed, l.Speed), min(best.Forward, l.Forward), min(best.MinGap, l.MinGap)
		}
	}
	return best
}

// TalkerLead returns how long before its first window a flow holds its queue.
func (n *Network) TalkerLead() int64 {
	return n.talkerLead
}

// NodeID returns the id of a node, or None.
func (n *Network) NodeID(name string) NodeID {
	if id, ok := n.nodeIDs[name]; ok {
		return id
	}
	return None
}

// LinkID returns the id of the link from one node to another, or None.
func (n *Network) LinkID(from, to NodeID) LinkID {
	if from != None {
		out := n.Nodes[from].Out
		for len(out) > 4 {
			if half := len(out) / 2; n.Links[out[half]].To <= to {
				out = out[half:]
			} else {
				out = out[:half]
			}
		}
		for _, id := range out {
			if n.Links[id].To == to {
				return id
			}
		}
	}
	return None
}

// LinkName names a link for people.
func (n *Network) LinkName(id LinkID) string {
	return n.Nodes[n.Links[id].From].Name + " -> " + n.Nodes[n.Links[id].To].Name
}
