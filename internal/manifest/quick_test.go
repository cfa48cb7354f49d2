package manifest

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"
	kubeyaml "sigs.k8s.io/yaml"
)

const (
	networkYAML = `# A comment.
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: net, namespace: 'plant'}
spec:
  scheduledPriorities: [5, 6, ]
  endSystems: [{name: a, managed: false},
    {"name":"b", cores: 0}] # µs
  links:
    - endpoints: ["a:eth0", b:eth1]
      speed: 100Mbps

    - {endpoints: [a, b]}
  applications:
  - name: app
    elasticity: 0.5
    criticality: -3
    apartFrom:
      - two words
`
	flowYAML = `apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata:
  annotations:
    applied: |
      {"kind":"TTFlow"}
  name: data
spec: {network: net, source: a, destinations: [b], frameBytes: 100, period: 1.5ms, redundancy: null}
`
	faultYAML = "{apiVersion: timetable.dev/v1alpha1, kind: NodeFault, metadata: {name: oops}, spec: {network: net, node: a, core: 0}}\n"
)

// usualForms are what the quick parsers must manage on their own.
func usualForms() []string {
	var items []string
	for _, document := range []string{flowYAML, networkYAML, faultYAML} {
		item, _ := kubeyaml.YAMLToJSON([]byte(document))
		items = append(items, string(item))
	}
	list := `{"apiVersion": "v1", "items": [` + strings.Join(items, ",\n") + `], "kind": "List"}`
	indented, _ := json.MarshalIndent(json.RawMessage(list), "", "\t")
	listYAML, _ := kubeyaml.JSONToYAML([]byte(list))
	return []string{
		networkYAML + "---\n" + flowYAML + "--- # next\n" + faultYAML + "---\n",
		strings.ReplaceAll("---\n"+networkYAML+"---\n"+faultYAML, "\n", "\r\n"),
		string(listYAML), list, string(indented), strings.Join(items, "\n"),
	}
}

// outline lists all that the decoder and lineOf can see of a node.
func outline(node *yaml.Node) string {
	if node == nil {
		return ""
	}
	var out strings.Builder
	if fmt.Fprintf(&out, "%d: kind %d", node.Line, node.Kind); node.Kind == yaml.ScalarNode {
		fmt.Fprintf(&out, " %s %q style %d", node.ShortTag(), node.Value, node.Style)
	}
	for _, child := range node.Content {
		out.WriteString("\n(" + outline(child) + ")")
	}
	return out.String()
}

// readsAlike reports whether the quick path accepted the text.
func readsAlike(t *testing.T, src string) bool {
	t.Helper()
	got, err := readQuick("file", src, 1)
	if err != nil {
		return false
	}
	want, err := readGeneral("file", []byte(src))
	if err != nil || len(got) != len(want) {
		t.Fatalf("%d objects, want %d and %v, from %q", len(got), len(want), err, src)
	}
	for i := range want {
		if g, w := outline(got[i].node), outline(want[i].node); g != w {
			t.Fatalf("%s\nfrom %q", cmp.Diff(w, g), src)
		}
		// An elasticity of NaN is unequal even to itself.
		if got[i].node, want[i].node = nil, nil; !reflect.DeepEqual(got[i], want[i]) && !strings.Contains(strings.ToLower(src), ".nan") {
			t.Fatalf("%s\nfrom %q", cmp.Diff(want[i], got[i], cmp.AllowUnexported(object{}, fieldError{})), src)
		}
	}
	return true
}

func TestUsualFormsNeedNoLibrary(t *testing.T) {
	for _, src := range usualForms() {
		if !readsAlike(t, src) {
			t.Errorf("the quick path refused:\n%s", src)
		}
		for ; src != "" && src[0] != '{'; src = src[nextDocument(src, 0):] {
			s := scanner{onItem: func(*yaml.Node) bool { return false }}
			s.reset(src[:nextDocument(src, 0)], 1)
			if _, ok := s.yamlDocument(); !ok {
				t.Errorf("the quick parser stopped in line %d of:\n%s", s.line, src)
			}
		}
	}
}

func TestEditedFilesReadAsOnTheGeneralPath(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	bits := []string{
		"", " ", "  ", "\n", "\n  ", "\n\n", "\r", "\r\n", "\t", "#", " # c", "\n# c\n", ":", ": ", ",", "-", "- ", "\n- ", "? ", "{", "}", "[", "]", "{}", "[]",
		`"`, `'`, `''`, `\`, `\n`, "|", "|\n", "|-\n", ">\n", "&x ", "*x", "<<: *x", "!!str ", "~", "null", "true", "No", "0", "010", "0x1f", "1e3", "1_0", "1.0",
		"2001-01-01", "99999999999", "---", "\n---\n", "\n--- ", "\n...\n", "%YAML 1.1\n", "items: [1]\n", `"items": [],`, "List", "é", "\u0085", "\u2028", "\ufeff", "\xff", "\x00",
	}
	random, forms, compared := rand.New(rand.NewPCG(1, 0)), usualForms(), 0
	for range 20_000 {
		src := forms[random.IntN(len(forms))]
		for range 1 + random.IntN(2) {
			at := random.IntN(len(src))
			src = src[:at] + bits[random.IntN(len(bits))] + src[min(len(src), at+random.IntN(2)*random.IntN(8)):]
		}
		if readsAlike(t, src) {
			compared++
		}
	}
	if compared < 2000 {
		t.Errorf("only %d were compared", compared)
	}
}

func FuzzReadQuick(f *testing.F) {
	for _, src := range usualForms() {
		f.Add(src)
	}
	f.Add(strings.Replace(networkYAML, "{name: a,", "&a {name: a,", 1) + "---\n" + strings.Replace(flowYAML, "source: a", "<<: *a", 1))
	f.Add("kind: Basket\nitems:\n- " + faultYAML)
	f.Add("kind: List\nitems: x\nitems:\n- " + faultYAML)
	f.Fuzz(func(t *testing.T, src string) { readsAlike(t, src) })
}
