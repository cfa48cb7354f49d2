package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/manifest"
	"github.com/timetable-tsn/timetable/internal/planjson"
	"github.com/timetable-tsn/timetable/internal/workload"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

var fileSizes = []int{10_000, 100_000}

// meshOf is `ttctl generate mesh`, with a switch for each 100 flows.
func meshOf(flows int) *convert.Input {
	mesh := workload.Shapes()[slices.IndexFunc(workload.Shapes(), func(s workload.Shape) bool { return s.Name == "mesh" })]
	w := workload.Workload{Topology: mesh.Of(flows/100, 3), Flows: flows, Seed: 1, Periods: workload.Harmonic(), Forwarding: "Qbv", Speed: "1Gbps"}
	return w.Input()
}

// listItem has its fields in kubectl's order.
type listItem[Spec any] struct {
	APIVersion string     `json:"apiVersion"`
	Kind       model.Kind `json:"kind"`
	Metadata   struct {
		Name string `json:"name"`
	} `json:"metadata"`
	Spec Spec `json:"spec"`
}

func itemJSON[Spec any](kind model.Kind, object convert.Named[Spec]) []byte {
	item := listItem[Spec]{APIVersion: v1alpha1.GroupVersion.String(), Kind: kind, Spec: object.Spec}
	item.Metadata.Name = object.Name
	data, _ := json.MarshalIndent(item, "", "    ")
	return data
}

// inForm writes manifests as `ttctl generate` or `kubectl get` would.
func inForm(in *convert.Input, form string) []byte {
	if form == "yaml" {
		return workload.Manifests(in)
	}
	items := [][]byte{itemJSON(model.KindNetwork, in.Network)}
	for _, f := range in.Flows {
		items = append(items, itemJSON(model.KindFlow, f))
	}
	switch form {
	case "json":
		return bytes.Join(items, []byte("\n"))
	case "json-list":
		return fmt.Appendf(nil, `{"apiVersion": "v1", "items": [%s], "kind": "List"}`, bytes.Join(items, []byte(",\n")))
	}
	for i, item := range items {
		items[i], _ = yaml.JSONToYAML(fmt.Appendf(nil, "[%s]", item))
	}
	return fmt.Appendf(nil, "apiVersion: v1\nitems:\n%skind: List\n", bytes.Join(items, nil))
}

func saved(b *testing.B, data []byte) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "input")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	return path
}

// BenchmarkReadManifests goes from a file to a validated model.
func BenchmarkReadManifests(b *testing.B) {
	for _, flows := range fileSizes {
		for _, form := range []string{"yaml", "yaml-list", "json", "json-list"} {
			b.Run(fmt.Sprintf("%s/%d", form, flows), func(b *testing.B) {
				source := manifest.Source{Paths: []string{saved(b, inForm(meshOf(flows), form))}}
				for b.Loop() {
					set, err := manifest.Load(source, "")
					if err != nil {
						b.Fatal(err)
					}
					m, problems := set.Input.Plannable()
					if err := set.Explain(problems); err != nil || len(m.Flows) != flows {
						b.Fatalf("read %d flows: %v", len(m.Flows), err)
					}
				}
			})
		}
	}
}

// madeUpPlan has 20 hops and 40 gate entries for each flow. It is no valid
// schedule, so that the benchmarks do not wait for the planner.
func madeUpPlan(flows int) *plan.Plan {
	p := &plan.Plan{APIVersion: plan.APIVersion, Kind: plan.Kind, Network: "mesh", Revision: 1}
	nodes := make([]string, flows/25)
	for i := range nodes {
		nodes[i] = fmt.Sprintf("sw%d", i)
	}
	for i := range flows {
		hops := make([]plan.Hop, 20)
		for k := range hops {
			hops[k] = plan.Hop{From: nodes[(i+k)%len(nodes)], To: nodes[(i+k+1)%len(nodes)], OffsetNs: int64(100*i + 9000*k), LengthNs: 6000}
		}
		p.Flows = append(p.Flows, plan.Flow{
			Name: fmt.Sprintf("flow-%06d", i), State: plan.Scheduled, Priority: new(5), LatencyNs: 180_000, PeriodNs: 16e6, FrameBytes: 730, FramesPerPeriod: 1,
			Streams: []plan.Stream{{VLAN: 100, DestinationMAC: fmt.Sprintf("03:00:00:%02x:%02x:%02x", i>>16, i>>8&255, i&255)}}, Routes: []plan.Route{{Hops: hops}},
		})
	}
	for i, node := range nodes {
		gates := slices.Repeat([]plan.Gate{{Mask: 32, DurationNs: 6000}, {Mask: 159, DurationNs: 26_000}}, 500)
		p.Ports = append(p.Ports, plan.Port{Node: node, Peer: nodes[(i+1)%len(nodes)], CycleNs: 16e6, Gates: gates})
	}
	return p
}

func BenchmarkPlanFile(b *testing.B) {
	for _, flows := range fileSizes {
		b.Run(fmt.Sprintf("write/%d", flows), func(b *testing.B) {
			p := madeUpPlan(flows)
			b.ReportAllocs()
			for b.Loop() {
				if err := planjson.Write(io.Discard, p); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(fmt.Sprintf("read/%d", flows), func(b *testing.B) {
			var text bytes.Buffer
			if err := planjson.Write(&text, madeUpPlan(flows)); err != nil {
				b.Fatal(err)
			}
			path := saved(b, text.Bytes())
			for b.Loop() {
				if p, err := manifest.ReadPlan(path, nil, "mesh"); err != nil || len(p.Flows) != flows {
					b.Fatal("the plan was not read whole: ", err)
				}
			}
		})
	}
}
