package ladder

import (
	"math"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// Board is what a step leaves to the next: the tables, and each flow's past. That
// step then looks only at the flows in doubt, and comes to the same plan as one
// that starts from nothing.
type Board struct {
	net    *topo.Network
	tables *tables.Tables
	ledger *reserve.Ledger
	placer *window.Planner
	times  topo.Times

	past    []history
	streams []stream
	// fixed lists, in order, the flows of each unmanaged talker that has been set up.
	fixed map[topo.NodeID][]topo.FlowID
	// leastFlow is the lowest criticality of any flow.
	leastFlow int
	// lists holds each port's gate list, by link.
	lists []plan.Port

	// entries are the flows of the plan that all this stands for, or nil. Every flow
	// but those in doubt has all that it asks for, on links that work.
	entries  []plan.Flow
	doubtful []topo.FlowID
	// last is a step that has yet to be entered, and lastEntries what it emitted.
	last        *step
	lastEntries []plan.Flow
}

// NewBoard returns an empty board. It takes the network over.
func NewBoard(net *topo.Network) *Board { return &Board{net: net} }

func (b *Board) clear() {
	*b = Board{
		net: b.net, tables: tables.New(b.net), times: b.net.NewTimes(), leastFlow: math.MaxInt,
		past: make([]history, len(b.net.Flows)), fixed: map[topo.NodeID][]topo.FlowID{},
	}
	b.ledger = reserve.New(b.net, b.tables)
	b.placer = window.New(b.net, b.tables, b.ledger)
	for id := range b.net.Flows {
		b.leastFlow = min(b.leastFlow, b.net.Flows[id].Criticality)
	}
}

// Settle enters the last step, which the next would otherwise have to do first.
func (b *Board) Settle() {
	s := b.last
	if s == nil {
		return
	}
	b.entries, b.doubtful, b.last, b.lastEntries = b.lastEntries, nil, nil, nil
	b.tables.Forget()
	b.ledger.Reset()
	for _, id := range s.touched() {
		booking, past := b.tables.Booking(id), &b.past[id]
		// A flow with no hops is on no port, where a fault would find it.
		if len(booking.Hops) == 0 || !s.content(id) {
			b.doubtful = append(b.doubtful, id)
			continue
		}
		s.recall(id, &b.entries[id])
		past.was, past.resumed = booking, booking
	}
}

// SetFaults gives the network other faults, and puts what they touch in doubt.
func (b *Board) SetFaults(faults []model.Fault) {
	b.Settle()
	wasDown := make([]bool, len(b.net.Links))
	for id := range wasDown {
		wasDown[id] = b.net.Links[id].Down
	}
	if b.net.SetFaults(faults); b.entries == nil {
		return
	}

	mended := false
	for id := range topo.LinkID(len(wasDown)) {
		if down := b.net.Links[id].Down; down && !wasDown[id] {
			b.doubtful = b.tables.Port(id).AppendFlows(b.doubtful)
		} else if !down && wasDown[id] {
			mended = true
		}
	}
	// What replicas had to share may be avoidable again.
	if mended {
		b.doubtful = append(b.doubtful, b.net.Replicated...)
	}
}

// differences returns the flows whose entries in a plan are not the board's, or
// false if the board is of no use for that plan.
func (b *Board) differences(p *plan.Plan) (flows []topo.FlowID, ok bool) {
	if b.entries == nil || len(p.Flows) != len(b.entries) {
		return nil, false
	}
	if same.Memory(p.Flows, b.entries) {
		return nil, true
	}
	for id := range topo.FlowID(len(p.Flows)) {
		x, y := &b.entries[id], &p.Flows[id]
		if x.Name != y.Name || !same.Items(x.Streams, y.Streams) {
			return nil, false
		}
		if !sameFlow(x, y) {
			flows = append(flows, id)
		}
	}
	return flows, true
}

// sameFlow compares all but names and streams, and takes nothing to be optional.
func sameFlow(a, b *plan.Flow) bool {
	return a.PeriodNs == b.PeriodNs && a.FrameBytes == b.FrameBytes && a.FramesPerPeriod == b.FramesPerPeriod &&
		a.State == b.State && a.Class == b.Class && optional.Equal(a.Priority, b.Priority) && slices.Equal(a.Unserved, b.Unserved) &&
		optional.Equal(a.SkewNs, b.SkewNs) && sameRemarks(a, b) &&
		(same.Memory(a.Routes, b.Routes) || slices.EqualFunc(a.Routes, b.Routes, sameRoute))
}

func sameRoute(a, b plan.Route) bool { return a.Replica == b.Replica && slices.Equal(a.Hops, b.Hops) }
