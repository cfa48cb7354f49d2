package sheet

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
)

// notation is one way to write numbers. Digits may be grouped in threes by a
// space, an apostrophe, or the mark that is not the decimal one.
type notation struct {
	decimal byte
	pattern *regexp.Regexp
	plain   *strings.Replacer
}

func newNotation(decimal byte, group string) notation {
	const (
		ungrouped = `(\d+([%[1]c]\d*)?|[%[1]c]\d+)([eE][-+]?\d{1,2})?`
		grouped   = `[1-9]\d{0,2}([%[2]s '’_\x{a0}\x{202f}]\d{3})+([%[1]c]\d*)?`
	)
	return notation{
		decimal: decimal,
		pattern: regexp.MustCompile(fmt.Sprintf(`^[-+]?(`+ungrouped+`|`+grouped+`)$`, decimal, group)),
		plain:   strings.NewReplacer(string(decimal), ".", group, "", " ", "", "'", "", "’", "", "_", "", "\u00a0", "", "\u202f", ""),
	}
}

var point, comma = newNotation('.', ","), newNotation(',', ".")

// read returns nil if s is no number in this notation.
func (n notation) read(s string) *big.Rat {
	const maxLength = 40
	if len(s) > maxLength || !n.pattern.MatchString(s) {
		return nil
	}
	value, _ := new(big.Rat).SetString(n.plain.Replace(s))
	return value
}

// SplitUnit splits a cell such as "1,5 ms" into its number and its unit.
func SplitUnit(cell string) (number, unit string) {
	end := strings.LastIndexAny(cell, "0123456789") + 1
	return cell[:end], trim(cell[end:])
}

// LearnDecimal sets Decimal, if it is not set, to the one mark that the numbers
// in these columns show. A cell such as 0,5 or 1,000,000 shows it, and 1,500 does not.
func (t *Table) LearnDecimal(columns ...int) {
	if t.Decimal != 0 {
		return
	}
	var points, commas bool
	for _, row := range t.Rows {
		for _, column := range columns {
			if number, _ := SplitUnit(row.Cell(column)); strings.ContainsAny(number, ".,") {
				p, c := point.pattern.MatchString(number), comma.pattern.MatchString(number)
				points, commas = points || p && !c, commas || c && !p
			}
		}
	}
	if points && !commas {
		t.Decimal = point.decimal
	} else if commas && !points {
		t.Decimal = comma.decimal
	}
}

// Number reads a number exactly. One such as 1,500 is an error unless Decimal is known.
func (t *Table) Number(s string) (*big.Rat, error) {
	return t.number(s, false)
}

// Whole reads a whole number. That settles 1,500, but not 1,000.
func (t *Table) Whole(s string) (int64, error) {
	value, err := t.number(s, true)
	switch {
	case err != nil:
		return 0, err
	case !value.IsInt():
		return 0, fmt.Errorf("%s is not a whole number: round it", text.Quote(s))
	case !value.Num().IsInt64():
		return 0, fmt.Errorf("%s is too large: give a smaller number", text.Quote(s))
	}
	return value.Num().Int64(), nil
}

func (t *Table) number(s string, whole bool) (*big.Rat, error) {
	p := point.read(s)
	if p != nil && !strings.ContainsAny(s, ".,") {
		return p, nil
	}
	switch c := comma.read(s); {
	case s == "":
		return nil, errors.New("is empty: give a number")
	case p == nil && c == nil:
		return nil, fmt.Errorf("%s is no number: write it in digits, such as 1500", text.Quote(s))
	case p == nil && t.Decimal == point.decimal || c == nil && t.Decimal == comma.decimal:
		return nil, fmt.Errorf("%s does not fit the decimal mark %q: use that one", text.Quote(s), t.Decimal)
	case c == nil || t.Decimal == point.decimal:
		return p, nil
	case p == nil || t.Decimal == comma.decimal:
		return c, nil
	case whole && !c.IsInt():
		return p, nil
	case whole && !p.IsInt():
		return c, nil
	}
	large := strings.NewReplacer(".", "", ",", "").Replace(s)
	small := strings.TrimSuffix(strings.TrimRight(strings.Replace(s, ",", ".", 1), "0"), ".")
	if len(small) == len(s) {
		return nil, fmt.Errorf("%s is ambiguous: write %s or %s0", text.Quote(s), large, small)
	}
	return nil, fmt.Errorf("%s is ambiguous: write %s or %s", text.Quote(s), large, small)
}
