package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/unique"
)

// Limits on the input. They also keep every sum and product within an int64.
const (
	maxDuration     = time.Hour
	minSpeed        = 1e3
	maxSpeed        = 1e13
	maxSwitches     = 10_000
	maxEndSystems   = 100_000
	maxLinks        = 200_000
	maxApplications = 100_000
	maxNames        = 4096
	maxCores        = 1024
	maxGateEntries  = 1 << 20
	maxCriticality  = 1_000_000_000

	// A suggestion costs a pass over all names.
	maxSuggestions = 20
)

// Validate returns everything that is wrong with the model. Where two flows
// clash, the later one gets the problem.
func (m *Model) Validate() Problems {
	n := &m.Network
	v := &validator{
		network: n,
		roles:   make(map[string]role, len(n.Switches)+len(n.EndSystems)+len(n.Applications)),
		cores:   make(map[string]int, len(n.EndSystems)),
		links:   make(map[[2]string]int, len(n.Links)),
	}
	v.checkNetwork()
	v.checkFlows(m.Flows)
	for _, f := range m.Faults {
		v.checkFault(f)
	}
	return v.problems
}

// role is what a name stands for.
type role string

const (
	roleSwitch      role = "a switch"
	roleEndSystem   role = "an end system"
	roleApplication role = "an application"
)

type validator struct {
	network *Network
	roles   map[string]role
	cores   map[string]int
	links   map[[2]string]int

	// The object being checked, and the list item within it, if any.
	kind Kind
	name string
	list string
	item int

	problems    Problems
	suggestions int
}

func (v *validator) enter(kind Kind, name string) {
	v.kind, v.name, v.list = kind, name, ""
}

func (v *validator) enterItem(list string, item int) {
	v.list, v.item = list, item
}

func (v *validator) report(field, format string, args ...any) {
	if v.list != "" {
		field = fmt.Sprintf("%s[%d].%s", v.list, v.item, field)
	}
	v.problems = append(v.problems, Problem{v.kind, v.name, "spec." + field, fmt.Sprintf(format, args...)})
}

func (v *validator) between(field string, value, low, high int) bool {
	ok := low <= value && value <= high
	if !ok {
		v.report(field, "%d is out of range: give %d to %d", value, low, high)
	}
	return ok
}

func (v *validator) atMost(field string, count, limit int) bool {
	if count > limit {
		v.report(field, "has %d items, and the limit is %d", count, limit)
	}
	return count <= limit
}

func (v *validator) positive(field string, d time.Duration) bool {
	if d <= 0 {
		v.report(field, "%s must be longer than zero", text.Duration(d))
		return false
	}
	return v.delay(field, &d)
}

// delay checks a duration that may be zero or left out.
func (v *validator) delay(field string, d *time.Duration) bool {
	switch {
	case d == nil:
		return true
	case *d < 0:
		v.report(field, "%s must not be negative", text.Duration(*d))
	case *d > maxDuration:
		v.report(field, "%s is past the limit of 1h", text.Duration(*d))
	default:
		return true
	}
	return false
}

// refers checks that name stands for one of the wanted roles.
func (v *validator) refers(field, name string, wanted ...role) bool {
	has, known := v.roles[name]
	if known && slices.Contains(wanted, has) {
		return true
	}
	words := make([]string, len(wanted))
	for i, r := range wanted {
		words[i] = string(r)
	}
	want := strings.Join(words, " or ")
	switch {
	case name == "":
		v.report(field, "is required: name %s", want)
	case known:
		v.report(field, "%s is %s: name %s", text.Quote(name), has, want)
	default:
		v.report(field, "%s is not %s of network %q: %s", text.Quote(name), want, v.network.Name, v.suggest(name))
	}
	return false
}

func (v *validator) suggest(name string) string {
	if v.suggestions++; v.suggestions <= maxSuggestions {
		if near := text.Closest(name, maps.Keys(v.roles)); near != "" {
			return fmt.Sprintf("did you mean %q?", near)
		}
	}
	return "correct the name, or declare it there"
}

// refersAll checks a list of names, none of which may be repeated.
func (v *validator) refersAll(field string, names []string, wanted ...role) {
	if !v.atMost(field, len(names), maxNames) {
		return
	}
	repeated := unique.Repeats(len(names), func(i int) string { return names[i] })
	for i, name := range names {
		switch {
		case repeated[i]:
			v.report(fmt.Sprintf("%s[%d]", field, i), "%s is listed twice: remove one", text.Quote(name))
		case !slices.Contains(wanted, v.roles[name]):
			v.refers(fmt.Sprintf("%s[%d]", field, i), name, wanted...)
		}
	}
}

func linkKey(a, b string) [2]string {
	return [2]string{min(a, b), max(a, b)}
}
