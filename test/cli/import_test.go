package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const (
	task     = "testdata/import/task.csv"
	topo     = "testdata/import/topo.csv"
	instance = "testdata/import/instance.json"
)

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// edit is a change to a sample, and what the import must then say.
type edit struct{ file, old, with, says string }

// imported imports the sample of the edited file.
func (e edit) imported(t *testing.T) result {
	t.Helper()
	before := content(t, e.file)
	if !strings.Contains(before, e.old) {
		t.Fatalf("%s lacks %q", e.file, e.old)
	}
	path := write(t, filepath.Base(e.file), strings.Replace(before, e.old, e.with, 1))
	switch e.file {
	case task:
		return ttctl(t, "", "import", "tsnkit", path, topo)
	case topo:
		return ttctl(t, "", "import", "tsnkit", task, path)
	case instance:
		return ttctl(t, "", "import", "tas-benchmark", path)
	}
	return ttctl(t, "", "import", "csv", path, "-f", ring)
}

func (r result) prints(want string) result {
	r.t.Helper()
	if diff := cmp.Diff(want, r.stdout+r.stderr); diff != "" {
		r.t.Errorf("-want +got:\n%s", diff)
	}
	return r
}

func TestTsnkitKeepsItsTimingModel(t *testing.T) {
	manifests := ttctl(t, "", "import", "tsnkit", task, topo).exits(0).prints(content(t, "testdata/import/tsnkit.yaml")).stdout
	// Three links at 8ns a byte, and two switches of 2us.
	if got := ttctl(t, manifests, "plan", "-f", "-", "-o", "json").exits(0).plan().Flows[0].LatencyNs; got != 3*8*400+2*2000 {
		t.Errorf("stream 0 takes %dns", got)
	}
}

func TestTASBenchmarkKeepsItsTimingModel(t *testing.T) {
	manifests := ttctl(t, "", "import", "tas-benchmark", instance).exits(0).prints(content(t, "testdata/import/instance.yaml")).stdout
	// 500 bytes at 1Gbps, the bridge, and 500 bytes at 10Gbps.
	if got := ttctl(t, manifests, "plan", "-f", "-", "-o", "json").exits(0).plan().Flows[1].LatencyNs; got != 4000+50+1500+400+70 {
		t.Errorf("up takes %dns", got)
	}
}

func TestANamedNetworkPrefixesItsFlows(t *testing.T) {
	ttctl(t, "", "import", "tsnkit", task, topo, "--network", "cell").exits(0).says(`\{name: cell-stream0\}\nspec: \{network: cell,`)
	ttctl(t, "", "import", "tas-benchmark", instance, "--network", "cell").exits(0).says(`\{name: cell-up\}\nspec: \{network: cell,`)
}

func TestWhatAnImportCannotKeepIsReported(t *testing.T) {
	const trunk, up = `"(0, 1)",8,1,2000,0` + "\n", `"name": "up",`
	for _, e := range []edit{
		{topo, trunk, trunk + `"(0, 0)",8,1,2000,0` + "\n", `to itself is left out \(1 link: sw0\)`},
		{topo, trunk, trunk + trunk, `any further one is left out \(1 link: sw0 to sw1\)`},
		{topo, trunk, trunk + `"(0, 5)",8,1,2000,0` + "\n", `no way back is left out \(1 link: sw0 to es5\)`},
		{topo, trunk, `"(0, 1)",8,0.5,2000,0` + "\n", `(?s)the lower speed .*\(1 link: sw0 - sw1\).*speed: 500Mbps`},
		{topo, trunk, `"(0, 1)",8,1,2000,300` + "\n", `(?s)the longer delay \(1 link: sw0 - sw1\).*propagationDelay: 300ns`},
		{topo, trunk, `"(0, 1)",2,1,2000,0` + "\n", `(?s)same queues.*\(7 ports: sw1 to sw0 has 8, not 2;.*; \.\.\.\).*scheduledPriorities: \[0, 1\]`},
		{topo, trunk, `"(0, 1)",8,1,3000,0` + "\n", `t_proc \(2 nodes: sw0 has 2us to 3us; sw1 has`},
		{task, "jitter\n0,2,[4],400,1000000,50000,50000", "jitter,vlan\n0,2,[4],400,1000000,50000,50000,7", `does not define are ignored \(1 column: vlan\)`},
		{task, ",400,", ",40,", `under 64 bytes .*\(1 flow: stream0 has 40\)`},
		{task, "100,500000", "100,500050", `(?s)no multiple .*\(1 flow: stream2 has 500.05us\).*granularity: 50ns`},
		{instance, up, up + `"path": ["a", "b"],`, `a path cannot be pinned.*\(1 stream: up\)`},
		{instance, up, up + `"priority": 5,`, `a priority cannot be pinned.*\(1 stream: up has 5\)`},
		{instance, up, up + `"maxJitter": 5,`, `are ignored \(1 field: maxJitter in .*streams\[0\] "up"\)`},
		{instance, up, `"name": "Up Link",`, `are changed \(1 flow: Up Link is up-link\)`},
		{instance, `"framesPerPeriod": 1`, `"framesPerPeriod": 2`, `(?s)as a burst.*\(1 stream: up\).*framesPerPeriod: 2`},
		{instance, "20000.0", "20000.9", `(?s)rounded to the safe side \(1 value: maxLatency of up is 20000.9\).*deadline: 20us`},
		{instance, `"processingDelay": 0`, `"processingDelay": 9`, `no processing delay.*\(1 node: A has 9ns\)`},
		{instance, `"gclEntries": 64}` + "\n", `"gclEntries": 16}` + "\n", `least gclEntries \(1 node: S gets 16\)`},
		{flowTable, "Criticality", "Jitter", `constrain nothing \(1 column: Jitter\)`},
		{flowTable, "Criticality", "Criticalty", `\(1 column: Criticalty, unless it means criticality\)`},
		{flowTable, "Flow,", "Remark,", `flows are numbered.*\(4 flows: ring-flow1;`},
		{flowTable, "torque", "Drehmoment Süd", `\(1 flow: Drehmoment Süd is drehmoment-sud\)`},
	} {
		out := e.imported(t).exits(0).says(e.says)
		if out.stderr == "" {
			t.Errorf("%s: standard error has no note", e.with)
		}
		for note := range strings.Lines(out.stderr) {
			if !strings.Contains(out.stdout, "# "+note) {
				t.Errorf("the manifests lack the %s", note)
			}
		}
		if e.file != flowTable {
			ttctl(t, out.stdout, "plan", "-f", "-").exits(0)
		}
	}
}

func TestABadImportNamesPlaceFieldAndFix(t *testing.T) {
	for _, e := range []edit{
		{task, ",400,", ",big,", `task.csv:2: size: "big" is no number: write it in digits`},
		{task, ",400,", ",70000,", `task.csv:2: size: 70000 is out of range: give 1 to 65535`},
		{task, "1,3,[4]", "1,3,[9]", `task.csv:3: dst: node 9 is on no link of the topology: correct it`},
		{task, "1,3,[4]", "1,0,[4]", `task.csv:3: src: node 0 .* a switch: name an end station`},
		{task, "1,3,[4]", "1,3,four", `task.csv:3: dst: "four" is no list of node ids: write it like \[12\]`},
		{task, "1,3,[4]", "0,3,[4]", `task.csv:3: stream: it gives the name "stream0", as does .*task.csv:2: rename one`},
		{task, "deadline", "due", `task.csv:1: deadline: the column is missing: the header must have stream,src`},
		{task, "jitter", "Size", `task.csv:1: size: two columns give it: remove one`},
		{topo, `"(1, 0)"`, `"(1, 0, 2)"`, `topo.csv:3: link: .* must have two nodes`},
		{topo, `"(1, 0)"`, `(1, 0)`, `topo.csv:3: .*put a cell that holds the separator in quotes`},
		{topo, `"(1, 0)",8,1,`, `"(1, 0)",8,1000000000,`, `topo.csv:3: rate: .* such as 1 for 1Gbps`},
		{topo, ",2000,", `,"2,000",`, `topo.csv:2: t_proc: "2,000" is ambiguous: write 2000 or 2`},
		{instance, `"period": 2000000,`, `"period": 2000000,,`, `instance.json:6: not valid JSON`},
		{instance, `"period": 2000000,`, ``, `instance.json: streams\[1\] "down": period: is missing: give a number`},
		{instance, `"period": 2000000`, `"period": "2ms"`, `instance.json: streams\[1\] "down": period: "2ms" must be a number, without quotes`},
		{instance, `"talker": "B"`, `"talker": "Z"`, `instance.json: streams\[1\] "down": talker: "Z" is not`},
		{instance, `"TT"`, `"AVB"`, `instance.json: streams\[0\] "up": type: "AVB" is unknown: give TT`},
		{instance, `"isBridge": true,`, ``, `instance.json: nodes\[0\] "S": isBridge: is missing: give true or false`},
		{instance, `"nodes"`, `"knots"`, `instance.json: nodes: is missing or empty`},
		{flowTable, "torque,drive", "torque,drve", `ring.csv:2: Talker: "drve" .*did you mean "drive"`},
		{flowTable, "brake", "Torque", `ring.csv:3: Flow: it gives the name "torque", as does .*ring.csv:2: rename one`},
		{flowTable, "brake", "", `ring.csv:3: Flow: has no value: fill it in`},
		{flowTable, "80,0.5", "80,n/a", `ring.csv:2: Period \(ms\): has no value: fill it in`},
		{flowTable, "80,0.5", "80,#DIV/0!", `ring.csv:2: Period \(ms\): "#DIV/0!" is no number`},
		{flowTable, "80,0.5", "80,1.500", `ring.csv:2: Period \(ms\): "1.500" is ambiguous: write 1500 or 1.5`},
		{flowTable, "80,0.5", "80,0,5", `ring.csv:2: "2" is in cell 9, and the header has 8: put a cell that holds the separator in quotes`},
		{flowTable, "80,0.5", "80,5 weeks", `ring.csv:2: Period \(ms\): "5 weeks": the unit "weeks" is unknown: use ns, us, ms or s`},
		{flowTable, "Period (ms)", "Period", `ring.csv:2: Period: "0.5" has no unit: .* title the column like "Period \(ms\)"`},
		{flowTable, "(bytes)", "(kB)", `ring.csv:1: Frame size \(kB\): the unit "kB" is unknown or ambiguous: use bytes or bits`},
		{flowTable, "Frame size", "Payload", `ring.csv:1: frameBytes: no column gives it: .*a payload's size will not do`},
		{flowTable, "Class", "Sender", `ring.csv:1: source: both "Talker" and "Sender" could give it: remove or rename one`},
		{flowTable, "AVB", "video", `ring.csv:5: Class: "video" is unknown: give TT, RC, AVB or BE`},
		{flowTable, `spare",`, `spare,`, `ring.csv:4: .*put the whole cell in quotes`},
	} {
		if out := e.imported(t).exits(1).says(e.says); out.stdout != "" {
			t.Errorf("%s: a failed import printed:\n%s", e.with, out.stdout)
		}
	}
	ttctl(t, "", "import", "tsnkit", topo, task).exits(1).says(`topo.csv: no header found .*the task file comes first`)
	ttctl(t, "PK\x03\x04", "import", "csv", "-", "--network", "net").exits(1).says(`standard input: it is a workbook.*save the sheet as CSV`)
	ttctl(t, " \n", "import", "tas-benchmark", "-").exits(1).says(`standard input: the file is empty`)
}

func TestWrongUsageOfImportAndExport(t *testing.T) {
	for _, c := range []struct{ args, says string }{
		{"import", "--help"},
		{"import tsnkit x", "name 2 files: TASK.csv TOPO.csv"},
		{"import tsnkit - -", "standard input can be read only once"},
		{"import tas-benchmark x --network A_B", `--network "A_B" must be`},
		{"import csv", "name one table"},
		{"import csv x --decimal dot", `--decimal "dot" is unknown`},
		{"import csv " + flowTable, "name the flows' network with --network"},
		{"export tsnkit -f x", "with --out"},
		{"export tsnkit -f x --out y --plan z --method window", "--plan is exported as it is"},
	} {
		ttctl(t, "", strings.Fields(c.args)...).exits(2).says(c.says)
	}
}
