package flowtable

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
)

// scale returns how many nanoseconds or bytes a unit is.
func (m measure) scale(unit string) (*big.Rat, error) {
	spelled := strings.NewReplacer("µ", "u", "μ", "u", ".", "").Replace(strings.ToLower(unit))
	switch m {
	case duration:
		if d := timeUnit(spelled); d != 0 {
			return big.NewRat(int64(d), 1), nil
		}
		return nil, fmt.Errorf("the unit %s is unknown: use ns, us, ms or s", text.Quote(unit))
	case size:
		switch word := strings.TrimSuffix(spelled, "s"); {
		case unit == "B" || word == "byte" || word == "octet":
			return big.NewRat(1, 1), nil
		case word == "bit":
			return big.NewRat(1, 8), nil
		}
		return nil, fmt.Errorf("the unit %s is unknown or ambiguous: use bytes or bits", text.Quote(unit))
	}
	return nil, fmt.Errorf("%s is no unit of this column: remove it", text.Quote(unit))
}

func timeUnit(spelled string) time.Duration {
	for _, second := range []string{"seconds", "second", "secs", "sec", "s"} {
		if prefix, found := strings.CutSuffix(spelled, second); found {
			switch prefix {
			case "n", "nano":
				return time.Nanosecond
			case "u", "micro":
				return time.Microsecond
			case "m", "milli":
				return time.Millisecond
			case "":
				return time.Second
			}
		}
	}
	return 0
}
