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

func (p *Port) group(period int64) (int, bool) {
	return slices.BinarySearchFunc(p.Groups, period, func(g Group, period int64) int { return cmp.Compare(g.Period, period) })
}

func (p *Port) add(period int64, w Window, tally bool) {
	if tally {
		p.Tally = p.TallyWith(period, w.Offset, w.Length)
	}
	i, found := p.group(period)
	if !found {
		p.Groups = slices.Insert(p.Groups, i, Group{Period: period})
	}
	g := &p.Groups[i]
	at, _ := g.find(w.Offset)
	g.Windows = slices.Insert(g.Windows, at, w)
	p.Load += w.Length * FullLoad / period
}

func (g *Group) find(offset int64) (int, bool) {
	return slices.BinarySearchFunc(g.Windows, offset, func(w Window, offset int64) int { return cmp.Compare(w.Offset, offset) })
}

func (p *Port) remove(period int64, flow topo.FlowID, tally bool) {
	i, _ := p.group(period)
	g := &p.Groups[i]
	at := slices.IndexFunc(g.Windows, func(w Window) bool { return w.Flow == flow })
	w := g.Windows[at]
	if g.Windows = slices.Delete(g.Windows, at, at+1); len(g.Windows) == 0 {
		p.Groups = slices.Delete(p.Groups, i, i+1)
	}
	p.Load -= w.Length * FullLoad / period
	if tally {
		p.Tally = p.tallyWithout(period, w)
	}
}
