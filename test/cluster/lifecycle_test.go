package cluster

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/record"
)

func TestApplyFaultAndRepair(t *testing.T) {
	s := newRing(t)
	s.kubectl("wait", "--for=condition=Ready", "ttn,ttf", "--all")
	first := s.planJSON()
	equal(s, "the cluster's plan and ttctl's", first, s.ttctl("", "plan", "-f", ring, "-o", "json"))
	s.publishes(s.plan())
	equal(s, "nodes with a schedule", len(s.nodes()), 7)

	before := s.nodes()
	s.kubectl("apply", "-f", ring+"/faults/link.yaml")
	s.kubectl("wait", "--for=condition=Ready", "nf/ring-link")
	equal(s, "the cluster's plan and ttctl's", s.planJSON(),
		s.ttctl(first, "plan", "-f", ring, "-f", ring+"/faults/link.yaml", "--previous", "-", "-o", "json"))
	s.publishes(s.plan())
	equal(s, "rewritten nodes", s.rewritten(before), []string{"drive", "pc", "sw1", "sw2", "sw3"})
	equal(s, "the revisions of a changed and an unchanged node", []int64{s.schedule("sw3").Revision, s.schedule("camera").Revision}, []int64{2, 1})

	s.apply("NodeFault", "camera", "network: ring, node: camera")
	s.shows("get ttnetworks,ttflows,nodefaults",
		`ring +True +3 +Global +1/1 +2/3 +2 .*1 flow stopped \(image\)`,
		`image +ring +False +Stopped .*its source, end system camera, has failed`,
		`setpoint +ring +True +Scheduled +1ms +[\d.]+us .*pc > sw1 > sw3 > sw2 > drive`,
		`ring-link +ring +link sw1 - sw2 +True +2 +Global +[\d.]+m?s .*2 flows rerouted`,
		`camera +ring +node camera +True +3 +Global .*1 flow stopped`)
	s.shows("get events",
		`Normal +Planned +ttnetwork/ring +Revision 1`, `Normal +Reconfigured +ttnetwork/ring +Revision 2 \(Global\): 2 flows rerouted`,
		`Warning +Reconfigured +ttnetwork/ring +Revision 3`, `Warning +SourceStopped +ttflow/image`, `Normal +Answered +nodefault/ring-link`)

	s.kubectl("delete", "nodefaults", "--all")
	s.awaitRevision(4)
	s.kubectl("wait", "--for=condition=AllRunning", "ttn/ring")
	equal(s, "what the repair changed", s.plan().Change.Flows, []string{"image"})
	s.publishes(s.plan())

	s.settle()
	equal(s, "ConfigMaps of the record", len(s.configMaps(client.HasLabels{record.LabelNetwork})), 2)
}

func TestEditAndDelete(t *testing.T) {
	s := newRing(t)
	before := s.nodes()
	s.patch("ttflow/setpoint", "deadline: 90us")
	s.shows("get ttflow/setpoint -o jsonpath={.status.observedGeneration}", "^2$")
	equal(s, "nodes rewritten for a longer deadline", s.rewritten(before), nil)

	s.patch("ttflow/setpoint", "frameBytes: 400")
	s.awaitRevision(2)
	equal(s, "edited flows", s.plan().Change.Flows, []string{"setpoint"})

	// A flow that comes back within the grace period has not moved.
	before = s.nodes()
	saved := s.kubectl("get", "ttflow/image", "-o", "yaml")
	s.kubectl("delete", "ttflow/image")
	s.settle()
	_, err := s.tryKubectl(saved, "create", "-f", "-")
	s.must(err)
	s.kubectl("wait", "--for=condition=Ready", "ttflow/image")
	equal(s, "nodes rewritten for a flow that came back", s.rewritten(before), nil)

	s.patch("ttnetwork/ring", "removalGrace: 2s")
	deleted := time.Now()
	s.kubectl("delete", "ttflow/image")
	s.awaitRevision(3)
	if held := time.Since(deleted); held < 2*time.Second {
		t.Errorf("the slots were held for only %v", held)
	}
	equal(s, "the camera's streams", s.schedule("camera").Sends, nil)

	s.kubectl("patch", "ttnetwork/ring", "--type=json", "-p", `[{op: remove, path: /spec/links/5}, {op: remove, path: /spec/endSystems/3}]`)
	s.shows("get configmaps -l timetable.dev/node=camera", "No resources")

	epoch := s.schedule("pc").Epoch
	s.kubectl("delete", "ttnetwork/ring")
	s.shows("get configmaps", "No resources")
	s.shows("get ttflow/setpoint", `False .*no valid TTNetwork "ring"`)

	s.kubectl("apply", "-f", ring)
	if status := s.awaitRevision(1); status.Epoch <= epoch || s.schedule("pc").Epoch != status.Epoch {
		t.Errorf("the epoch went from %d to %d", epoch, status.Epoch)
	}
}

func TestBadObjectsHarmNothingElse(t *testing.T) {
	s := newRing(t)
	before := s.nodes()
	const flow = "network: ring, source: spare, frameBytes: 64, "
	s.apply("TTFlow", "typo", flow+"destinations: [drvie], period: 1ms")
	s.apply("TTFlow", "overflow", flow+"destinations: [drive], period: 99999999999h")
	s.apply("TTFlow", "shaped", flow+"destinations: [drive], period: 1ms, class: AVB, due: 1ms")
	s.apply("NodeFault", "nowhere", "network: ring, node: sw9")
	s.patch("ttflow/setpoint", "source: nobody")
	s.shows("get ttn,ttf,nf",
		`ring +True +1 .*Refused as invalid`, `image +ring +True`,
		`typo +ring +False .*spec.destinations\[0\]: "drvie".*did you mean "drive"`,
		`overflow +ring +False .*spec.period`, `shaped +ring +False .*spec.due: a flow of class AVB has no windows`, `nowhere .*False .*spec.node: "sw9"`,
		`setpoint +ring +False +Scheduled .*spec.source: "nobody".*last valid version stays in force`)
	s.kubectl("wait", "--for=condition=Stalled", "ttflow/typo")

	s.patch("ttnetwork/ring", "switches: [{name: sw1}]")
	s.shows("get ttn", `ring +False +1 .*spec.links\[0\].endpoints\[1\]`)
	equal(s, "nodes rewritten for bad edits", s.rewritten(before), nil)

	// The last valid versions outlive the operator, and faults are still answered.
	s.stop()
	s.start()
	s.kubectl("apply", "-f", ring+"/faults/controller.yaml")
	s.apply("TTFlow", "typo", flow+"destinations: [drive], period: 1ms")
	s.shows("get ttf,nf", `ring-controller .*True .*motion moved from pc core 0 to spare core 0`, `setpoint .*Scheduled`, `typo +ring +True`)

	s.kubectl("apply", "-f", ring)
	s.kubectl("wait", "--for=condition=Ready", "ttn/ring", "ttf/setpoint")
	if status := s.kubectl("get", "ttn/ring", "ttf/setpoint", "-o", "jsonpath={..conditions[*].type}"); strings.Contains(status, "Stalled") {
		t.Errorf("Stalled stays after the fix: %s", status)
	}
}

func TestHalfOfARenameWaitsForTheOther(t *testing.T) {
	s := newRing(t)
	before := s.nodes()
	s.patch("ttnetwork/ring", "applications: [{name: servo, endSystem: pc, wcet: 400us, period: 1ms}]")
	s.shows("get ttn", `False .*this edit would invalidate TTFlow "image"`)
	equal(s, "nodes rewritten half-way", s.rewritten(before), nil)

	s.patch("ttflow/setpoint", "source: servo")
	s.patch("ttflow/position", "destinations: [servo]")
	s.patch("ttflow/image", "destinations: [servo, spare]")
	s.kubectl("wait", "--for=condition=Ready", "ttn/ring")
	equal(s, "nodes rewritten", s.rewritten(before), []string{"pc"})
}

func TestObjectsMayArriveInAnyOrder(t *testing.T) {
	s := newSite(t, "ring")
	s.kubectl("apply", "-f", ring+"/faults/link.yaml")
	s.shows("get nf", `False .*no valid TTNetwork "ring"`)
	s.kubectl("apply", "-f", ring)
	s.shows("get ttf,nf", `setpoint +ring +True .*sw3`, `ring-link .*True +1 +Initial`)
}

func TestABurstIsOnePlanAndIdleIsSilent(t *testing.T) {
	s := newSite(t, "orion")
	s.kubectl("create", "-f", orion)
	s.shows("get ttn", "200/200")
	// A busy machine may pause the burst, but not between every two flows.
	if revision := s.awaitRevision(1).Revision; revision > 5 {
		t.Errorf("201 objects took %d revisions", revision)
	}
	s.kubectl("wait", "--for=condition=Ready", "ttflow/flow-200")
	s.awaitPrepared(s.plan().Revision)
	s.settle()

	// Only the flows that a fault changes have their status written.
	s.kubectl("apply", "-f", orion+"/faults/link.yaml")
	s.kubectl("wait", "--for=condition=Ready", "nf/orion-link")
	p := s.plan()
	s.publishes(p)
	for _, write := range s.takeWrites() {
		if name, isFlow := strings.CutPrefix(write, "PUT ttflows/"); isFlow && !slices.Contains(p.Change.Flows, strings.TrimSuffix(name, "/status")) {
			t.Errorf("%s, though the flow did not change", write)
		}
	}

	s.awaitPrepared(p.Revision)
	s.settle()
	time.Sleep(2 * calm)
	equal(s, "writes when idle", s.takeWrites(), nil)
}

func TestAFaultDoesNotWaitForABurstOfEdits(t *testing.T) {
	s := newRing(t)
	fault := &v1alpha1.NodeFault{Spec: v1alpha1.NodeFaultSpec{Network: "ring", Node: "sw1", Peer: "sw2"}}
	fault.Namespace, fault.Name = s.namespace, "cable"
	flow := &v1alpha1.TTFlow{}
	flow.Namespace, flow.Name = s.namespace, "image"

	// The edits never pause, so only the end of the longest burst would plan them.
	for size := 1000; fault.Status.Revision == 0; size++ {
		s.must(admin.Patch(t.Context(), flow, client.RawPatch(types.MergePatchType, fmt.Appendf(nil, `{"spec": {"frameBytes": %d}}`, 1000+size%100))))
		if size == 1005 {
			s.must(admin.Create(t.Context(), fault))
		} else if size > 1005 {
			s.must(admin.Get(t.Context(), client.ObjectKeyFromObject(fault), fault))
		}
	}
	if changed := fault.Status.Conditions[0].Message; changed != "2 flows rerouted" {
		t.Errorf("the fault's plan holds more than the fault: %s", changed)
	}
}
