package cli

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/internal/localsolvers"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const backstop = "../../examples/backstop"

var solvers []string

func TestMain(m *testing.M) {
	var err error
	if solvers, err = localsolvers.Install("../.."); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func (r result) plan() (p plan.Plan) {
	r.t.Helper()
	if err := json.Unmarshal([]byte(r.stdout), &p); err != nil {
		r.t.Fatal(err, r.stdout, r.stderr)
	}
	return p
}

func (r result) ilp() solver.ILP {
	r.t.Helper()
	var stats struct{ ILP solver.ILP }
	if err := json.Unmarshal([]byte(r.stderr), &stats); err != nil {
		r.t.Fatal(err, r.stderr)
	}
	return stats.ILP
}

// faulted generates a workload with a core fault. It returns the arguments that
// name both, and window's plan from before the fault.
func faulted(t *testing.T, args ...string) []string {
	t.Helper()
	fault := filepath.Join(t.TempDir(), "fault.yaml")
	network := write(t, "network.yaml", ttctl(t, "", append([]string{"generate", "--core-fault", fault}, args...)...).exits(0).stdout)
	first := write(t, "first.json", ttctl(t, "", "plan", "-f", network, "-o", "json").exits(0).stdout)
	return []string{"-f", network, "-f", fault, "--previous", first}
}

func replan(t *testing.T, input []string, flags ...string) result {
	t.Helper()
	return ttctl(t, "", slices.Concat([]string{"plan", "-o", "json"}, input, flags)...)
}

func TestEveryILPMethodRepairsACoreFault(t *testing.T) {
	for _, forwarding := range []string{"TTE", "Qbv"} {
		input := faulted(t, "ring", "--switches", "4", "--end-systems", "2", "--flows", "16", "--seed", "2", "--forwarding", forwarding)
		for _, program := range solvers {
			for _, method := range solver.Methods()[2:] {
				t.Run(fmt.Sprint(forwarding, "-", program, "-", method), func(t *testing.T) {
					out := replan(t, input, "--method", method, "--solver", program, "--stats").exits(0)
					p, ilp := out.plan(), out.ilp()
					if p.Change.Method != method || p.Change.Strategy != plan.Global || ilp.Outcome != solver.Solved || ilp.Solver != program || ilp.Variables == 0 {
						t.Errorf("got %+v and %+v", p.Change, ilp)
					}
					if !slices.ContainsFunc(p.Flows, func(f plan.Flow) bool {
						return slices.Contains(p.Change.Flows, f.Name) && strings.Count(fmt.Sprint(f.Routes), " es") > 1
					}) {
						t.Error("no multicast flow was replanned")
					}
					ttctl(t, out.stdout, append([]string{"verify", "--plan", "-"}, input...)...).exits(0)
				})
			}
		}
	}
}

func TestSCARepairsOrion(t *testing.T) {
	out := replan(t, faulted(t, "orion", "--flows", "200"), "--method", "sca-ilp", "--stats").exits(0)
	if p := out.plan(); p.Change.Method != "sca-ilp" || len(p.Change.Flows) == 0 || out.ilp().Outcome != solver.Solved {
		t.Errorf("got %+v and %+v", p.Change, out.ilp())
	}
}

func TestILPMethodsRebuildReplicas(t *testing.T) {
	network := ttctl(t, "", "generate", "mesh", "--switches", "9", "--end-systems", "1", "--flows", "0").exits(0).stdout +
		"---\napiVersion: timetable.dev/v1alpha1\nkind: TTFlow\nmetadata: {name: twice}\n" +
		"spec: {network: mesh, source: es2-1, destinations: [es8-1], frameBytes: 100, period: 1ms, redundancy: 2}\n"
	for _, method := range solver.Methods()[2:] {
		first := write(t, "first.json", ttctl(t, network[:strings.LastIndex(network, "---")], "plan", "-f", "-", "-o", "json").exits(0).stdout)
		added := ttctl(t, network, "plan", "-f", "-", "--previous", first, "--method", method, "-o", "json").exits(0)
		before := added.plan().Flows[0].Routes
		cut := before[0].Hops[1]
		fault := fmt.Sprintf("---\napiVersion: timetable.dev/v1alpha1\nkind: NodeFault\nmetadata: {name: cut}\nspec: {network: mesh, node: %s, peer: %s}\n", cut.From, cut.To)
		p := ttctl(t, network+fault, "plan", "-f", "-", "--previous", write(t, "added.json", added.stdout), "--method", method, "-o", "json").exits(0).plan()
		if after := p.Flows[0].Routes; len(before) != 2 || added.plan().Change.Method != method || !slices.Equal(after[len(after)-1].Hops, before[1].Hops) ||
			len(after) == 2 && p.Change.Method != method {
			t.Errorf("%s: %+v, then %+v by %s", method, before, after, p.Change.Method)
		}
	}
}

func TestLocalRepairsNeedNoILP(t *testing.T) {
	first := write(t, "first.json", ttctl(t, "", "plan", "-f", ladder, "-o", "json").exits(0).stdout)
	input := []string{"-f", ladder, "-f", ladder + "/faults/2-pc1.yaml", "--previous", first}
	out, want := replan(t, input, "--method", "jilp", "--stats").exits(0), replan(t, input).plan()
	if got := out.plan(); out.ilp().Outcome != "" || got.Change.Strategy != plan.Elastic || fmt.Sprint(got.Flows[0].Routes) != fmt.Sprint(want.Flows[0].Routes) {
		t.Errorf("got %+v and %+v", got.Change, out.ilp())
	}
}

func TestWindowStandsInForAMethodThatFails(t *testing.T) {
	input := faulted(t, "orion", "--flows", "100", "--seed", "2")
	broken := filepath.Join(t.TempDir(), "highs")
	if err := os.WriteFile(broken, []byte("#!/bin/sh\necho no licence; exit 2\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	want := replan(t, input).exits(0).stdout
	for says, flags := range map[string][]string{
		"method jilp could not place everything.*time limit": {"--time-limit", "1ms"},
		`highs failed: exit status 2.*"no licence"`:          {"--solver", broken},
	} {
		if out := replan(t, input, append(flags, "--method", "jilp")...).exits(0).says(says, `"method": "window"`); out.stdout != want {
			t.Errorf("with %v, the plan is not window's", flags)
		}
	}
}

func TestAnInterruptedSolveLeavesNoFiles(t *testing.T) {
	program, temp := filepath.Join(t.TempDir(), "ttctl"), t.TempDir()
	if out, err := exec.Command("go", "build", "-o", program, "../../cmd/ttctl").CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, append([]string{"plan", "--method", "jilp"}, faulted(t, "orion", "--flows", "300")...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "TMPDIR="+temp), &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	files := func() int { entries, _ := os.ReadDir(temp); return len(entries) }
	for start := time.Now(); files() == 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("no solve has begun")
		}
	}
	// timeout(1) sends its signal twice, and an impatient user more often.
	for range 5 {
		_ = cmd.Process.Signal(os.Interrupt)
		time.Sleep(time.Millisecond)
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || files() > 0 || stderr.String() != "interrupted\n" {
		t.Errorf("%v, with %d files left: %s", cmd.ProcessState, files(), &stderr)
	}
}

func TestOnlyILPMethodsNeedASolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	ttctl(t, "", "plan", "-f", ring).exits(0)
	ttctl(t, "", "plan", "-f", ring, "--method", "jilp").exits(1).says("method jilp: no ILP solver was found: put highs or cbc on PATH")
	ttctl(t, "", "plan", "-f", backstop).exits(3).says("SlotNotFound +not found", "only window has run, because no ILP solver")
	ttctl(t, "", "plan", "-f", backstop, "--solver", "gurobi").exits(1).says(`"gurobi" is unknown: give highs or cbc`)
	ttctl(t, "", "bench", "--out", t.TempDir()).exits(1).says("no ILP solver")
}

func TestAutoFindsWhatWindowMissesOrProvesItImpossible(t *testing.T) {
	fault := write(t, "fault.yaml", "apiVersion: timetable.dev/v1alpha1\nkind: NodeFault\nmetadata: {name: cut}\nspec: {network: backstop, node: left, peer: m10}\n")
	ttctl(t, "", "plan", "-f", backstop, "--method", "window").exits(3).says("SlotNotFound +not found")
	ttctl(t, "", "plan", "-f", backstop, "--time-limit", "1ns").exits(3).says("SlotNotFound +not found", "time limit")
	for _, program := range solvers {
		first := ttctl(t, "", "plan", "-f", backstop, "--solver", program, "-o", "json").exits(0).says(`"method": "jilp"`, `"from": "m10"`)
		proved := ttctl(t, first.stdout, "plan", "-f", backstop, "-f", fault, "--previous", "-", "--solver", program, "-o", "json").exits(3).says(`"reason": "Infeasible"`)
		ttctl(t, proved.stdout, "plan", "-f", backstop, "-f", fault, "--previous", "-", "--solver", program).exits(3).says("Infeasible +impossible: the joint ILP proves", "revision 2.*unchanged")
		// A proof goes with the input that it was for.
		ttctl(t, proved.stdout, "plan", "-f", backstop, "--previous", "-", "--solver", program).exits(0)
	}
}

// The three fill their link exactly, which window does not find one flow at a time.
func TestAutoPlacesFlowsTogether(t *testing.T) {
	network := `apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: net}
spec:
  forwarding: TTE
  timing: {granularity: 1us, wireOverheadBytes: 0}
  endSystems: [{name: a}, {name: b}]
  links: [{endpoints: [a, b]}]
`
	var flows strings.Builder
	for i, spec := range []string{
		"frameBytes: 125, period: 6us, release: {earliest: 1us, latest: 5us}",
		"frameBytes: 250, period: 6us, release: {earliest: 1us, latest: 3us}",
		"frameBytes: 375, period: 6us, release: {earliest: 0us, latest: 3us}",
	} {
		fmt.Fprintf(&flows, "---\napiVersion: timetable.dev/v1alpha1\nkind: TTFlow\nmetadata: {name: f%d}\nspec: {network: net, source: a, destinations: [b], %s}\n", i, spec)
	}
	network += flows.String()
	ttctl(t, network, "plan", "-f", "-").exits(3).says("SlotNotFound")
	ttctl(t, network, "plan", "-f", "-", "--method", "auto").exits(0).says("the joint ILP improved on window")
}
