package tasbench

import (
	"math"
	"strconv"
	"time"

	"github.com/timetable-tsn/timetable/internal/exchange"
)

var rounded = exchange.Topic{Noun: "value", Text: "times are whole nanoseconds, so a fraction is rounded to the safe side"}

// item reads the numbers of one stream, node or link. Bad ones become failures
// of the draft.
type item struct {
	draft       *exchange.Draft
	place, name string
}

func (it item) fail(field, format string, args ...any) {
	it.draft.Fail(it.place, field, format, args...)
}

// within returns low in place of a value that it refuses.
func (it item) within(field string, value *float64, low, high float64) float64 {
	switch {
	case value == nil:
		it.fail(field, "is missing: give a number")
	case *value < low || *value > high:
		it.fail(field, "%s is out of range: give %s to %s", decimal(*value), decimal(low), decimal(high))
	default:
		return *value
	}
	return low
}

func (it item) count(field string, value *float64, high float64) int64 {
	v := it.within(field, value, 1, high)
	if v != math.Trunc(v) {
		it.fail(field, "%s is not a whole number: round it", decimal(v))
	}
	return int64(v)
}

func (it item) nanoseconds(field string, value *float64, low float64, round func(float64) float64) time.Duration {
	v := it.within(field, value, low, float64(time.Hour))
	if v != round(v) {
		it.draft.Notes.Add(rounded, "%s of %s is %s", field, it.name, decimal(v))
	}
	return time.Duration(round(v))
}

func decimal(v float64) string {
	if math.Abs(v) > 1e18 {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
