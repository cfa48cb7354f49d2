package cluster

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/timetable-tsn/timetable/solver/plan"
)

const (
	backstop = "../../examples/backstop"
	settled  = `get ttnetworks -o jsonpath={.items[0].status.conditions[?(@.type=="Settled")].reason}`
)

// gate puts a solver in place that, while a file exists, waits before it runs the real one.
type gate struct {
	*site
	closed, pidFile string
}

func newGate(s *site) *gate {
	folder := s.TempDir()
	g := &gate{s, filepath.Join(folder, "closed"), filepath.Join(folder, "pid")}
	program, err := exec.LookPath(solvers[0])
	s.must(err)
	script := fmt.Sprintf("#!/bin/sh\necho $$ >%q\nwhile [ -e %q ]; do sleep 0.05; done\nexec %q \"$@\"\n", g.pidFile, g.closed, program)
	s.must(os.WriteFile(filepath.Join(folder, solvers[0]), []byte(script), 0o700))
	s.must(os.WriteFile(g.closed, nil, 0o600))
	s.Setenv("TIMETABLE_SOLVER", filepath.Join(folder, solvers[0]))
	return g
}

func (g *gate) open() { g.must(os.Remove(g.closed)) }

// waiting returns the process id of a solver at the gate, other than the one given.
func (g *gate) waiting(other int) (pid int) {
	g.Helper()
	g.eventually(func() (err error) {
		written, _ := os.ReadFile(g.pidFile)
		if pid, err = strconv.Atoi(strings.TrimSpace(string(written))); err == nil && (pid == other || syscall.Kill(pid, 0) != nil) {
			err = errors.New("no further solver has started")
		}
		return err
	})
	return pid
}

func (g *gate) killed(pid int) {
	g.Helper()
	g.eventually(func() error {
		if syscall.Kill(pid, 0) == nil {
			return fmt.Errorf("solver %d still runs", pid)
		}
		return nil
	})
}

func TestJILPRepairsAFault(t *testing.T) {
	s := newSite(t, "mesh")
	fault := filepath.Join(t.TempDir(), "fault.yaml")
	manifests := s.ttctl("", "generate", "mesh", "--switches", "4", "--end-systems", "2", "--flows", "16", "--seed", "2", "--core-fault", fault)
	manifests = strings.Replace(manifests, "spec:\n", "spec:\n  method: jilp\n", 1)
	_, err := s.tryKubectl(manifests, "apply", "-f", "-")
	s.must(err)
	s.shows("get ttnetwork mesh", "16/16")
	s.settle()
	before := filepath.Join(t.TempDir(), "before.json")
	s.must(os.WriteFile(before, []byte(s.planJSON()), 0o600))

	s.kubectl("apply", "-f", fault)
	s.kubectl("wait", "--timeout=90s", "--for=condition=Ready", "nodefault/mesh-core")
	p := s.plan()
	if !p.Complete() || p.Change.Method != "jilp" || p.Change.Strategy != plan.Global || len(p.Change.Flows) == 0 {
		t.Fatalf("got %+v", p.Change)
	}
	s.publishes(p)
	s.shows("get ttnetwork mesh -o jsonpath={.status.method}", "jilp")
	equal(s, "what ttctl plans", s.ttctl(manifests, "plan", "-f", "-", "-f", fault, "--previous", before, "-o", "json"), s.planJSON())
}

func TestASolveIsCancelledWhenItsInputChanges(t *testing.T) {
	s := newSite(t, "ring")
	g := newGate(s)
	s.kubectl("apply", "-f", ring)
	s.awaitRevision(1)

	// Both edits arrive at once, so the first solver is for the flow, and prepares nothing.
	s.stop()
	s.patch("ttnetwork/ring", "method: jilp")
	s.apply("TTFlow", "extra", "network: ring, source: pc, destinations: [drive], frameBytes: 100, period: 1ms")
	s.start()
	first := g.waiting(0)
	s.kubectl("apply", "-f", ring+"/faults/link.yaml")
	g.killed(first)
	g.waiting(first)
	equal(s, "the revision while the solver runs", s.plan().Revision, 1)

	g.open()
	s.awaitRevision(2)
	if p := s.plan(); p.Revision != 2 || !p.Complete() || p.Change.Method != "jilp" || len(p.Change.Flows) != 3 {
		t.Errorf("want one plan for the flow and the fault, got revision %d: %+v", p.Revision, p.Change)
	}
}

func TestWindowAnswersAtTheTimeLimit(t *testing.T) {
	s := newSite(t, "ring")
	newGate(s)
	s.kubectl("apply", "-f", ring)
	s.patch("ttnetwork/ring", "method: sca-ilp, timeLimit: 1s")
	s.shows(settled, "Running")
	s.apply("TTFlow", "extra", "network: ring, source: pc, destinations: [drive], frameBytes: 100, period: 1ms")
	s.shows("get ttflow extra", "Scheduled")
	s.shows("get events", "TimedOut .*method sca-ilp could not place everything")
	equal(s, "the method", s.plan().Change.Method, "window")
}

func TestAutoSearchesBehindTheFirstAnswer(t *testing.T) {
	s := newSite(t, "backstop")
	g := newGate(s)
	s.kubectl("apply", "-f", backstop)
	s.patch("ttnetwork/backstop", "timeLimit: 5m")
	s.shows("get ttflow probe -o yaml", "reason: SlotNotFound")
	s.shows(settled, "Searching")
	s.settle()

	// A fault does not wait for the search either.
	first := g.waiting(0)
	s.apply("NodeFault", "cut", "network: backstop, node: left, peer: m10")
	s.kubectl("wait", "--for=condition=Ready", "nodefault/cut")
	g.killed(first)
	g.waiting(first)
	nodes := s.nodes()

	g.open()
	s.shows("get ttflow probe -o yaml", "reason: Infeasible", "the joint ILP proves")
	s.shows(settled, "Impossible")
	equal(s, "the nodes rewritten for a proof", s.rewritten(nodes), nil)

	// The proof outlives the operator.
	s.settle()
	proved := s.planJSON()
	s.stop()
	s.start()
	s.settle()
	equal(s, "the plan after a restart", s.planJSON(), proved)

	sync := s.plan().Flows[1]
	s.kubectl("delete", "nodefault", "cut")
	s.kubectl("wait", "--timeout=60s", "--for=condition=AllRunning", "ttnetwork/backstop")
	p := s.plan()
	equal(s, "the change", p.Change, plan.Change{Strategy: plan.Global, Method: "jilp", Flows: []string{"probe"}})
	equal(s, "the flow that ran", p.Flows[1], sync)
	s.publishes(p)
	s.shows(settled, "Running")
}

func TestASearchThatRunsOutOfTimeProvesNothing(t *testing.T) {
	s := newSite(t, "backstop")
	newGate(s)
	s.kubectl("apply", "-f", backstop)
	s.patch("ttnetwork/backstop", "timeLimit: 500ms")
	s.shows(settled, "NotFound")
	s.shows("get ttflow probe -o yaml", "reason: SlotNotFound")
	s.settle()
}

func TestFaultsAreAnsweredWithNoSolver(t *testing.T) {
	t.Setenv("TIMETABLE_SOLVER", filepath.Join(t.TempDir(), "highs"))
	s := newRing(t)
	s.patch("ttnetwork/ring", "method: jilp")
	s.shows("get ttnetwork ring -o yaml", "reason: NoSolver", "type: Stalled", "spec.method: jilp cannot run")
	s.kubectl("apply", "-f", ring+"/faults/link.yaml")
	s.kubectl("wait", "--for=condition=Ready", "nodefault/ring-link")
	if p := s.plan(); !p.Complete() || p.Change.Method != "window" {
		t.Errorf("got %+v", p.Change)
	}
	s.patch("ttnetwork/ring", "method: auto")
	s.kubectl("wait", "--for=condition=Ready", "ttnetwork/ring")
}
