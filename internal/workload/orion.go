// Package workload makes seeded networks for examples, tests and benchmarks.
package workload

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
)

// Periods is a set of flow periods, in milliseconds.
type Periods [4]int

// Harmonic returns periods that divide one another.
func Harmonic() Periods { return Periods{2, 4, 8, 16} }

// Mixed returns periods that do not.
func Mixed() Periods { return Periods{2, 5, 8, 10} }

// orionSwitch lists a switch's end systems, and the switches after it that it links to.
type orionSwitch struct{ name, endSystems, trunks string }

// orionSwitches is the network of the Orion Crew Exploration Vehicle as it is
// commonly published (Berisa et al., RTNS 2022).
func orionSwitches() []orionSwitch {
	return []orionSwitch{
		{"NS11", "DU11 DU12 DU13", "NS21 NS22"},
		{"NS12", "SBAND1 SBAND2", "NS21 NS22"},
		{"NS13", "MIMU1 MIMU2 MIMU3 StarTr1 StarTr2", "NS21 NS22"},
		{"NS14", "DU21 DU22", "NS21 NS22"},
		{"NS21", "CMRIU1", "NS7 NS31"},
		{"NS22", "CMRIU2 BFCU", "NS7 NS32"},
		{"NS7", "", "NS31 NS32"},
		{"NS31", "FCM1 LCM1 RCM1", "NS41 NS6 NS8"},
		{"NS32", "FCM2 LCM2 RCM2", "NS42 NS6 NS8"},
		{"NS41", "CM1CA CM1CB", "NS51"},
		{"NS42", "CM2CA CM2CB", "NS52"},
		{"NS8", "", "NS51 NS52"},
		{"NS51", "SM1CA SM1CB", ""},
		{"NS52", "SM2CA SM2CB", ""},
		{"NS6", "SMRIU1 SMRIU2", ""},
	}
}

// Orion describes a workload on the Orion topology, at 100 Mb/s. Every end
// system has two cores, each with one application at 40% load.
type Orion struct {
	Forwarding string
	Flows      int
	Periods    Periods
	Seed       uint64
}

// Input returns the network and its flows. Each flow goes from a random
// application to one to three others, all on different end systems.
func (o Orion) Input() *convert.Input {
	spec := v1alpha1.TTNetworkSpec{Forwarding: o.Forwarding, Defaults: v1alpha1.Defaults{Speed: "100Mbps"}}
	for _, s := range orionSwitches() {
		spec.Switches = append(spec.Switches, v1alpha1.Switch{Node: v1alpha1.Node{Name: v1alpha1.Name(s.name)}})
		for name := range strings.FieldsSeq(s.endSystems) {
			spec.EndSystems = append(spec.EndSystems, v1alpha1.EndSystem{Node: v1alpha1.Node{Name: v1alpha1.Name(name)}, Cores: new(int32(2))})
			spec.Links = append(spec.Links, link(name, s.name))
			spec.Applications = append(spec.Applications, application("app", name, 0, "4ms"), application("app", name, 1, "4ms"))
		}
		for name := range strings.FieldsSeq(s.trunks) {
			spec.Links = append(spec.Links, link(s.name, name))
		}
	}

	in := &convert.Input{Network: convert.Network{Name: "orion", Spec: spec}}
	random := rand.New(rand.NewPCG(o.Seed, 0))
	for i := range o.Flows {
		var ends []v1alpha1.Name
		for _, endSystem := range random.Perm(len(spec.EndSystems))[:2+random.IntN(3)] {
			ends = append(ends, spec.Applications[2*endSystem+random.IntN(2)].Name)
		}
		in.Flows = append(in.Flows, convert.Flow{Name: fmt.Sprintf("flow-%03d", i+1), Spec: v1alpha1.TTFlowSpec{
			Network: "orion", Source: ends[0], Destinations: ends[1:],
			FrameBytes: 100 * (1 + random.Int32N(15)),
			Period:     v1alpha1.Duration(fmt.Sprintf("%dms", o.Periods[random.IntN(len(o.Periods))])),
		}})
	}
	return in
}

// CoreFault returns the input with a further 50% of load on all cores of one
// cluster but one, and the fault of that one. Only Global can answer it.
func (o Orion) CoreFault() (*convert.Input, convert.Fault) {
	in := o.Input()
	spec := &in.Network.Spec
	victim := spec.Applications[rand.New(rand.NewPCG(o.Seed, 1)).IntN(len(spec.Applications))]
	for _, s := range orionSwitches() {
		cluster := strings.Fields(s.endSystems)
		if !slices.Contains(cluster, string(victim.EndSystem)) {
			continue
		}
		for _, name := range cluster {
			for core := range int32(2) {
				if name != string(victim.EndSystem) || core != victim.Core {
					spec.Applications = append(spec.Applications, application("load", name, core, "5ms"))
				}
			}
		}
	}
	return in, convert.Fault{Name: "core", Spec: v1alpha1.NodeFaultSpec{Network: "orion", Node: victim.EndSystem, Core: &victim.Core}}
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
