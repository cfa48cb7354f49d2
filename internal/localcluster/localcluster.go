// Package localcluster runs a real etcd and kube-apiserver on loopback, for
// the demo and the tests. There is no kubelet and no controller manager.
package localcluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
)

// Cluster is a running control plane with Timetable's CRDs installed.
type Cluster struct {
	*envtest.Environment
	// Kubectl is the path of a kubectl that matches the server.
	Kubectl string
}

// Start starts a cluster. root is the top of the checkout.
func Start(ctx context.Context, root string) (*Cluster, error) {
	find := exec.CommandContext(ctx, filepath.Join(root, "hack", "kube-binaries.sh"))
	find.Stderr = os.Stderr
	out, err := find.Output()
	if err != nil {
		return nil, fmt.Errorf("finding etcd and kube-apiserver: %w", err)
	}
	binaries := strings.TrimSpace(string(out))

	env := &envtest.Environment{
		BinaryAssetsDirectory:    binaries,
		CRDDirectoryPaths:        []string{filepath.Join(root, "config", "crd", "bases")},
		ErrorIfCRDPathMissing:    true,
		ControlPlaneStartTimeout: 2 * time.Minute,
		// Whatever the environment says, never touch a cluster of the user's.
		UseExistingCluster: new(false),
	}
	env.ControlPlane.GetAPIServer().Configure().Set("advertise-address", "127.0.0.1")
	if _, err := env.Start(); err != nil {
		return nil, errors.Join(err, env.Stop())
	}
	return &Cluster{Environment: env, Kubectl: filepath.Join(binaries, "kubectl")}, nil
}

// Admin returns an administrator's configuration, with no client-side rate limit.
func (c *Cluster) Admin() *rest.Config {
	config := rest.CopyConfig(c.Config)
	config.QPS = -1
	return config
}
