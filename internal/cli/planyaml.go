package cli

import (
	"bytes"
	"io"
	"slices"

	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// writePlanYAML writes what yaml.Marshal gives. That needs over a hundred times
// the text's size in memory, so the two long lists go through it piece by piece.
func writePlanYAML(w io.Writer, p *plan.Plan) error {
	short := *p
	short.Flows, short.Ports = p.Flows[:min(1, len(p.Flows))], p.Ports[:min(1, len(p.Ports))]
	out, err := yaml.Marshal(short)
	if err != nil {
		return err
	}
	// Keys are sorted, so these follow the lists. Only a top key starts a line.
	afterFlows, afterPorts := bytes.Index(out, []byte("\nkind: "))+1, bytes.Index(out, []byte("\nrevision: "))+1
	if err := writeItems(w, out[:afterFlows], p.Flows[len(short.Flows):]); err != nil {
		return err
	}
	if err := writeItems(w, out[afterFlows:afterPorts], p.Ports[len(short.Ports):]); err != nil {
		return err
	}
	_, err = w.Write(out[afterPorts:])
	return err
}

func writeItems[T plan.Flow | plan.Port](w io.Writer, before []byte, items []T) error {
	if _, err := w.Write(before); err != nil {
		return err
	}
	for item := range slices.Chunk(items, 1) {
		out, err := yaml.Marshal(item)
		if err != nil {
			return err
		}
		if _, err := w.Write(out); err != nil {
			return err
		}
	}
	return nil
}
