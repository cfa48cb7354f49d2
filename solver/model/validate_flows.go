package model

import (
	"slices"

	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/unique"
)

func (v *validator) checkFlows(flows []Flow) {
	type stream struct {
		vlan int
		mac  string
	}
	owners := map[stream]string{}
	repeated := unique.Repeats(len(flows), func(i int) string { return flows[i].Name })
	for i := range flows {
		f := &flows[i]
		v.enter(KindFlow, f.Name)
		if repeated[i] || f.Name == "" {
			v.problems = append(v.problems, Problem{KindFlow, f.Name, "metadata.name", "each flow needs a name of its own"})
		}
		v.checkClass(f)
		v.checkFlow(f)
		v.checkTimes(f)

		if f.DestinationMAC == "" {
			continue
		}
		s := stream{optional.Or(f.VLAN, 0), f.DestinationMAC}
		if owner, taken := owners[s]; taken {
			v.report("stream", "%s already identifies flow %q on this VLAN: give another address, or leave it out", text.Quote(s.mac), owner)
		} else {
			owners[s] = f.Name
		}
	}
}

func (v *validator) checkClass(f *Flow) {
	if !slices.Contains([]Class{TT, RC, AVB, BE}, f.Class) {
		v.report("class", "%s is unknown: give TT, RC, AVB or BE", text.Quote(string(f.Class)))
		return
	}
	onlyTT := func(field string, given bool) {
		if given && f.Class != TT {
			v.report(field, "a flow of class %s has no windows: remove %s, or use class TT", f.Class, field)
		}
	}
	onlyTT("release", f.Earliest != 0 || f.Latest != nil)
	onlyTT("due", f.Due != nil)
	onlyTT("fallback", f.Fallback != "")
	if f.Fallback != "" && f.Fallback != RC {
		v.report("fallback", "%s is unknown: give RC, or leave it out", text.Quote(string(f.Fallback)))
	}
}

func (v *validator) checkFlow(f *Flow) {
	v.refers("source", f.Source, roleApplication, roleEndSystem)
	if len(f.Destinations) == 0 {
		v.report("destinations", "is required: name at least one application or end system")
	}
	v.refersAll("destinations", f.Destinations, roleApplication, roleEndSystem)
	v.between("frameBytes", f.FrameBytes, 1, 65535)
	v.between("framesPerPeriod", f.FramesPerPeriod, 1, 10_000)
	v.between("redundancy", f.Redundancy, 1, 8)
	v.between("criticality", optional.Or(f.Criticality, 0), -maxCriticality, maxCriticality)
	v.between("stream.vlan", optional.Or(f.VLAN, 1), 1, 4094)
	if f.DestinationMAC != "" && !validMAC(f.DestinationMAC) {
		v.report("stream.destinationMAC", "%s is no MAC address: write it like 03:00:00:00:00:01", text.Quote(f.DestinationMAC))
	}
}

func (v *validator) checkTimes(f *Flow) {
	if f.Deadline != nil {
		v.positive("deadline", *f.Deadline)
	}
	if f.Due != nil {
		v.positive("due", *f.Due)
	}
	earliestOK, latestOK := v.delay("release.earliest", &f.Earliest), v.delay("release.latest", f.Latest)
	if earliestOK && latestOK && f.Latest != nil && *f.Latest < f.Earliest {
		v.report("release.latest", "%s must be at least release.earliest, %s", text.Duration(*f.Latest), text.Duration(f.Earliest))
	}
	if !v.positive("period", f.Period) {
		return
	}
	if earliestOK && f.Earliest >= f.Period {
		v.report("release.earliest", "%s must be less than the period, %s", text.Duration(f.Earliest), text.Duration(f.Period))
	}
	if step := v.network.Timing.Granularity; step > 0 && f.Period%step != 0 {
		v.report("period", "%s is not a multiple of the network's granularity, %s: the next is %s",
			text.Duration(f.Period), text.Duration(step), text.Duration(f.Period-f.Period%step+step))
	}
}

func (v *validator) checkFault(f Fault) {
	v.enter(KindFault, f.Name)
	if !v.refers("node", f.Node, roleSwitch, roleEndSystem) {
		return
	}
	switch {
	case f.Core != nil && f.Peer != "":
		v.report("peer", "give core or peer, not both; use one NodeFault for each")
	case f.Core != nil:
		v.hasCore("core", f.Node, *f.Core)
	case f.Peer != "" && v.refers("peer", f.Peer, roleSwitch, roleEndSystem):
		if _, joined := v.links[linkKey(f.Node, f.Peer)]; !joined {
			v.report("peer", "no link joins %q and %q: name a neighbour", f.Node, f.Peer)
		}
	}
}
