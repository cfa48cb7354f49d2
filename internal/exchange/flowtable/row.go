package flowtable

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/sheet"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
)

var errNoValue = errors.New("has no value: fill it in, or remove the row if it is no flow")

// row reads one flow. Its bad cells become failures of the draft.
type row struct {
	*table
	sheet.Row
}

// blank tells the ways to say that a cell has no value.
func blank(cell string) bool {
	return slices.Contains([]string{"", "-", "–", "—", "n/a"}, strings.ToLower(cell))
}

func (r row) cell(f field) string {
	if columns := r.columns[f]; len(columns) > 0 && !blank(r.Cell(columns[0].index)) {
		return r.Cell(columns[0].index)
	}
	return ""
}

func (r row) title(f field) string {
	if columns := r.columns[f]; len(columns) > 0 {
		return r.Title(columns[0].index)
	}
	return string(f)
}

func (r row) fail(f field, err error) {
	r.draft.Fail(r.Place(r.Row), r.title(f), "%v", err)
}

func (r row) spec() v1alpha1.TTFlowSpec {
	spec := v1alpha1.TTFlowSpec{
		Class:           r.class(class),
		Source:          v1alpha1.Name(r.cell(source)),
		Destinations:    r.listeners(),
		FramesPerPeriod: r.whole(framesPerPeriod),
		Period:          r.duration(period),
		Deadline:        r.duration(deadline),
		Release:         v1alpha1.Release{Earliest: r.duration(earliest), Latest: r.duration(latest)},
		Due:             r.duration(due),
		Redundancy:      r.whole(redundancy),
		Fallback:        r.class(fallback),
		Criticality:     r.whole(criticality),
		Stream:          v1alpha1.Stream{VLAN: r.whole(vlan), DestinationMAC: strings.ReplaceAll(r.cell(destinationMAC), "-", ":")},
	}
	if bytes := r.whole(frameBytes); bytes != nil {
		spec.FrameBytes = *bytes
	}
	for _, f := range []field{source, frameBytes, period} {
		if r.cell(f) == "" {
			r.fail(f, errNoValue)
		}
	}
	return spec
}

// class leaves an unknown class as it was written, for validation to name.
func (r row) class(f field) string {
	if upper := strings.ToUpper(r.cell(f)); slices.Contains([]model.Class{model.TT, model.RC, model.AVB, model.BE}, model.Class(upper)) {
		return upper
	}
	return r.cell(f)
}

// listeners splits at anything that people put between names, none of which a name can hold.
func (r row) listeners() (names []v1alpha1.Name) {
	for _, c := range r.columns[destinations] {
		if blank(r.Cell(c.index)) {
			continue
		}
		for name := range strings.FieldsFuncSeq(r.Cell(c.index), func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|+&[]'"`, r) }) {
			names = append(names, v1alpha1.Name(name))
		}
	}
	return names
}

func (r row) whole(f field) *int32 {
	if r.cell(f) == "" {
		return nil
	}
	value, err := r.amount(r.columns[f][0], r.cell(f))
	if err != nil {
		r.fail(f, err)
	}
	return new(r.draft.Int32(r.Place(r.Row), r.title(f), value))
}

func (r row) duration(f field) v1alpha1.Duration {
	if r.cell(f) == "" {
		return ""
	}
	value, err := r.amount(r.columns[f][0], r.cell(f))
	if err != nil {
		r.fail(f, err)
	}
	return exchange.Duration(time.Duration(value))
}

// amount returns a cell in nanoseconds, bytes or ones. Its own unit beats the title's.
func (r row) amount(c column, cell string) (int64, error) {
	number, unit := sheet.SplitUnit(cell)
	if unit = cmp.Or(unit, c.unit); number == "" || cell[0] == '#' {
		return r.Whole(cell)
	}
	if unit == "" {
		if c.measure == duration && number != "0" {
			return 0, fmt.Errorf("%s has no unit: write it like %s, or title the column like %s", text.Quote(cell), text.Quote(cell+" ms"), text.Quote(r.Title(c.index)+" (ms)"))
		}
		return r.Whole(number)
	}
	scale, err := c.measure.scale(unit)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", text.Quote(cell), err)
	}
	if scale.Cmp(big.NewRat(1, 1)) == 0 {
		return r.Whole(number)
	}
	value, err := r.Number(number)
	switch {
	case err != nil:
		return 0, err
	case !value.Mul(value, scale).IsInt() && c.measure == size:
		return 0, fmt.Errorf("%s is not a whole number of bytes: round it", text.Quote(cell))
	case !value.IsInt():
		return 0, fmt.Errorf("%s is not a whole number of nanoseconds: round it", text.Quote(cell))
	case !value.Num().IsInt64():
		return 0, fmt.Errorf("%s is too large: give a smaller number", text.Quote(cell))
	}
	return value.Num().Int64(), nil
}
