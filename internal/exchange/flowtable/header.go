package flowtable

import (
	"maps"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/sheet"
	"github.com/timetable-tsn/timetable/internal/text"
)

var unknownColumn = exchange.Topic{Noun: "column", Text: "columns that give no field of a TTFlow are ignored, and constrain nothing"}

// table is a sheet whose columns are known. Only destinations can have several.
type table struct {
	*sheet.Table
	draft   *exchange.Draft
	columns map[field][]column
}

func (t *table) readHeader() {
	place := t.Place(t.Header)
	for i, title := range t.Header.Cells {
		if c, known := readTitle(title); known {
			c.index = i
			t.columns[c.field] = append(t.columns[c.field], c)
		}
	}
	var numeric []int
	used := map[int]bool{}
	for _, m := range meanings {
		columns := t.columns[m.field]
		if slices.ContainsFunc(columns, func(c column) bool { return !c.vague }) {
			columns = slices.DeleteFunc(columns, func(c column) bool { return c.vague })
		}
		if len(columns) > 1 && !t.numbered(columns) {
			t.draft.Fail(place, string(m.field), "both %s and %s could give it: remove or rename one", text.Quote(t.Header.Cell(columns[0].index)), text.Quote(t.Header.Cell(columns[1].index)))
		}
		for _, c := range columns {
			if used[c.index] = true; c.measure != words {
				numeric = append(numeric, c.index)
			}
		}
		t.columns[m.field] = columns
	}
	t.readUnits()
	t.LearnDecimal(numeric...)

	for _, f := range []field{source, destinations, frameBytes, period} {
		if len(t.columns[f]) == 0 {
			t.draft.Fail(place, string(f), "no column gives it: add one, or give one that title%s", advice(f))
		}
	}
	for i, title := range t.Header.Cells {
		if used[i] || !t.Filled(i) {
			continue
		}
		if near := text.Closest(sheet.Key(title), maps.Keys(byKey)); near != "" && near != sheet.Key(title) {
			t.draft.Notes.Add(unknownColumn, "%s, unless it means %s", t.Title(i), byKey[near].field)
		} else {
			t.draft.Notes.Add(unknownColumn, "%s", t.Title(i))
		}
	}
}

func advice(f field) string {
	if f == frameBytes {
		return "; it counts from the Ethernet header to the FCS, so a payload's size will not do"
	}
	return ""
}

// numbered tells "Listener 1" and "Listener 2" from two columns that may disagree.
func (t *table) numbered(columns []column) bool {
	return !slices.ContainsFunc(columns[1:], func(c column) bool {
		return c.field != destinations || !strings.ContainsAny(t.Header.Cell(c.index), "0123456789")
	})
}

// readUnits checks the titles' units, and takes those of a row below the header
// that holds nothing else.
func (t *table) readUnits() {
	below := map[int]string{}
	for i, cell := range t.Rows[0].Cells {
		unit := strings.Trim(cell, "()[]")
		_, noTime := duration.scale(unit)
		if _, noSize := size.scale(unit); noTime == nil || noSize == nil {
			below[i] = unit
		} else if !blank(unit) {
			clear(below)
			break
		}
	}
	if len(below) > 0 {
		t.Rows = t.Rows[1:]
	}
	for _, m := range meanings {
		for i := range t.columns[m.field] {
			c := &t.columns[m.field][i]
			if unit := below[c.index]; c.unit == "" {
				c.unit = unit
			} else if unit != "" && unit != c.unit {
				t.draft.Fail(t.Place(t.Header), t.Title(c.index), "the row below gives another unit, %s: remove one", text.Quote(unit))
			}
			if _, err := c.measure.scale(c.unit); c.unit != "" && err != nil {
				t.draft.Fail(t.Place(t.Header), t.Title(c.index), "%v", err)
			}
		}
	}
}

// titles returns the table's word for each field, for messages.
func (t *table) titles() map[string]string {
	titles := map[string]string{}
	for f, columns := range t.columns {
		if len(columns) > 0 {
			titles[string(f)] = t.Title(columns[0].index)
		}
	}
	return titles
}
