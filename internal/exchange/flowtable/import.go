// Package flowtable reads a table of flows, as engineers keep it in a spreadsheet.
package flowtable

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/sheet"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
)

// ErrNoNetwork means that neither the options nor the table name the network.
var ErrNoNetwork = errors.New("name the flows' network with --network, or give its manifest with -f")

var (
	unnamed = exchange.Topic{Noun: "flow", Text: "no column gives names, so flows are numbered, and inserting a row renames those below it"}
	offGrid = exchange.Topic{Noun: "flow", Text: "a period is no multiple of the default granularity, so the TTNetwork needs a finer one"}
)

// Options says what a table does not.
type Options struct {
	// Network may be left to the table's own column, unless there is a Spec.
	Network string
	// Spec, if it is not nil, is what the flows are checked against.
	Spec *v1alpha1.TTNetworkSpec
	// Decimal is the decimal mark, or zero to learn it from the cells.
	Decimal byte
}

// Import converts a table. Only the draft's flows are meant to be used.
func Import(f exchange.File, o Options) (*exchange.Draft, error) {
	known := func(title string) bool {
		_, ok := readTitle(title)
		return ok
	}
	s, err := sheet.Parse(f.Name, f.Data, known, "name, source, destinations, frameBytes and period")
	if err != nil {
		return nil, err
	}
	if s.Decimal = o.Decimal; len(s.Rows) == 0 {
		return nil, fmt.Errorf("%s: there are no rows below the header", s.Place(s.Header))
	}
	d := exchange.NewDraft(o.Network)
	t := &table{s, d, map[field][]column{}}
	if t.readHeader(); o.Network == "" && len(t.columns[network]) == 0 {
		return nil, ErrNoNetwork
	} else if err := d.Err(); err != nil {
		return nil, err
	}

	declared := map[v1alpha1.Name]bool{}
	for i, cells := range s.Rows {
		r := row{t, cells}
		r.checkNetwork()
		flow := convert.Flow{Name: r.name(i), Spec: r.spec()}
		if flow.Name != "" {
			d.AddFlow(r.Place(cells), r.title(name), flow)
		}
		if o.Spec == nil {
			r.assume(flow, declared)
		}
	}
	titles := t.titles()
	if titles["name"] = "source or destination"; o.Spec != nil {
		d.Network.Spec = *o.Spec
	} else {
		d.Network.Spec.Timing.Granularity = "1ns"
	}
	return d, d.Validate(f.Name, titles)
}

func (r row) checkNetwork() {
	given, chosen := r.cell(network), &r.draft.Network.Name
	switch {
	case *chosen != "" && cmp.Or(given, *chosen) != *chosen:
		r.fail(network, fmt.Errorf("%s is not %q: correct it, or give each network a table of its own", text.Quote(given), *chosen))
	case *chosen != "":
	case !exchange.ValidNetworkName(given):
		r.fail(network, fmt.Errorf("%s is no valid name: use 1 to 63 lower-case letters and digits, with '-' or '.' between them", text.Quote(given)))
	default:
		*chosen = given
	}
}

// name returns "" if the row has none that will do.
func (r row) name(index int) string {
	if len(r.columns[name]) == 0 {
		numbered := fmt.Sprintf("%s-flow%d", r.draft.Network.Name, index+1)
		r.draft.Notes.Add(unnamed, "%s", numbered)
		return numbered
	}
	if r.cell(name) == "" {
		r.fail(name, errNoValue)
		return ""
	}
	return r.draft.NameFlow(r.Place(r.Row), r.title(name), "", r.cell(name))
}

// assume declares a flow's ends in a network of their own, so that all else
// about it can be validated without the real one.
func (r row) assume(flow convert.Flow, declared map[v1alpha1.Name]bool) {
	for _, end := range append([]v1alpha1.Name{flow.Spec.Source}, flow.Spec.Destinations...) {
		if !declared[end] {
			declared[end] = true
			r.draft.AddNode(exchange.Node{Place: r.Place(r.Row), Name: string(end), GateEntries: 1})
		}
	}
	if d, _ := time.ParseDuration(string(flow.Spec.Period)); d%model.NewNetwork("").Timing.Granularity != 0 {
		r.draft.Notes.Add(offGrid, "%s has %s", flow.Name, flow.Spec.Period)
	}
}
