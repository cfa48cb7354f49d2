package tsnkit

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/sheet"
	"github.com/timetable-tsn/timetable/internal/text"
)

var (
	taskColumns = []string{"stream", "src", "dst", "size", "period", "deadline", "jitter"}
	topoColumns = []string{"link", "q_num", "rate", "t_proc", "t_prop"}

	unknownColumn = exchange.Topic{Noun: "column", Text: "columns that tsnkit does not define are ignored"}
)

// table is one of tsnkit's files. Its bad cells become failures of the draft.
type table struct {
	*sheet.Table
	draft   *exchange.Draft
	columns map[string]int
}

func readTable(d *exchange.Draft, f exchange.File, names []string) (*table, error) {
	nameOf := func(title string) string {
		key := sheet.Key(title)
		if key == "id" {
			key = "stream" // As in tsnkit's older files.
		}
		if i := slices.IndexFunc(names, func(name string) bool { return sheet.Key(name) == key }); i >= 0 {
			return names[i]
		}
		return ""
	}
	wanted := strings.Join(names, ",")
	s, err := sheet.Parse(f.Name, f.Data, func(title string) bool { return nameOf(title) != "" }, wanted+"; the task file comes first, then the topology")
	if err != nil {
		return nil, err
	}
	t := &table{s, d, map[string]int{}}
	for i, title := range s.Header.Cells {
		name := nameOf(title)
		if _, twice := t.columns[name]; twice {
			return nil, fmt.Errorf("%s: %s: two columns give it: remove one", s.Place(s.Header), name)
		} else if name != "" {
			t.columns[name] = i
		} else if s.Filled(i) {
			d.Notes.Add(unknownColumn, "%s", s.Title(i))
		}
	}
	for _, name := range names {
		if _, given := t.columns[name]; !given {
			return nil, fmt.Errorf("%s: %s: the column is missing: the header must have %s", s.Place(s.Header), name, wanted)
		}
	}
	if len(s.Rows) == 0 {
		return nil, fmt.Errorf("%s: there are no rows below the header", s.Place(s.Header))
	}
	numeric := maps.Clone(t.columns)
	delete(numeric, "link")
	delete(numeric, "dst")
	s.LearnDecimal(slices.Collect(maps.Values(numeric))...)
	return t, nil
}

func (t *table) cell(row sheet.Row, column string) string {
	return row.Cell(t.columns[column])
}

// whole returns -1 for a cell that it refuses.
func (t *table) whole(row sheet.Row, column string, low, high int64) int64 {
	value, err := t.Whole(t.cell(row, column))
	if err == nil && (value < low || value > high) {
		err = fmt.Errorf("%d is out of range: give %d to %d", value, low, high)
	}
	if err != nil {
		t.draft.Fail(t.Place(row), column, "%v", err)
		return -1
	}
	return value
}

func (t *table) nanoseconds(row sheet.Row, column string, low int64) time.Duration {
	return time.Duration(t.whole(row, column, low, int64(time.Hour)))
}

var (
	idList = regexp.MustCompile(`^(\[[\d\s,;]+\]|\([\d\s,;]+\)|\d+)$`)
	digits = regexp.MustCompile(`\d+`)
	// NumPy 2 prints its integers so, and tsnkit's generator passes that on.
	numpyInteger = regexp.MustCompile(`np\.int\d+\((\d+)\)`)
)

// ids reads a Python list or tuple of node ids, and returns nil if it is none.
func (t *table) ids(row sheet.Row, column, example string) (ids []int64) {
	cell := t.cell(row, column)
	list := numpyInteger.ReplaceAllString(cell, "$1")
	for _, number := range digits.FindAllString(list, -1) {
		id, err := strconv.ParseInt(number, 10, 32)
		if err != nil {
			ids = nil
			break
		}
		ids = append(ids, id)
	}
	if ids == nil || !idList.MatchString(list) {
		t.draft.Fail(t.Place(row), column, "%s is no list of node ids: write it like %s", text.Quote(cell), example)
		return nil
	}
	return ids
}
