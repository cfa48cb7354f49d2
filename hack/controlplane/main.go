// Command controlplane runs a local cluster with the operator until it is
// signalled. hack/cluster.sh starts it from the top of the checkout.
//
//	controlplane OPERATOR KUBECONFIG
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"github.com/go-logr/logr"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/timetable-tsn/timetable/internal/localcluster"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: controlplane OPERATOR KUBECONFIG")
		os.Exit(2)
	}
	log.SetLogger(logr.Discard())
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "controlplane:", err)
		os.Exit(1)
	}
}

func run(operatorPath, kubeconfig string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	cluster, err := localcluster.Start(ctx, ".")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, cluster.Stop()) }()

	// The file appears whole, as the sign that the cluster is up.
	if err := os.WriteFile(kubeconfig+".new", cluster.KubeConfig, 0o600); err != nil {
		return err
	}
	if err := os.Rename(kubeconfig+".new", kubeconfig); err != nil {
		return err
	}

	operator := exec.CommandContext(ctx, operatorPath, "--kubeconfig", kubeconfig)
	operator.Stdout, operator.Stderr = os.Stdout, os.Stderr
	if err := operator.Run(); ctx.Err() == nil {
		// Someone may have ended it in order to run their own.
		fmt.Fprintln(os.Stderr, "the operator has ended, and the cluster runs on:", err)
		<-ctx.Done()
	}
	return nil
}
