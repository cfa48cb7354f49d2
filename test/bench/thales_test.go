package bench

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
)

// thalesStream is a stream of the ECRTS 2025 industrial challenge, "Resilient TSN".
type thalesStream struct {
	name                 string
	period, bytes, class int
	path                 []string
}

func thalesSwitch(name v1alpha1.Name) bool { return strings.HasPrefix(string(name), "SW") }

// thalesStreams reads lines such as "NAME.period = 800000", below "TSN_Stream NAME".
func thalesStreams(tb testing.TB, f exchange.File) (streams []*thalesStream) {
	tb.Helper()
	s := &thalesStream{}
	for i, line := range strings.Split(string(f.Data), "\n") {
		words := strings.Fields(line)
		var err error
		switch {
		case len(words) == 2 && words[0] == "TSN_Stream":
			s = &thalesStream{name: words[1]}
			streams = append(streams, s)
		case len(words) < 3:
		case words[0] == s.name+".period":
			s.period, err = strconv.Atoi(words[2])
		case words[0] == s.name+".maxFrameSize":
			s.bytes, err = strconv.Atoi(words[2])
		case words[0] == s.name+".trafficClass":
			s.class, err = strconv.Atoi(strings.TrimPrefix(words[2], "TC"))
		case words[0] == s.name+".path":
			s.path = words[2:]
		}
		if err != nil {
			tb.Fatalf("%s:%d: %v", f.Name, i+1, err)
		}
	}
	return streams
}

// spec has the deadlines that the file's header gives each class.
func (s *thalesStream) spec() v1alpha1.TTFlowSpec {
	period := time.Duration(s.period)
	spec := v1alpha1.TTFlowSpec{
		Network: "thales", Class: "BE", Criticality: new(int32(s.class)), FrameBytes: int32(s.bytes), Period: exchange.Duration(period),
		Source: v1alpha1.Name(s.path[0]), Destinations: []v1alpha1.Name{v1alpha1.Name(s.path[len(s.path)-1])},
	}
	switch {
	case s.class == 7:
		spec.Class, spec.Deadline = "TT", exchange.Duration(period/2)
	case s.class >= 5:
		spec.Class, spec.Deadline = "TT", exchange.Duration(period)
	case s.class >= 2:
		spec.Class, spec.Deadline = "AVB", exchange.Duration(2*period)
	}
	return spec
}

// thales takes the topology from the streams' paths, and leaves the routes to the
// planner. The file gives no timing but 1Gbps, so the rest is a TTNetwork's default.
func thales(tb testing.TB, f exchange.File) *convert.Input {
	tb.Helper()
	in := &convert.Input{Network: convert.Network{Name: "thales"}}
	network := &in.Network.Spec
	network.ScheduledPriorities = []v1alpha1.Priority{5, 6, 7}
	var nodes []string
	linked := map[[2]string]bool{}
	for _, s := range thalesStreams(tb, f) {
		if len(s.path) < 2 {
			tb.Fatalf("%s: %s has no path", f.Name, s.name)
		}
		nodes, in.Flows = append(nodes, s.path...), append(in.Flows, convert.Flow{Name: exchange.FlowName(s.name), Spec: s.spec()})
		for i, to := range s.path[1:] {
			if ends := [2]string{min(s.path[i], to), max(s.path[i], to)}; !linked[ends] {
				linked[ends] = true
				network.Links = append(network.Links, v1alpha1.Link{Endpoints: []v1alpha1.Endpoint{v1alpha1.Endpoint(ends[0]), v1alpha1.Endpoint(ends[1])}})
			}
		}
	}
	slices.Sort(nodes)
	for _, name := range slices.Compact(nodes) {
		if node := (v1alpha1.Node{Name: v1alpha1.Name(name)}); thalesSwitch(node.Name) {
			network.Switches = append(network.Switches, v1alpha1.Switch{Node: node})
		} else {
			network.EndSystems = append(network.EndSystems, v1alpha1.EndSystem{Node: node})
		}
	}
	return in
}

func TestThalesClassesGetTheirDeadlines(t *testing.T) {
	var file []byte
	for _, class := range []string{"1", "2", "4", "5", "7"} {
		file = append(file, strings.ReplaceAll("TSN_Stream S_#\r\nS_#.period = 1000000\r\nS_#.maxFrameSize = 200\r\nS_#.trafficClass = TC#\r\nS_#.path = ES# SW1 ES0\r\n\r\n", "#", class)...)
	}
	in := thales(t, exchange.File{Data: file})
	var got []string
	for _, f := range in.Flows {
		got = append(got, f.Name+" "+f.Spec.Class+" "+string(f.Spec.Deadline))
	}
	if diff := cmp.Diff([]string{"s-1 BE ", "s-2 AVB 2ms", "s-4 AVB 2ms", "s-5 TT 1ms", "s-7 TT 500us"}, got); diff != "" {
		t.Error(diff)
	}
	if links := len(in.Network.Spec.Links); links != 6 || !solve(t, in, nil).Plan.Complete() {
		t.Errorf("it has %d links, or does not plan", links)
	}
}
