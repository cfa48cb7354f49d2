// Package cli tests ttctl as its users run it.
package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/timetable-tsn/timetable/internal/cli"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const ring = "../../examples/ring"

type result struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

func ttctl(t *testing.T, stdin string, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	code := cli.Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return result{t, code, stdout.String(), stderr.String()}
}

func (r result) exits(code int) result {
	r.t.Helper()
	if r.code != code {
		r.t.Fatalf("exit code %d, want %d\n%s%s", r.code, code, r.stdout, r.stderr)
	}
	return r
}

func (r result) says(patterns ...string) result {
	r.t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(r.stdout + r.stderr) {
			r.t.Errorf("the output lacks %q:\n%s%s", pattern, r.stdout, r.stderr)
		}
	}
	return r
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryExampleSurvivesItsFaults(t *testing.T) {
	faults, _ := filepath.Glob("../../examples/*/faults/*.yaml")
	if len(faults) == 0 {
		t.Fatal("no examples")
	}
	for _, fault := range faults {
		example := filepath.Dir(filepath.Dir(fault))
		first := ttctl(t, "", "plan", "-f", example, "-o", "json").exits(0)
		ttctl(t, first.stdout, "plan", "-f", example, "-f", fault, "--previous", "-").exits(0).says(`revision 2 \((Local|Elastic|Global)\)`)
	}
}

func TestAPlanWithOnlyTheEssentialFieldsVerifiesAndStays(t *testing.T) {
	manifests := []string{"-f", ladder, "-f", ladder + "/faults/2-pc1.yaml"}
	var p plan.Plan
	if err := json.Unmarshal([]byte(ttctl(t, "", append([]string{"plan", "-o", "json"}, manifests...)...).exits(0).stdout), &p); err != nil {
		t.Fatal(err)
	}
	p.Shapers = nil
	for i := range p.Applications {
		p.Applications[i].WCETNs = 0
	}
	for i, f := range p.Flows {
		p.Flows[i] = plan.Flow{Name: f.Name, State: f.State, Priority: f.Priority, LatencyNs: f.LatencyNs}
		for _, r := range f.Routes {
			p.Flows[i].Routes = append(p.Flows[i].Routes, plan.Route{Hops: r.Hops})
		}
	}
	bare, _ := json.Marshal(p)
	if !strings.Contains(string(bare), `{"from":"camera","to":"sw1"}`) {
		t.Errorf("a routed flow's hops have times: %s", bare)
	}
	ttctl(t, string(bare), append([]string{"verify", "--plan", "-"}, manifests...)...).exits(0)
	ttctl(t, string(bare), append([]string{"plan", "--previous", "-"}, manifests...)...).exits(0).says(
		`revision 1 \(Initial\): unchanged`, `application vision +Compressed +its period is stretched to 16ms`)
}

func TestTableTellsWhatMovedAndWhatStoppedAndWhy(t *testing.T) {
	previous := write(t, "plan.yaml", ttctl(t, "", "plan", "-f", ring, "-o", "yaml").exits(0).stdout)
	ttctl(t, "", "plan", "-f", ring, "--previous", previous).exits(0).says(`revision 1 \(Initial\): unchanged`)

	const camera = "{apiVersion: timetable.dev/v1alpha1, kind: NodeFault, metadata: {name: camera}, spec: {network: ring, node: camera}}"
	ttctl(t, camera, "plan", "-f", ring, "-f", ring+"/faults/controller.yaml", "-f", "-", "--previous", previous).exits(3).says(
		`application motion +moved +from pc core 0 to spare core 0`,
		`flow setpoint +rerouted +spare > sw3 > sw2 > drive`,
		`flow image +SourceStopped +impossible: its source, end system camera, has failed`,
		`ring, revision 2 \(Global\)`,
		`1 flow stopped \(image\)`,
	)
}

func TestStatsIsOneJSONLineOnStandardError(t *testing.T) {
	out := ttctl(t, "", "plan", "-f", ring, "--stats", "--method", "window", "--time-limit", "5s", "-o", "json").exits(0)
	if !regexp.MustCompile(`^\{"solveMicros":\d+\}\n$`).MatchString(out.stderr) || !json.Valid([]byte(out.stdout)) {
		t.Errorf("stderr: %s\nstdout: %s", out.stderr, out.stdout)
	}
}

func TestVerify(t *testing.T) {
	good := ttctl(t, "", "plan", "-f", ring, "-o", "json").exits(0).stdout
	ttctl(t, good, "verify", "-f", ring, "--plan", "-").exits(0).says("is valid")
	ttctl(t, good, "verify", "-f", ring, "-f", ring+"/faults/link.yaml", "--plan", "-").exits(1).says(`rule 1 \(routes\): flow "setpoint".*has failed`)

	const bare = `{"apiVersion": "timetable.dev/v1alpha1", "kind": "Plan", "network": "net", "revision": 7,
	  "change": {"strategy": "Initial", "method": "window"}, "applications": [],
	  "flows": [{"name": "data", "state": "Scheduled", "priority": 6, "latencyNs": 1000,
	             "routes": [{"hops": [{"from": "a", "to": "b", "offsetNs": 5000, "lengthNs": 1000}]}]}],
	  "ports": [{"node": "a", "peer": "b", "cycleNs": 1000000,
	             "gates": [{"mask": 159, "durationNs": 5000}, {"mask": 64, "durationNs": 1000}, {"mask": 159, "durationNs": 994000}]}]}`
	manifests := write(t, "net.yaml", valid)
	ttctl(t, bare, "verify", "-f", manifests, "--plan", "-").exits(0)
	ttctl(t, bare, "plan", "-f", manifests, "--previous", "-").exits(0).says(`revision 7 \(Initial\): unchanged`)
}

func TestWrongUsageExits2(t *testing.T) {
	for _, args := range []string{
		"", "plann", "plan", "plan --bogus", "plan -f x -o xml", "plan -f x --time-limit 5", "plan -f x --time-limit 0s",
		"plan -f - --previous -", "verify -f x", "get", "get plans x", "get plan", "get plan a b",
	} {
		ttctl(t, "", strings.Fields(args)...).exits(2).says("--help")
	}
	ttctl(t, "", "--help").exits(0).says("Exit codes")
}
