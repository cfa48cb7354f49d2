package workload

import (
	"fmt"
	"strconv"
	"strings"

	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
)

// Manifests writes a workload as YAML, with a line for each item of a list. It
// knows only the fields that a workload sets, and the input must be valid.
func Manifests(in *convert.Input) (out []byte) {
	spec, network := &in.Network.Spec, scalar(in.Network.Name)
	out = appendHead(out, "TTNetwork", network)
	out = fmt.Appendf(out, "spec:\n  forwarding: %s\n  defaults: {speed: %s}\n  switches:\n", spec.Forwarding, spec.Defaults.Speed)
	for _, s := range spec.Switches {
		out = fmt.Appendf(out, "    - {name: %s}\n", s.Name)
	}
	out = append(out, "  endSystems:\n"...)
	for _, e := range spec.EndSystems {
		out = fmt.Appendf(out, "    - {name: %s, cores: %d}\n", e.Name, *e.Cores)
	}
	out = append(out, "  links:\n"...)
	for _, l := range spec.Links {
		out = fmt.Appendf(out, "    - endpoints: [%s, %s]\n", l.Endpoints[0], l.Endpoints[1])
	}
	out = append(out, "  applications:\n"...)
	for _, a := range spec.Applications {
		out = fmt.Appendf(out, "    - {name: %s, endSystem: %s, core: %d, wcet: %s, period: %s}\n", a.Name, a.EndSystem, a.Core, a.WCET, a.Period)
	}

	for _, f := range in.Flows {
		var destinations []string
		for _, d := range f.Spec.Destinations {
			destinations = append(destinations, string(d))
		}
		out = fmt.Appendf(appendHead(out, "TTFlow", f.Name), "spec: {network: %s, source: %s, destinations: [%s], frameBytes: %d, period: %s}\n",
			network, f.Spec.Source, strings.Join(destinations, ", "), f.Spec.FrameBytes, f.Spec.Period)
	}
	return out
}

// FaultManifest writes the fault of a core as YAML.
func FaultManifest(f convert.Fault) []byte {
	return fmt.Appendf(appendHead(nil, "NodeFault", f.Name), "spec: {network: %s, node: %s, core: %d}\n", scalar(f.Spec.Network), f.Spec.Node, *f.Spec.Core)
}

func appendHead(out []byte, kind, name string) []byte {
	return fmt.Appendf(out, "---\napiVersion: %s\nkind: %s\nmetadata: {name: %s}\n", v1alpha1.GroupVersion, kind, name)
}

// scalar quotes a name such as "no" or "1e3", which YAML would not read as text.
func scalar(name string) string {
	if read, err := yaml.YAMLToJSON([]byte(name)); err != nil || string(read) != strconv.Quote(name) {
		return strconv.Quote(name)
	}
	return name
}
