package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"sigs.k8s.io/yaml"
)

const valid = `apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: net}
spec:
  endSystems: [{name: a}, {name: b}]
  links:
    - {endpoints: [a, b]}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: data}
spec: {network: net, source: a, destinations: [b], frameBytes: 100, period: 1ms}
`

func TestBadInputNamesFileObjectFieldAndValue(t *testing.T) {
	application := func(fields string) string {
		return "  applications: [{name: app, endSystem: a, wcet: 6ms, period: 10ms" + fields + "}]\n  links:"
	}
	fault := func(spec string) string {
		return "---\n{apiVersion: timetable.dev/v1alpha1, kind: NodeFault, metadata: {name: oops}, spec: {network: net, " + spec + "}}\n---\n"
	}
	for _, c := range []struct{ old, with, says string }{
		{"period: 1ms", "period: 1ms, dedline: 1ms", `:12: TTFlow "data": spec.dedline: unknown field: did you mean "deadline"`},
		{"frameBytes", "FrameBytes", `spec.FrameBytes: unknown field: did you mean "frameBytes"`},
		{"period: 1ms", "period: 1ms, period: 2ms", `spec.period: is given twice`},
		{"---\n", "", `apiVersion: is given twice: put a line with --- between objects`},
		{"[a, b]", "[a, c]", `:7: TTNetwork "net": spec.links\[0\].endpoints\[1\]: "c" is not a switch or an end system`},
		{"[a, b]", "[a]", `spec.links\[0\].endpoints: has 1 items`},
		{"[a, b]", "[a, a]", `both ends are "a"`},
		{"[a, b]}", "[a, b]}\n    - {endpoints: [b, a]}", `:8: .*spec.links\[1\].endpoints: duplicate link`},
		{"[a, b]}", "[a, b], speed: 100}", `spec.links\[0\].speed: "100" must be a speed with its unit`},
		{"[a, b]}", `[a, b], speed: "100"}`, `spec.links\[0\].speed: "100" is no speed`},
		{"[a, b]}", `[a, b], speed: 100MBps}`, `"100MBps" is no speed`},
		{"[a, b]}", `[a, b], speed: 0Mbps}`, `speed: 0bps is out of range`},
		{"{name: b}", "{name: a}", `spec.endSystems\[1\].name: "a" is already the name of an end system`},
		{"{name: b}", "{name: b}, {name: 'x y'}", `"x y" is no valid name`},
		{"{name: b}", "{name: b, cores: 99999999999}", `cores: "99999999999" must be a whole number`},
		{"{name: b}", "{name: b, managed: 'false'}", `managed: "false" must be true or false`},
		{"period: 1ms", "period: 0s", `TTFlow "data": spec.period: 0s must be longer than zero`},
		{"period: 1ms", "period: -1ms", `spec.period: -1ms must be longer than zero`},
		{"period: 1ms", "period: 0", `spec.period: "0" must be a duration with its unit`},
		{"period: 1ms", "period: 1 ms", `spec.period: "1 ms" is no duration`},
		{"period: 1ms", "period: 99999999999h", `spec.period: "99999999999h" is too long`},
		{"period: 1ms", "period: 1000050ns", `not a multiple of the network's granularity, 100ns: the next is 1.0001ms`},
		{"period: 1ms", "period: 1ms, deadline: 10.0005us", `not a whole number of nanoseconds`},
		{", period: 1ms", "", `spec.period: is required`},
		{"period: 1ms", "period: 1ms, release: {earliest: 1ms}", `spec.release.earliest: 1ms must be less than the period`},
		{"period: 1ms", "period: 1ms, stream: {destinationMAC: abc}", `"abc" is no MAC address`},
		{"[b]", "b", `spec.destinations: "b" must be a list`},
		{"[b]", "[b, b]", `spec.destinations\[1\]: "b" is listed twice`},
		{"network: net", "network: nett", `spec.network: "nett" is no TTNetwork in these files`},
		{"name: data", "name: Data", `TTFlow "Data": metadata.name: "Data" is no valid name`},
		{"kind: TTFlow", "kind: TTflow", `:9: kind "TTflow" is unknown: did you mean "TTFlow"`},
		{"v1alpha1\nkind: TTFlow", "v2\nkind: TTFlow", `apiVersion "timetable.dev/v2" is unknown`},
		{"kind: TTFlow\n", "", `kind is missing`},
		{"  links:", "  links: [", `not valid YAML or JSON: line`},
		{"  links:", "\tlinks:", `line 6 is indented with a tab`},
		{"kind: TTFlow", "kind:\u00a0TTFlow", `line 10 has a no-break space`},
		{"---\n", "---\n```yaml\n", `line 9 is a Markdown fence`},
		{"  links:", "  scheduledPriorities: []\n  links:", `spec.scheduledPriorities: is empty`},
		{"  links:", "  timing: {granularity: 0s}\n  links:", `spec.timing.granularity: 0s must be longer`},
		{"  links:", "  defaults: {minProcessingDelay: 3us}\n  links:", `3us must be at most processingDelay, 2us`},
		{"  links:", application(", core: 1"), `spec.applications\[0\].core: "a" has no core 1`},
		{"  links:", application("}, {name: two, endSystem: a, wcet: 4000001ns, period: 10ms"), `core 0 of "a" is overloaded: wcet/period of app, two totals 100.00001%`},
		{"  links:", application(", allowedEndSystems: [b]"), `allowedEndSystems: lacks "a"`},
		{"---\n", fault("node: c"), `NodeFault "oops": spec.node: "c" is not`},
		{"---\n", fault("node: a, core: 0, peer: b"), `give core or peer, not both`},
		{"---\n", fault("node: a, peer: a"), `no link joins`},
		{"---\n", "---\n" + valid[strings.Index(valid, "---\n")+4:] + "---\n", `metadata.name: it is also declared at .*:9`},

		{"period: 1ms", "period: 1ms, class: RC, due: 1ms", `spec.due: a flow of class RC has no windows: remove due`},
		{"period: 1ms", "period: 1ms, class: BE, release: {latest: 1us}", `spec.release: a flow of class BE has no windows`},
		{"period: 1ms", "period: 1ms, class: AVB, fallback: RC", `spec.fallback: a flow of class AVB has no windows`},
		{"period: 1ms", "period: 1ms, fallback: BE", `spec.fallback: "BE" is unknown: give RC`},
		{"period: 1ms", "period: 1ms, redundancy: 9", `spec.redundancy: 9 is out of range`},
		{"  links:", "  method: ilp\n  links:", `spec.method: method "ilp" is unknown: give one of window, auto, jilp`},
		{"  links:", "  timeLimit: 0s\n  links:", `spec.timeLimit: 0s must be longer than zero`},
		{"  links:", application(", maxPeriod: 5ms"), `maxPeriod: 5ms must be at least the period`},
	} {
		t.Run(c.says, func(t *testing.T) {
			out := ttctl(t, "", "plan", "-f", write(t, "plant.yaml", strings.Replace(valid, c.old, c.with, 1))).exits(1).says(`plant\.yaml`, c.says)
			if out.stdout != "" {
				t.Errorf("it printed a plan:\n%s", out.stdout)
			}
		})
	}
	ttctl(t, valid, "plan", "-f", "-", "--method", "sca").exits(1).says(`--method: method "sca" is unknown`)
	ttctl(t, "", "plan", "-f", write(t, "empty.yaml", "")).exits(1).says(`empty\.yaml: no TTNetwork found: the input is empty`)
	ttctl(t, "", "plan", "-f", "nowhere.yaml").exits(1).says(`nowhere\.yaml`)
}

func TestAllProblemsAreReportedAtOnceAndEachOnce(t *testing.T) {
	bad := strings.NewReplacer("[a, b]}", "[a, b], speed: 100, colour: red}", "[b]", "[nobody]", "1ms", "5").Replace(valid)
	out := ttctl(t, bad, "plan", "-f", "-").exits(1).says("speed", "colour", "nobody", "period")
	if lines := strings.Count(out.stderr, "\n"); lines != 4 {
		t.Errorf("want 4 lines, got:\n%s", out.stderr)
	}
}

func TestAliasBombsAreRefused(t *testing.T) {
	var bomb strings.Builder
	bomb.WriteString("kind: TTFlow\napiVersion: timetable.dev/v1alpha1\nstatus:\n  m0: &m0 {a: 1}\n")
	for i := 1; i < 40; i++ {
		fmt.Fprintf(&bomb, "  m%d: &m%d {<<: [*m%d, *m%[3]d, *m%[3]d]}\n", i, i, i-1)
	}
	ttctl(t, bomb.String()+"spec: *m39\n", "plan", "-f", "-").exits(1).says("aliases expand")
	ttctl(t, "&loop {kind: List, items: [*loop, *loop]}", "plan", "-f", "-").exits(1)
}

func TestDamagedPreviousPlanIsRefused(t *testing.T) {
	manifests := write(t, "net.yaml", valid)
	for _, format := range []string{"json", "yaml"} {
		whole := strings.TrimSpace(ttctl(t, "", "plan", "-f", manifests, "-o", format).exits(0).stdout)
		for length := range len(whole) {
			ttctl(t, whole[:length], "plan", "-f", manifests, "--previous", "-").exits(1).says("standard input: ")
		}
		ttctl(t, "", "plan", "-f", ring, "--previous", write(t, "old.json", whole)).exits(1).says(`old\.json: Plan: network: it is for "net"`)
		ttctl(t, strings.Replace(whole, "v1alpha1", "v9", 1), "plan", "-f", manifests, "--previous", "-").exits(1).says(`apiVersion is "timetable.dev/v9"`)
	}
}

func TestAMistypedPlanIsNotCalledTruncated(t *testing.T) {
	manifests := write(t, "net.yaml", valid)
	ttctl(t, "\n{\"kind\": \"Plan\",\n}", "plan", "-f", manifests, "--previous", "-").exits(1).says(`line 3: invalid character '}'`)
	ttctl(t, `{"kind": "Plan",`, "plan", "-f", manifests, "--previous", "-").exits(1).says(`truncated after 16 bytes`)
}

func TestTextFromAPlanFileStaysText(t *testing.T) {
	manifests := write(t, "net.yaml", valid)
	whole := ttctl(t, "", "plan", "-f", manifests, "-o", "json").exits(0).stdout
	for _, word := range []string{`"data"`, `"Initial"`} {
		out := ttctl(t, strings.ReplaceAll(whole, word, `"\u001b[31mred"`), "plan", "-f", manifests, "--previous", "-").exits(0)
		if strings.Contains(out.stdout, "\x1b") || !strings.Contains(out.stdout, `\x1b[31mred`) {
			t.Errorf("in place of %s, got %q", word, out.stdout)
		}
	}
}

func TestFilesAsPeopleSaveThemReadTheSame(t *testing.T) {
	want := ttctl(t, valid, "plan", "-f", "-", "-o", "json").exits(0).stdout
	network, flow, _ := strings.Cut(valid, "---\n")
	toJSON := func(document string) string {
		data, _ := yaml.YAMLToJSON([]byte(document))
		return string(data)
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(valid)
	for name, content := range map[string]string{
		"CRLF and BOM":    "\ufeff" + strings.ReplaceAll(valid, "\n", "\r\n"),
		"UTF-16":          utf16,
		"empty documents": "---\n# nothing\n---\n" + valid + "---\n\n---\n",
		"flow first":      flow + "---\n" + network,
		"other kinds":     valid + "---\n{apiVersion: v1, kind: ConfigMap, data: {a: b}}\n---\n{apiVersion: example.org/v1, kind: NodeFault}",
		"JSON stream":     "\ufeff" + toJSON(network) + "\n\t" + toJSON(flow),
		"JSON List":       `{"kind": "List", "metadata": {"a": "\ud83d\ude00\/"}, "items": [` + toJSON(network) + "," + toJSON(flow) + "]}",
		"anchors":         strings.Replace(valid, "[{name: a}, {name: b}]", "[&a {name: a, managed: yes}, {<<: *a, name: b}]", 1),
		"from a cluster":  strings.Replace(valid, "{name: net}", "{name: net, namespace: x, uid: '1'}\nstatus: {revision: 3}", 1),
		"other units":     strings.NewReplacer("1ms", "1000µs", "[a, b]}", "[a, b], speed: 1000000.0kbps}").Replace(valid),
	} {
		if got := ttctl(t, content, "plan", "-f", "-", "-o", "json"); got.stdout != want {
			t.Errorf("%s: %s%s", name, got.stdout, got.stderr)
		}
	}

	folder := filepath.Dir(write(t, "NET.YML", network))
	for name, content := range map[string]string{"flow.json": toJSON(flow), "plan.json": want, "empty.yaml": "", "notes.txt": "{"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got := ttctl(t, "", "plan", "-f", folder, "-o", "json"); got.stdout != want {
		t.Errorf("a folder: %s%s", got.stdout, got.stderr)
	}
}

func TestOneOfSeveralNetworksMustBeChosen(t *testing.T) {
	ttctl(t, valid, "plan", "-f", "-", "-f", ring).exits(1).says("several TTNetworks", "--network")
	ttctl(t, valid, "plan", "-f", "-,"+ring, "--network", "net").exits(0).says("net, revision 1 .*1 flow")
	ttctl(t, "", "plan", "-R", "-f", "../../examples", "--network", "ring").exits(0).says("motion +Running +spare")
}
