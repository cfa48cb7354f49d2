// Command operator plans every TTNetwork in a cluster, and publishes each
// node's schedule in a ConfigMap.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"

	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client/config"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/log/zap"
	"sigs.k8s.io/controller-runtime/pkg/manager/signals"

	"github.com/timetable-tsn/timetable/controllers"
)

func main() {
	var options controllers.Options
	flag.StringVar(&options.MetricsAddress, "metrics-bind-address", "0", "host:port for controller-runtime's metrics, over plain HTTP; 0 for none")
	flag.StringVar(&options.ProbeAddress, "health-probe-bind-address", "0", "host:port for /healthz and /readyz; 0 for none")
	flag.BoolVar(&options.LeaderElection, "leader-elect", false, "take a Lease, so that one replica works at a time")
	flag.StringVar(&options.LeaderElectionNamespace, "leader-election-namespace", "", "the Lease's namespace (default: the Pod's)")
	preparedMiB := flag.Uint("prepared-mib", 32, "memory for each network's prepared plans, in MiB; 0 keeps none")
	var logging zap.Options
	logging.BindFlags(flag.CommandLine)
	flag.Parse()
	options.PreparedBytes = cmp.Or(int(min(*preparedMiB, math.MaxInt>>20))<<20, -1)

	logger := zap.New(zap.UseFlagOptions(&logging))
	log.SetLogger(logger)
	klog.SetLogger(logger)

	cluster, err := config.GetConfig()
	if err == nil {
		err = controllers.Run(signals.SetupSignalHandler(), cluster, options)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "operator:", err)
		os.Exit(1)
	}
}
