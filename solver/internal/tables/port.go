package tables

import (
	"cmp"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/topo"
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

// Port holds the windows of one directed link.
type Port struct {
	// Groups is sorted by period.
	Groups []Group
	// Load is the share of time in windows, in parts of FullLoad, rounded down.
	Load int64
	// Tally is kept under Qbv only.
	Tally Tally
}

func (p *Port) unshare() {
	p.Groups = slices.Clone(p.Groups)
	for i := range p.Groups {
		p.Groups[i].Windows = slices.Clone(p.Groups[i].Windows)
	}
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
