package admit

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
)

func network(endSystems ...v1alpha1.Name) convert.Network {
	n := convert.Network{Name: "net"}
	for _, name := range endSystems {
		n.Spec.EndSystems = append(n.Spec.EndSystems, v1alpha1.EndSystem{Node: v1alpha1.Node{Name: name}})
	}
	return n
}

func flow(name string, to v1alpha1.Name, mac string) convert.Flow {
	return convert.Flow{Name: name, Spec: v1alpha1.TTFlowSpec{
		Source: "a", Destinations: []v1alpha1.Name{to}, FrameBytes: 64, Period: "1ms", Stream: v1alpha1.Stream{DestinationMAC: mac},
	}}
}

func input(n convert.Network, flows ...convert.Flow) *convert.Input {
	return &convert.Input{Network: n, Flows: flows}
}

func TestAdmit(t *testing.T) {
	const mac = "03:00:00:00:00:01"
	ab, ac := network("a", "b"), network("a", "c")
	last := input(ab, flow("old", "b", mac))
	last.Faults = []convert.Fault{{Name: "fault", Spec: v1alpha1.NodeFaultSpec{Node: "b"}}}

	for name, c := range map[string]struct {
		last, wanted *convert.Input
		held         bool
		// want is the second end system, the flows and faults in force, and what is refused.
		want string
	}{
		"a network that was never valid":          {nil, input(network("a", "a")), false, "none refused [net]"},
		"a new bad flow is left out":              {last, input(ab, flow("bad", "x", ""), flow("old", "b", mac)), false, "b [old>b] refused [bad]"},
		"a bad edit leaves the last version":      {last, input(ab, flow("old", "x", mac)), false, "b [old>b] refused [old]"},
		"flows go on under a bad network edit":    {last, input(network("a", "a"), flow("new", "b", "")), false, "b [new>b] refused [net]"},
		"a network edit waits for its flows":      {last, input(ac, flow("old", "b", mac)), false, "b [old>b] refused [net old]"},
		"both halves together go through":         {last, input(ac, flow("old", "c", mac)), false, "c [old>c] refused []"},
		"what is held stays":                      {last, input(ab), true, "b [old>b fault] refused []"},
		"what is held blocks no network edit":     {last, input(ac), true, "c [] refused []"},
		"a stream stays with the flow it had":     {last, input(ab, flow("new", "b", mac), flow("old", "b", mac)), false, "b [old>b] refused [new]"},
		"also when that flow has been mis-edited": {last, input(ab, flow("new", "b", mac), flow("old", "x", "")), false, "b [old>b] refused [new old]"},
	} {
		result := Admit(c.last, c.wanted, func(Key) bool { return c.held })
		got := "none"
		if in := result.Input; in != nil {
			var kept []string
			for _, f := range in.Flows {
				kept = append(kept, f.Name+">"+string(f.Spec.Destinations[0]))
			}
			for _, f := range in.Faults {
				kept = append(kept, f.Name)
			}
			got = fmt.Sprintf("%s %v", in.Network.Spec.EndSystems[1].Name, kept)
		}
		var refused []string
		for key := range maps.Keys(result.Refused) {
			refused = append(refused, key.Name)
		}
		slices.Sort(refused)
		if got += " refused [" + strings.Join(refused, " ") + "]"; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
