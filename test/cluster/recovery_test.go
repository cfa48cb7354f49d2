package cluster

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	typedcorev1 "k8s.io/client-go/kubernetes/typed/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/record"
)

func TestRestartWritesNothing(t *testing.T) {
	s := newRing(t)
	s.kubectl("apply", "-f", ring+"/faults/controller.yaml")
	// This flow would fit if the others were planned afresh around it.
	s.apply("TTFlow", "a-hog", "network: ring, source: spare, destinations: [drive], frameBytes: 1500, framesPerPeriod: 8, period: 1ms, deadline: 9ms")
	s.shows("get ttf", "a-hog +ring +False +Stopped")
	s.settle()
	before, p := s.configMaps(), s.planJSON()

	s.stop()
	s.start()
	// An answer shows that the new operator has been through the network.
	s.apply("TTFlow", "probe", "network: ring, source: nobody, destinations: [drive], frameBytes: 64, period: 1ms")
	s.shows("get ttn", "Refused as invalid: TTFlow probe")
	time.Sleep(calm)
	for _, write := range s.takeWrites() {
		if write != "PUT ttflows/probe/status" && write != "PUT ttnetworks/ring/status" && write != "POST events" {
			t.Errorf("after a restart: %s", write)
		}
	}
	equal(s, "ConfigMaps", s.configMaps(), before)

	s.stop()
	s.kubectl("apply", "-f", ring+"/faults/link.yaml")
	s.kubectl("delete", "nf/ring-controller")
	equal(s, "the plan while no operator runs", s.planJSON(), p)
	s.start()
	s.kubectl("wait", "--for=condition=Ready", "nf/ring-link")
	equal(s, "where the application runs", s.plan().Applications[0].EndSystem, "spare")
}

func TestAPublicationThatBreaksOffIsFinished(t *testing.T) {
	for name, refused := range map[string]string{"at the chunk": "POST configmaps", "at the head": "PUT configmaps/ring.plan", "at a node": "PUT configmaps/ring.sw3"} {
		t.Run(name, func(t *testing.T) {
			s := newRing(t)
			want := s.ttctl(s.planJSON(), "plan", "-f", ring, "-f", ring+"/faults/link.yaml", "--previous", "-", "-o", "json")
			s.setRefuse(func(write string) bool { return strings.HasPrefix(write, refused) })
			s.kubectl("apply", "-f", ring+"/faults/link.yaml")
			s.shows("get ttn,nf", `ring +False .*the connection broke`, `ring-link .*False`)

			s.stop()
			s.setRefuse(nil)
			s.start()
			s.kubectl("wait", "--for=condition=Ready", "nf/ring-link", "ttn/ring")
			equal(s, "the plan", s.planJSON(), want)
			s.publishes(s.plan())
			s.shows("get configmaps -o name -l "+record.LabelNetwork, `^(configmap/\S+\n){2}$`)
		})
	}
}

func (s *site) dataOf() map[string]string {
	data := map[string]string{}
	for node, cm := range s.nodes() {
		data[node] = cm.Data[schedule.Key]
	}
	return data
}

func TestTamperingIsPutBack(t *testing.T) {
	s := newRing(t)
	nodes, data, p := s.nodes(), s.dataOf(), s.planJSON()
	putBack := func() {
		t.Helper()
		s.settle()
		equal(s, "schedules", s.dataOf(), data)
		equal(s, "the plan", s.planJSON(), p)
	}

	s.kubectl("patch", "configmap", nodes["sw1"].Name, "-p", `{"data": {"schedule.json": "{", "extra": "x"}}`)
	s.kubectl("patch", "configmap", nodes["sw2"].Name, "-p", `{"data": {"schedule.json": "{}"}, "immutable": true}`)
	s.kubectl("label", "configmap", nodes["sw3"].Name, "timetable.dev/owned-", "timetable.dev/network-")
	s.kubectl("delete", "configmap", nodes["pc"].Name)
	s.kubectl("delete", "configmap", "-l", record.LabelSequence)
	putBack()
	s.kubectl("delete", "configmaps", "--all")
	putBack()

	// An agent may have seen the forged revision, so only a new epoch can follow it.
	epoch, forged := s.schedule("sw1").Epoch, s.nodes()["sw1"]
	forged.Data[schedule.Key] = strings.Replace(data["sw1"], `"revision":1,`, `"revision":99,`, 1)
	s.must(admin.Update(t.Context(), &forged))
	s.shows("get ttn/ring -o jsonpath={.status.epoch}", fmt.Sprint(epoch+1))
	equal(s, "epoch and revision", []int64{s.schedule("sw1").Epoch, s.schedule("sw1").Revision}, []int64{epoch + 1, 1})
}

func TestNothingOfTheNetworksIsCopied(t *testing.T) {
	s := newSite(t, "net")
	manifest := strings.Replace(object("TTNetwork", "net", "endSystems: [{name: A_1}, {name: a.1}]"), "{name: net}", "{name: net, labels: {team: x}, annotations: {team: x}}", 1)
	_, err := s.tryKubectl(manifest, "create", "-f", "-")
	s.must(err)
	s.awaitRevision(1)
	equal(s, "schedules of two nodes with like names", len(s.nodes()), 2)
	for _, cm := range s.configMaps() {
		if owner := metav1.GetControllerOf(&cm); cm.Labels["team"] != "" || len(cm.Annotations) > 0 || owner == nil || owner.Name != "net" {
			t.Errorf("%+v", cm.ObjectMeta)
		}
	}
	s.shows("get ttn/net -o jsonpath={.metadata.generation}", "^1$")
}

func TestRestoreFromABackupMovesNothing(t *testing.T) {
	s := newRing(t)
	s.kubectl("apply", "-f", ring+"/faults/controller.yaml")
	s.apply("NodeFault", "camera", "network: ring, node: camera")
	s.shows("get ttn", "2/3")
	s.settle()
	p, epoch, backup := s.planJSON(), s.schedule("sw1").Epoch, s.configMaps()
	s.stop()

	restored := newSite(t, "ring")
	for _, cm := range backup {
		cm.ObjectMeta = metav1.ObjectMeta{Namespace: restored.namespace, Name: cm.Name, Labels: cm.Labels}
		restored.must(admin.Create(t.Context(), &cm))
	}
	// The network comes well before its flows and faults.
	network := &v1alpha1.TTNetwork{}
	s.must(admin.Get(t.Context(), client.ObjectKey{Namespace: s.namespace, Name: "ring"}, network))
	network.ObjectMeta = metav1.ObjectMeta{Namespace: restored.namespace, Name: "ring"}
	s.must(admin.Create(t.Context(), network))
	restored.awaitRevision(1)
	equal(s, "the plan half-way", restored.planJSON(), p)

	restored.kubectl("apply", "-f", ring, "-f", ring+"/faults/controller.yaml")
	restored.apply("NodeFault", "camera", "network: ring, node: camera")
	restored.kubectl("wait", "--for=condition=Ready", "nf", "--all")
	equal(s, "the plan", restored.planJSON(), p)
	for node, cm := range restored.nodes() {
		if owner := metav1.GetControllerOf(&cm); owner == nil || owner.UID != network.UID || restored.schedule(node).Epoch <= epoch {
			t.Errorf("node %s: owner %v, epoch %d after %d", node, owner, restored.schedule(node).Epoch, epoch)
		}
	}
}

func TestALostRecordIsReportedNotReplanned(t *testing.T) {
	for name, selector := range map[string]string{"chunk": record.LabelSequence, "whole": record.LabelNetwork} {
		t.Run(name, func(t *testing.T) {
			s := newRing(t)
			s.stop()
			before, epoch := s.nodes(), s.schedule("pc").Epoch
			s.kubectl("delete", "configmaps", "-l", selector)
			s.start()
			s.shows("get ttn", `False .*the plan of record is damaged: ConfigMap ring.plan\S* is missing`)
			equal(s, "rewritten nodes", s.rewritten(before), nil)

			s.kubectl("delete", "configmaps", "-l", record.LabelNetwork+"=ring")
			s.kubectl("delete", "configmaps", "-l", schedule.LabelNetwork+"=ring")
			s.kubectl("wait", "--for=condition=Ready", "ttn/ring")
			// Revisions start again, so in the old epoch nodes would refuse them.
			if now := s.schedule("pc").Epoch; now <= epoch {
				t.Errorf("the epoch went from %d to %d", epoch, now)
			}
		})
	}
}

func TestARecordPastOneMebibyteIsSplit(t *testing.T) {
	s := newRing(t)
	s.stop()
	core, err := typedcorev1.NewForConfig(cluster.Admin())
	s.must(err)
	configMaps := core.ConfigMaps(s.namespace)
	r, err := record.Fetch(t.Context(), configMaps, "ring")
	s.must(err)

	noise := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	r.Summary = base64.StdEncoding.EncodeToString(noise)
	stored, err := r.Encode()
	s.must(err)
	s.must(configMaps.Delete(t.Context(), stored.Head.Name, metav1.DeleteOptions{}))
	for _, cm := range append(append([]*corev1.ConfigMap{}, stored.Chunks...), stored.Head) {
		_, err := configMaps.Create(t.Context(), cm, metav1.CreateOptions{})
		s.must(err)
	}
	again, err := record.Fetch(t.Context(), configMaps, "ring")
	s.must(err)
	if len(stored.Chunks) < 4 || again.Summary != r.Summary {
		t.Errorf("%d chunks gave back %d of %d bytes", len(stored.Chunks), len(again.Summary), len(r.Summary))
	}
}
