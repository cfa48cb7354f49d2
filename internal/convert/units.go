package convert

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
)

// maxValueLength is the CRDs' limit on a duration or a speed.
const maxValueLength = 32

var (
	durationPattern = regexp.MustCompile(`^-?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+$`)
	fractionPattern = regexp.MustCompile(`(\.[0-9]+)([^0-9.]+)`)
	speedPattern    = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+)?)([kKMGT]?)bps$`)
)

// parser collects the problems of one object after another.
type parser struct {
	kind model.Kind
	name string
	// item is the path of the list item being read, with its final dot.
	item     string
	problems model.Problems
}

func (p *parser) report(field, format string, args ...any) {
	p.problems = append(p.problems, model.Problem{Kind: p.kind, Name: p.name, Field: "spec." + p.item + field, Message: fmt.Sprintf(format, args...)})
}

// duration returns nil if the value is left out or refused.
func (p *parser) duration(field string, value v1alpha1.Duration) *time.Duration {
	s := string(value)
	if s == "" {
		return nil
	}
	d, err := time.ParseDuration(s)
	switch {
	case len(s) > maxValueLength || err != nil && durationPattern.MatchString(s):
		p.report(field, "%s is too long: the limit is 1h", text.Quote(s))
	case err != nil || s[0] == '+':
		p.report(field, "%s is no duration: give a number and a unit with no space between, such as 250us or 1.5ms", text.Quote(s))
	case strings.Contains(s, ".") && !wholeNanoseconds(s):
		p.report(field, "%s is not a whole number of nanoseconds: round it", text.Quote(s))
	default:
		return &d
	}
	return nil
}

// wholeNanoseconds catches what time.ParseDuration would round down in silence.
func wholeNanoseconds(s string) bool {
	for _, part := range fractionPattern.FindAllStringSubmatch(s, -1) {
		fraction, _ := new(big.Rat).SetString("0" + part[1])
		unit, _ := time.ParseDuration("1" + part[2])
		if !fraction.Mul(fraction, big.NewRat(int64(unit), 1)).IsInt() {
			return false
		}
	}
	return true
}

func (p *parser) durationOr(field string, value v1alpha1.Duration, fallback time.Duration) time.Duration {
	if d := p.duration(field, value); d != nil {
		return *d
	}
	return fallback
}

func (p *parser) required(field string, value v1alpha1.Duration) time.Duration {
	if value == "" {
		p.report(field, "is required: give a duration such as 1ms")
	}
	return p.durationOr(field, value, 0)
}

// speed returns nil if the value is left out or refused.
func (p *parser) speed(field string, value v1alpha1.Speed) *model.Speed {
	if value == "" {
		return nil
	}
	parts := speedPattern.FindStringSubmatch(string(value))
	if parts == nil || len(value) > maxValueLength {
		p.report(field, "%s is no speed: give a number and one of bps, kbps, Mbps, Gbps or Tbps, such as 100Mbps", text.Quote(string(value)))
		return nil
	}
	exponent := 3 * strings.Index(" KMGT", strings.ToUpper(parts[2]))
	rate, _ := new(big.Rat).SetString(fmt.Sprintf("%se%d", parts[1], exponent))
	if !rate.IsInt() || !rate.Num().IsInt64() {
		p.report(field, "%s is out of range: give a whole number of bits a second, from 1kbps to 10Tbps", text.Quote(string(value)))
		return nil
	}
	return new(model.Speed(rate.Num().Int64()))
}
