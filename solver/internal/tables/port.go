package tables

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// FullLoad is the load of a link that is always busy.
const FullLoad = 1 << 20

// Window is one flow's window on a port. Offset is within the period.
type Window struct {
	Flow                 topo.FlowID
	Queue                int32
	Offset, Length, Lead int64
}

// Group holds a port's windows of one period, sorted by offset.
type Group struct {
	Period  int64
	Windows []Window
	// Longest and LongestLead are the most of any window. They bound how far
	// around an offset a search has to look.
	Longest, LongestLead int64
	// Load is the group's part of the port's.
	Load int64
}

// Find returns the index of the first window at or after an offset.
func Find(windows []Window, offset int64) int {
	low, high := 0, len(windows)
	for low < high {
		if mid := int(uint(low+high) / 2); windows[mid].Offset < offset {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// Passage is one hop of a routed flow.
type Passage struct {
	Flow  topo.FlowID
	Queue int
	// Hop indexes Tree, which is the replica's route.
	Tree []Hop
	Hop  int
	Load int64
}

// RoutedLoad returns what a routed flow reserves of a link, in parts of
// FullLoad, rounded down.
func RoutedLoad(f *topo.Flow, l *topo.Link) int64 {
	if f.RoutedClass() == model.BE {
		return 0
	}
	return min(f.BurstNs(l)-1, 2*int64(f.Spec.Period)) * FullLoad / int64(f.Spec.Period)
}

// Port holds the windows and routed flows of one directed link.
type Port struct {
	// Groups is sorted by period.
	Groups []Group
	// Passages is sorted by flow.
	Passages []Passage
	// Load is the share of time in windows or reserved, in parts of FullLoad,
	// rounded down.
	Load int64
	// Tally is kept under Qbv only.
	Tally Tally
}

func (p *Port) unshare() {
	p.Groups, p.Passages = slices.Clone(p.Groups), slices.Clone(p.Passages)
	for i := range p.Groups {
		p.Groups[i].Windows = slices.Clone(p.Groups[i].Windows)
	}
}

// AppendFlows appends the flow of each window and passage.
func (p *Port) AppendFlows(flows []topo.FlowID) []topo.FlowID {
	for _, g := range p.Groups {
		for _, w := range g.Windows {
			flows = append(flows, w.Flow)
		}
	}
	for _, x := range p.Passages {
		flows = append(flows, x.Flow)
	}
	return flows
}

func (p *Port) passage(flow topo.FlowID) int {
	at, _ := slices.BinarySearchFunc(p.Passages, flow, func(x Passage, flow topo.FlowID) int { return cmp.Compare(x.Flow, flow) })
	return at
}

func (p *Port) enter(x Passage) {
	p.Passages = slices.Insert(p.Passages, p.passage(x.Flow), x)
	p.Load += x.Load
}

func (p *Port) leave(flow topo.FlowID) {
	at := p.passage(flow)
	p.Load -= p.Passages[at].Load
	p.Passages = slices.Delete(p.Passages, at, at+1)
}

func (p *Port) group(period int64) (i int, found bool) {
	for i < len(p.Groups) && p.Groups[i].Period < period {
		i++
	}
	return i, i < len(p.Groups) && p.Groups[i].Period == period
}

func (p *Port) add(period int64, w Window, tally bool, spare *slab) {
	if tally {
		p.Tally = p.TallyWith(period, w.Offset, w.Length)
	}
	i, found := p.group(period)
	if !found {
		p.Groups = slices.Insert(slices.Grow(p.Groups, max(1, firstGroups-len(p.Groups))), i, Group{Period: period, Windows: spare.take()})
	}
	g := &p.Groups[i]
	at := Find(g.Windows, w.Offset)
	g.Windows = append(g.Windows, w)
	copy(g.Windows[at+1:], g.Windows[at:])
	g.Windows[at] = w
	g.Longest, g.LongestLead = max(g.Longest, w.Length), max(g.LongestLead, w.Lead)
	load := w.Length * FullLoad / period
	p.Load, g.Load = p.Load+load, g.Load+load
}

func (p *Port) remove(period, offset int64, tally bool) {
	i, _ := p.group(period)
	g := &p.Groups[i]
	at := Find(g.Windows, offset)
	w := g.Windows[at]
	load := w.Length * FullLoad / period
	p.Load, g.Load = p.Load-load, g.Load-load
	if g.Windows = slices.Delete(g.Windows, at, at+1); len(g.Windows) == 0 {
		p.Groups = slices.Delete(p.Groups, i, i+1)
	} else if w.Length == g.Longest || w.Lead == g.LongestLead {
		g.Longest, g.LongestLead = 0, 0
		for _, other := range g.Windows {
			g.Longest, g.LongestLead = max(g.Longest, other.Length), max(g.LongestLead, other.Lead)
		}
	}
	if tally {
		p.Tally = p.tallyWithout(period, w)
	}
}

// The room that a port and a group start with.
const firstGroups, firstWindows = 4, 8

// slab hands out the first room of many groups from one allocation.
type slab []Window

func (s *slab) take() []Window {
	if len(*s) == 0 {
		*s = make([]Window, 64*firstWindows)
	}
	windows := (*s)[:0:firstWindows]
	*s = (*s)[firstWindows:]
	return windows
}
