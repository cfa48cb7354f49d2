package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// exported is a run of `ttctl export tsnkit`, and the start of its files' paths.
type exported struct {
	result
	prefix string
}

func export(t *testing.T, manifests string, args ...string) exported {
	t.Helper()
	prefix := filepath.Join(t.TempDir(), "new", "s-")
	return exported{ttctl(t, manifests, append([]string{"export", "tsnkit", "-f", "-", "--out", prefix}, args...)...), prefix}
}

func (e exported) table(name string) string {
	e.t.Helper()
	return content(e.t, e.prefix+name+".csv")
}

func (e exported) has(name string, rows ...string) {
	e.t.Helper()
	got := strings.Split(strings.TrimSpace(e.table(name)), "\n")
	slices.Sort(got[1:])
	slices.Sort(rows[1:])
	if diff := cmp.Diff(rows, got); diff != "" {
		e.t.Errorf("%s: -want +got:\n%s", name, diff)
	}
}

func TestAnExportHoldsThePlanUnderTheImportedIDs(t *testing.T) {
	manifests := content(t, "testdata/import/tsnkit.yaml")
	planned := ttctl(t, manifests, "plan", "-f", "-", "-o", "json").exits(0)
	out := export(t, manifests, "--plan", write(t, "plan.json", planned.stdout))
	if out.exits(0); out.stderr != "" {
		t.Errorf("nothing is lost, but it says: %s", out.stderr)
	}

	p, cycles := planned.plan(), map[[2]string]int64{}
	for _, port := range p.Ports {
		cycles[[2]string{port.Node, port.Peer}] = port.CycleNs
	}
	gcl, offsets, delays := []string{"link,queue,start,end,cycle"}, []string{"stream,frame,offset"}, []string{"stream,frame,delay"}
	routes, queues := []string{"stream,link"}, []string{"stream,frame,link,queue"}
	for id, f := range p.Flows {
		offsets = append(offsets, fmt.Sprintf("%d,0,%d", id, f.Routes[0].Hops[0].OffsetNs))
		delays = append(delays, fmt.Sprintf("%d,0,%d", id, f.LatencyNs))
		for _, h := range f.Routes[0].Hops {
			link, cycle := fmt.Sprintf(`"(%s, %s)"`, h.From[2:], h.To[2:]), cycles[[2]string{h.From, h.To}]
			routes, queues = append(routes, fmt.Sprintf("%d,%s", id, link)), append(queues, fmt.Sprintf("%d,0,%s,%d", id, link, *f.Priority))
			for k := range cycle / f.PeriodNs {
				start := (h.OffsetNs + k*f.PeriodNs) % cycle
				gcl = append(gcl, fmt.Sprintf("%s,%d,%d,%d,%d", link, *f.Priority, start, start+8*int64(f.FrameBytes), cycle))
			}
		}
	}
	out.has("GCL", gcl...)
	out.has("OFFSET", offsets...)
	out.has("ROUTE", routes...)
	out.has("QUEUE", queues...)
	out.has("DELAY", delays...)

	_, want, _ := strings.Cut(manifests, "\n")
	again := ttctl(t, "", "import", "tsnkit", out.prefix+"TASK.csv", out.prefix+"TOPO.csv").exits(0)
	if _, got, _ := strings.Cut(again.stdout, "\n"); got != want {
		t.Errorf("importing the export: -want +got:\n%s", cmp.Diff(want, got))
	}
}

// star has a flow that the simulator can replay, and one that takes the fields of a test.
const star = `apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: star}
spec:
  timing: {granularity: %s}
  defaults: {minGateInterval: 100ns}
  switches: [{name: hub}, {name: fast, processingDelay: 100ns}]
  endSystems: [{name: a}, {name: b}, {name: c}, {name: slow}, {name: d}, {name: e}]
  links:
    - {endpoints: [a, hub]}
    - {endpoints: [b, hub]}
    - {endpoints: [c, hub]}
    - {endpoints: [slow, hub], speed: 100Mbps}
    - {endpoints: [d, fast]}
    - {endpoints: [e, fast]}
    - {endpoints: [c, slow]}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: plain}
spec: {network: star, source: a, destinations: [b], frameBytes: 80, period: 1ms}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: odd}
spec: {network: star, frameBytes: 80, period: 1ms, %s}
`

func TestWhatTheSimulatorCannotReplayIsRefusedOrReported(t *testing.T) {
	for _, c := range []struct{ granularity, fields, says string }{
		{"100ns", "source: b, destinations: [a, c]", "no multicast"},
		{"100ns", "source: b, destinations: [a], class: BE", "no traffic without windows"},
		{"100ns", "source: b, destinations: [a], framesPerPeriod: 2", "one frame a period"},
		{"100ns", "source: c, destinations: [slow], redundancy: 2", "no replicas"},
		{"100ns", "source: b, destinations: [slow]", "all run at 1Gbps"},
		{"50ns", "source: b, destinations: [a], release: {earliest: 10050ns, latest: 10050ns}", "multiples of 100ns"},
		{"100ns", "source: d, destinations: [e], deadline: 3us", "would miss its window"},
	} {
		manifests := fmt.Sprintf(star, c.granularity, c.fields)
		refused := export(t, manifests)
		refused.exits(1).says(c.says+` \(1 flow: odd\)`, "Add --partial")
		if _, err := os.Stat(filepath.Dir(refused.prefix)); err == nil {
			t.Errorf("%s: a refused export wrote files", c.fields)
		}
		partial := export(t, manifests, "--partial")
		partial.exits(0).says(`note: left out, because .*` + c.says + ` \(1 flow: odd\)`)
		// Nodes are numbered by name, switches first, and the size is that on the wire.
		partial.has("TASK", "stream,src,dst,size,period,deadline,jitter", "0,2,[3],100,1000000,1000000,1000000")
	}
	export(t, strings.Replace(valid, "spec:\n", "spec:\n  forwarding: TTE\n", 1)).exits(1).says("TTE has no gates .*: plan it with Qbv")
}

func TestAStoppedStreamKeepsItsRowAndSendsNothing(t *testing.T) {
	out := export(t, edit{file: task, old: "50000,50000", with: "100,100"}.imported(t).exits(0).stdout)
	out.exits(3).says(`a stopped flow sends nothing \(1 flow: stream0, DeadlineTooShort\)`)
	if !strings.Contains(out.table("TASK"), "\n0,2,[4],") || !strings.Contains(out.table("OFFSET"), "\n0,0,1000000\n") || strings.Contains(out.table("ROUTE"), "\n0,") {
		t.Error(out.table("TASK"), out.table("OFFSET"), out.table("ROUTE"))
	}
}

func TestGapsInStreamIDsAreReportedUnlessRenumbered(t *testing.T) {
	manifests := edit{file: task, old: "2,4,[2]", with: "7,4,[2]"}.imported(t).exits(0).stdout
	export(t, manifests).exits(0).says(`use --renumber \(1 flow: stream7 is in row 2\)`)
	if out := export(t, manifests, "--renumber"); out.stderr != "" || !strings.Contains(out.table("NAMES"), "stream,2,stream7\n") {
		t.Error(out.stderr, out.table("NAMES"))
	}
}

func TestAnExportVerifiesItsPlanAndWarnsOfRivalFiles(t *testing.T) {
	manifests, folder := write(t, "net.yaml", valid), t.TempDir()
	other := ttctl(t, strings.Replace(valid, "100", "64", 1), "plan", "-f", "-", "-o", "json").exits(0).stdout
	ttctl(t, other, "export", "tsnkit", "-f", manifests, "--plan", "-", "--out", folder).exits(1).says(`rule \d+ .*flow "data"`)

	ttctl(t, "", "export", "tsnkit", "-f", manifests, "--out", filepath.Join(folder, "net-old")).exits(0)
	ttctl(t, "", "export", "tsnkit", "-f", manifests, "--out", folder).exits(0).says(`net-GCL.csv\n`, `move these away \(4 files: .*net-old-GCL.csv`)
}
