package cluster

import (
	"strings"
	"testing"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/manifest"
	"github.com/timetable-tsn/timetable/solver/model"
)

const (
	smallNetwork = "switches: [{name: s}], endSystems: [{name: a}, {name: b}], links: [{endpoints: [a, s]}, {endpoints: [s, b]}], " +
		"applications: [{name: app, endSystem: a, wcet: 1ms, period: 2ms}]"
	smallFlow = "network: net, source: app, destinations: [b], frameBytes: 64, period: 1ms"
)

// Defaults exist twice: in the CRDs, and in Go for ttctl.
func TestTheServersDefaultsAreTheModels(t *testing.T) {
	s := newSite(t, "net")
	s.stop()
	bare := object("TTNetwork", "net", smallNetwork) + "---\n" + object("TTFlow", "flow", smallFlow)
	_, err := s.tryKubectl(bare, "create", "-f", "-")
	s.must(err)
	stored := s.kubectl("get", "timetable", "-o", "yaml")
	for _, filled := range []string{"granularity: 100ns", "maxGateEntries: 1024", "managed: true", "class: TT", "removalGrace: 30s", "observedGeneration: -1"} {
		if !strings.Contains(stored, filled) {
			t.Errorf("the server did not fill in %q", filled)
		}
	}

	type meaning struct {
		Model *model.Model
		Grace string
	}
	read := func(manifests string) meaning {
		set, err := manifest.Load(manifest.Source{Paths: []string{"-"}, Stdin: strings.NewReader(manifests)}, "")
		s.must(err)
		m, problems := set.Input.Plannable()
		s.must(set.Explain(problems))
		return meaning{m, convert.RemovalGrace(set.Input.Network).String()}
	}
	equal(s, "the model", read(stored), read(bare))
}

func TestTheServerRefusesWhatItCanSee(t *testing.T) {
	s := newSite(t, "net")
	edit := func(spec, old, with string) string { return strings.Replace(spec, old, with, 1) }
	for says, manifest := range map[string]string{
		"must be longer than zero":                    object("TTFlow", "f", edit(smallFlow, "1ms", "0s")),
		"spec.period: Invalid value: \"-1ms\"":        object("TTFlow", "f", edit(smallFlow, "1ms", "-1ms")),
		"spec.destinations: Required":                 object("TTFlow", "f", edit(smallFlow, "destinations: [b], ", "")),
		"spec.destinations[1]: Duplicate":             object("TTFlow", "f", edit(smallFlow, "[b]", "[b, b]")),
		"spec.stream.vlan":                            object("TTFlow", "f", smallFlow+", stream: {vlan: 4095}"),
		"spec.defaults.speed: Invalid value: \"100\"": object("TTNetwork", "net", "defaults: {speed: '100'}"),
		"spec.switches[1]: Duplicate":                 object("TTNetwork", "net", "switches: [{name: s}, {name: s}]"),
		"spec.scheduledPriorities[0]":                 object("TTNetwork", "net", "scheduledPriorities: [8]"),
		"elasticity needs a maxPeriod":                object("TTNetwork", "net", edit(smallNetwork, "wcet", "elasticity: 1, wcet")),
		"keep it to 63 characters":                    object("TTNetwork", strings.Repeat("n", 64), ""),
		"give core or peer, not both":                 object("NodeFault", "x", "network: net, node: a, core: 0, peer: s"),
		"the node at the other end":                   object("NodeFault", "x", "network: net, node: a, peer: a"),
	} {
		if out, err := s.tryKubectl(manifest, "create", "--dry-run=server", "-f", "-"); err == nil || !strings.Contains(out, says) {
			t.Errorf("want a refusal with %q, got: %s", says, out)
		}
	}

	// YAML gives a whole elasticity as an integer, and the rule must take that too.
	for _, fields := range []string{"maxPeriod: 4ms, elasticity: 0.5, ", "maxPeriod: 4ms, elasticity: 2, ", "elasticity: 0, "} {
		_, err := s.tryKubectl(object("TTNetwork", "net", edit(smallNetwork, "wcet", fields+"wcet")), "create", "--dry-run=server", "-f", "-")
		s.must(err)
	}
	s.kubectl("create", "--dry-run=server", "-R", "-f", "../../examples/ring", "-f", "../../examples/dual-homed", "-f", ladder)
	s.shows("explain ttn.spec.timing.guardBand", "all gates are closed before a window")
}
