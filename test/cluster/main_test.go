// Package cluster tests the operator against a real etcd and kube-apiserver.
package cluster

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/localcluster"
	"github.com/timetable-tsn/timetable/internal/localsolvers"
)

// One control plane serves all tests, each in a namespace of its own.
var (
	cluster    *localcluster.Cluster
	admin      client.Client
	kubeconfig string
	// operatorConfig has only the rights of config/rbac.
	operatorConfig *rest.Config
	solvers        []string
)

func TestMain(m *testing.M) {
	ctrllog.SetLogger(logr.Discard())
	if err := run(m); err != nil {
		log.Fatal(err)
	}
}

func run(m *testing.M) (err error) {
	ctx := context.Background()
	if solvers, err = localsolvers.Install("../.."); err != nil {
		return err
	}
	if cluster, err = localcluster.Start(ctx, "../.."); err != nil {
		return err
	}
	defer func() { _ = cluster.Stop() }()

	folder, err := os.MkdirTemp("", "timetable")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	kubeconfig = filepath.Join(folder, "kubeconfig")
	if err := os.WriteFile(kubeconfig, cluster.KubeConfig, 0o600); err != nil {
		return err
	}

	types := runtime.NewScheme()
	builder := runtime.NewSchemeBuilder(scheme.AddToScheme, v1alpha1.AddToScheme)
	if err := builder.AddToScheme(types); err != nil {
		return err
	}
	if admin, err = client.New(cluster.Admin(), client.Options{Scheme: types}); err != nil {
		return err
	}

	for _, args := range [][]string{
		{"apply", "-f", "../../config/rbac/role.yaml"},
		{"create", "clusterrolebinding", "operator", "--clusterrole=timetable-operator", "--user=operator"},
	} {
		if out, err := kubectl(ctx, args...).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
	}
	user, err := cluster.AddUser(envtest.User{Name: "operator"}, &rest.Config{})
	if err != nil {
		return err
	}
	operatorConfig = user.Config()
	m.Run()
	return nil
}

func kubectl(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, cluster.Kubectl, args...)
	cmd.Env = append(os.Environ(), "KUBECONFIG="+kubeconfig, "KUBECACHEDIR="+filepath.Join(filepath.Dir(kubeconfig), "cache"))
	return cmd
}
