package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/timetable-tsn/timetable/solver/internal/unique"
)

// maxRevision is the largest integer that every JSON reader holds exactly.
const maxRevision = 1 << 53

// Validate checks that p is a whole plan in a known format. Whether its routes
// and times are right is for package verify to say.
func (p *Plan) Validate() error {
	switch {
	case p.Kind != Kind:
		return fmt.Errorf("kind is %q, not %q", p.Kind, Kind)
	case p.APIVersion != APIVersion:
		return fmt.Errorf("apiVersion is %q, and this release reads %q", p.APIVersion, APIVersion)
	case p.Network == "":
		return errors.New("network is missing")
	case p.Revision < 1 || p.Revision >= maxRevision:
		return fmt.Errorf("revision is missing or out of range (%d)", p.Revision)
	}

	twice := unique.Repeats(len(p.Applications), func(i int) string { return p.Applications[i].Name })
	for i := range p.Applications {
		a := &p.Applications[i]
		if err := checkEntry("applications", i, a.Name, twice[i], a.State, [...]State{Running, Compressed, Stopped}); err != nil {
			return err
		}
		if a.State != Stopped && (a.EndSystem == "" || a.Core == nil) {
			return fmt.Errorf("applications[%d]: %q runs, but endSystem or core is missing", i, a.Name)
		}
	}
	twice = unique.Repeats(len(p.Flows), func(i int) string { return p.Flows[i].Name })
	for i := range p.Flows {
		f := &p.Flows[i]
		if err := checkEntry("flows", i, f.Name, twice[i], f.State, [...]State{Scheduled, Routed, Stopped}); err != nil {
			return err
		}
		for k, r := range f.Routes {
			if r.Replica < 0 || k > 0 && f.Replica(k) <= f.Replica(k-1) {
				return fmt.Errorf("flows[%d].routes[%d].replica of %q: %d must be above that of the route before", i, k, f.Name, r.Replica)
			}
		}
	}
	return nil
}

func checkEntry(list string, i int, name string, repeated bool, state State, known [3]State) error {
	switch {
	case name == "" || repeated:
		return fmt.Errorf("%s[%d].name: %q is empty or listed twice", list, i, name)
	case !slices.Contains(known[:], state):
		return fmt.Errorf("%s[%d].state of %q: %q is none of %v", list, i, name, state, known)
	}
	return nil
}
