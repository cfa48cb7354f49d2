package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/controllers"
	"github.com/timetable-tsn/timetable/internal/cli"
	"github.com/timetable-tsn/timetable/solver/plan"
)

const (
	ring   = "../../examples/ring"
	orion  = "../../examples/orion"
	ladder = "../../examples/ladder"
	// calm is long enough for every delayed reconcile to have happened.
	calm = 1500 * time.Millisecond
)

// site is a namespace with an operator whose writes are recorded.
type site struct {
	*testing.T
	namespace, network string
	stop               func()

	mu     sync.Mutex
	writes []string
	// refuse may fail a write before it reaches the API server.
	refuse func(write string) bool
}

func newSite(t *testing.T, network string) *site {
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "site-"}}
	s := &site{T: t, network: network}
	s.must(admin.Create(t.Context(), namespace))
	s.namespace = namespace.Name
	s.start()
	t.Cleanup(func() {
		s.stop()
		// Nothing collects a namespace here, and later operators would plan it.
		for _, kind := range []client.Object{&v1alpha1.TTNetwork{}, &v1alpha1.TTFlow{}, &v1alpha1.NodeFault{}} {
			s.must(admin.DeleteAllOf(context.Background(), kind, client.InNamespace(s.namespace)))
		}
	})
	return s
}

// newRing returns a site where examples/ring has been planned.
func newRing(t *testing.T) *site {
	s := newSite(t, "ring")
	s.kubectl("apply", "-f", ring)
	s.awaitRevision(1)
	return s
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func (s *site) start() {
	config := rest.CopyConfig(operatorConfig)
	config.Wrap(func(next http.RoundTripper) http.RoundTripper {
		return transport(func(r *http.Request) (*http.Response, error) {
			if _, path, here := strings.Cut(r.URL.Path, "/"+s.namespace+"/"); here && r.Method != http.MethodGet && s.note(r.Method+" "+path) {
				return nil, errors.New("the connection broke")
			}
			return next.RoundTrip(r)
		})
	})

	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- controllers.Run(ctx, config, controllers.Options{}) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.Errorf("the operator failed: %v", err)
		}
	})
}

func (s *site) note(write string) (refused bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writes = append(s.writes, write)
	return s.refuse != nil && s.refuse(write)
}

func (s *site) setRefuse(refuse func(write string) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refuse = refuse
}

// takeWrites returns the operator's writes since the last call.
func (s *site) takeWrites() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	writes := s.writes
	s.writes = nil
	return writes
}

// settle waits until the operator has written nothing for a while.
func (s *site) settle() {
	s.Helper()
	s.takeWrites()
	s.eventually(func() error {
		time.Sleep(calm)
		if writes := s.takeWrites(); len(writes) > 0 {
			return fmt.Errorf("the operator keeps writing: %v", writes)
		}
		return nil
	})
}

func (s *site) tryKubectl(stdin string, args ...string) (string, error) {
	cmd := kubectl(s.Context(), append([]string{"-n", s.namespace}, args...)...)
	cmd.Stdin = strings.NewReader(stdin)
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("kubectl %v: %w: %s", args, err, out)
	}
	return string(out), err
}

func (s *site) kubectl(args ...string) string {
	s.Helper()
	out, err := s.tryKubectl("", args...)
	s.must(err)
	return out
}

func object(kind, name, spec string) string {
	return fmt.Sprintf("apiVersion: timetable.dev/v1alpha1\nkind: %s\nmetadata: {name: %s}\nspec: {%s}\n", kind, name, spec)
}

func (s *site) apply(kind, name, spec string) {
	s.Helper()
	_, err := s.tryKubectl(object(kind, name, spec), "apply", "-f", "-")
	s.must(err)
}

func (s *site) patch(target, spec string) {
	s.Helper()
	s.kubectl("patch", target, "--type=merge", "-p", "spec: {"+spec+"}")
}

func (s *site) eventually(check func() error) {
	s.Helper()
	deadline := time.Now().Add(time.Minute)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			s.Fatal(err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// shows waits until kubectl's output matches every pattern.
func (s *site) shows(command string, patterns ...string) {
	s.Helper()
	s.eventually(func() error {
		out, err := s.tryKubectl("", strings.Fields(command)...)
		for _, pattern := range patterns {
			if err == nil && !regexp.MustCompile(pattern).MatchString(out) {
				err = fmt.Errorf("kubectl %s lacks %q:\n%s", command, pattern, out)
			}
		}
		return err
	})
}

// awaitRevision waits until the network is ready at the revision or later.
func (s *site) awaitRevision(revision int64) v1alpha1.TTNetworkStatus {
	s.Helper()
	var n v1alpha1.TTNetwork
	s.eventually(func() error {
		err := admin.Get(s.Context(), client.ObjectKey{Namespace: s.namespace, Name: s.network}, &n)
		if err == nil && (n.Status.Revision < revision || n.Status.ObservedGeneration != n.Generation) {
			err = fmt.Errorf("want revision %d, have %+v", revision, n.Status)
		}
		return err
	})
	return n.Status
}

// ttctl returns what a command prints, which must be about a valid plan.
func (s *site) ttctl(stdin string, args ...string) string {
	s.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Run(s.Context(), args, strings.NewReader(stdin), &stdout, &stderr); code != 0 && code != 3 {
		s.Fatalf("ttctl %v exits %d: %s", args, code, &stderr)
	}
	return stdout.String()
}

func (s *site) planJSON() string {
	s.Helper()
	return s.ttctl("", "get", "plan", s.network, "-n", s.namespace, "--kubeconfig", kubeconfig, "-o", "json")
}

func (s *site) plan() (p plan.Plan) {
	s.Helper()
	s.must(json.Unmarshal([]byte(s.planJSON()), &p))
	return p
}

func (s *site) configMaps(selector ...client.ListOption) []corev1.ConfigMap {
	s.Helper()
	var list corev1.ConfigMapList
	s.must(admin.List(s.Context(), &list, append(selector, client.InNamespace(s.namespace))...))
	return list.Items
}

// nodes returns the nodes' ConfigMaps, by node.
func (s *site) nodes() map[string]corev1.ConfigMap {
	s.Helper()
	all := map[string]corev1.ConfigMap{}
	for _, cm := range s.configMaps(client.MatchingLabels{schedule.LabelNetwork: s.network}) {
		all[cm.Labels[schedule.LabelNode]] = cm
	}
	return all
}

func (s *site) schedule(node string) (out schedule.Schedule) {
	s.Helper()
	s.must(json.Unmarshal([]byte(s.nodes()[node].Data[schedule.Key]), &out))
	return out
}

// rewritten names the nodes whose ConfigMaps are not as they were.
func (s *site) rewritten(before map[string]corev1.ConfigMap) []string {
	now := s.nodes()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(now)), func(node string) bool { return now[node].ResourceVersion == before[node].ResourceVersion })
}

// publishes checks that the nodes' schedules hold exactly the plan's hops, gates and shapers.
func (s *site) publishes(p plan.Plan) {
	s.Helper()
	var want, got []string
	for _, shaper := range p.Shapers {
		want = append(want, fmt.Sprint(shaper.Node, shaper.Peer, shaper.IdleSlopeBps))
	}
	for _, f := range p.Flows {
		for _, route := range f.Routes {
			for _, h := range route.Hops {
				want = append(want, fmt.Sprint(f.Name, " ", h))
			}
		}
	}
	for _, port := range p.Ports {
		want = append(want, fmt.Sprint(port.Node, port.Peer, port.Interface, port.CycleNs, port.Gates))
	}
	for node, cm := range s.nodes() {
		var one schedule.Schedule
		s.must(json.Unmarshal([]byte(cm.Data[schedule.Key]), &one))
		for _, e := range slices.Concat(one.Sends, one.Forwarding) {
			for _, w := range e.Out {
				got = append(got, fmt.Sprint(e.Flow, " ", plan.Hop{From: node, To: w.Peer, OffsetNs: w.OffsetNs, LengthNs: w.LengthNs}))
			}
		}
		for _, e := range one.Routed {
			for _, out := range e.Out {
				got = append(got, fmt.Sprint(e.Flow, " ", plan.Hop{From: node, To: out.Peer}))
			}
		}
		for _, shaper := range one.Shapers {
			got = append(got, fmt.Sprint(node, shaper.Peer, shaper.IdleSlopeBps))
		}
		for _, port := range one.Ports {
			got = append(got, fmt.Sprint(node, port.Peer, port.Interface, port.CycleNs, port.Gates))
		}
	}
	slices.Sort(want)
	slices.Sort(got)
	equal(s, "the published windows and gates", got, want)
}

func equal[T any](s *site, what string, got, want T) {
	s.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		s.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}
