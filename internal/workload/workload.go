// Package workload makes seeded networks for examples, tests and benchmarks.
package workload

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
)

// Periods is a set of flow periods.
type Periods []v1alpha1.Duration

// Harmonic returns periods that divide one another.
func Harmonic() Periods { return Periods{"2ms", "4ms", "8ms", "16ms"} }

// Mixed returns periods that do not.
func Mixed() Periods { return Periods{"2ms", "5ms", "8ms", "10ms"} }

// NamedPeriods returns the set called "harmonic" or "mixed", or nil.
func NamedPeriods(name string) Periods {
	switch name {
	case "harmonic":
		return Harmonic()
	case "mixed":
		return Mixed()
	}
	return nil
}

// Workload is the traffic of Li et al. on a topology with two or more end systems.
// Every end system has two cores, each with one application at 40% load.
type Workload struct {
	Topology   Topology
	Forwarding string
	// Speed defaults to 100Mbps.
	Speed   v1alpha1.Speed
	Flows   int
	Periods Periods
	Seed    uint64
	// Unicast gives every flow one listener.
	Unicast bool
}

// Input returns the network and its flows. Each flow goes from a random
// application to one to three others, all on different end systems.
func (w Workload) Input() *convert.Input {
	spec := v1alpha1.TTNetworkSpec{Forwarding: w.Forwarding, Defaults: v1alpha1.Defaults{Speed: cmp.Or(w.Speed, "100Mbps")}}
	for _, s := range w.Topology.Switches {
		spec.Switches = append(spec.Switches, v1alpha1.Switch{Node: v1alpha1.Node{Name: v1alpha1.Name(s.Name)}})
		for _, name := range s.EndSystems {
			spec.EndSystems = append(spec.EndSystems, v1alpha1.EndSystem{Node: v1alpha1.Node{Name: v1alpha1.Name(name)}, Cores: new(int32(2))})
			spec.Links = append(spec.Links, link(name, s.Name))
			spec.Applications = append(spec.Applications, application("app", name, 0, "4ms"), application("app", name, 1, "4ms"))
		}
		for _, name := range s.Trunks {
			spec.Links = append(spec.Links, link(s.Name, name))
		}
	}

	in := &convert.Input{Network: convert.Network{Name: w.Topology.Name, Spec: spec}}
	random, digits := rand.New(rand.NewPCG(w.Seed, 0)), max(3, len(strconv.Itoa(w.Flows)))
	for i := range w.Flows {
		var ends []v1alpha1.Name
		for _, endSystem := range pickEnds(random, len(spec.EndSystems)) {
			ends = append(ends, spec.Applications[2*endSystem+random.IntN(2)].Name)
		}
		if w.Unicast {
			ends = ends[:2]
		}
		in.Flows = append(in.Flows, convert.Flow{Name: fmt.Sprintf("flow-%0*d", digits, i+1), Spec: v1alpha1.TTFlowSpec{
			Network: w.Topology.Name, Source: ends[0], Destinations: ends[1:],
			FrameBytes: 100 * (1 + random.Int32N(15)), Period: w.Periods[random.IntN(len(w.Periods))],
		}})
	}
	return in
}

// pickEnds returns two to four different numbers below n.
func pickEnds(random *rand.Rand, n int) (ends []int) {
	if n <= 64 {
		return random.Perm(n)[:min(n, 2+random.IntN(3))]
	}
	// To shuffle them all for each flow would take too long.
	for count := 2 + random.IntN(3); len(ends) < count; {
		if end := random.IntN(n); !slices.Contains(ends, end) {
			ends = append(ends, end)
		}
	}
	return ends
}

// CoreFault returns the input with a further 50% of load on all cores of one
// cluster but one, and the fault of that one. Only Global can answer it.
func (w Workload) CoreFault() (*convert.Input, convert.Fault) {
	in := w.Input()
	spec := &in.Network.Spec
	victim := spec.Applications[rand.New(rand.NewPCG(w.Seed, 1)).IntN(len(spec.Applications))]
	for _, s := range w.Topology.Switches {
		if !slices.Contains(s.EndSystems, string(victim.EndSystem)) {
			continue
		}
		for _, name := range s.EndSystems {
			for core := range int32(2) {
				if name != string(victim.EndSystem) || core != victim.Core {
					spec.Applications = append(spec.Applications, application("load", name, core, "5ms"))
				}
			}
		}
	}
	return in, w.faultUnder(victim, "core")
}

// CoreFaults returns a fault for every core, in a random order.
func (w Workload) CoreFaults() (faults []convert.Fault) {
	w.Flows = 0
	applications := w.Input().Network.Spec.Applications
	for i, at := range rand.New(rand.NewPCG(w.Seed, 2)).Perm(len(applications)) {
		faults = append(faults, w.faultUnder(applications[at], fmt.Sprint("core-", i+1)))
	}
	return faults
}

func (w Workload) faultUnder(a v1alpha1.Application, name string) convert.Fault {
	return convert.Fault{Name: name, Spec: v1alpha1.NodeFaultSpec{Network: w.Topology.Name, Node: a.EndSystem, Core: &a.Core}}
}

func link(a, b string) v1alpha1.Link {
	return v1alpha1.Link{Endpoints: []v1alpha1.Endpoint{v1alpha1.Endpoint(a), v1alpha1.Endpoint(b)}}
}

func application(prefix, endSystem string, core int32, wcet v1alpha1.Duration) v1alpha1.Application {
	return v1alpha1.Application{
		Name:      v1alpha1.Name(fmt.Sprintf("%s-%s-%d", prefix, strings.ToLower(endSystem), core)),
		EndSystem: v1alpha1.Name(endSystem), Core: core, WCET: wcet, Period: "10ms",
	}
}
