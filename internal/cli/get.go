package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	corev1 "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/tools/clientcmd"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/solver/verify"
)

type getPlanOptions struct {
	format     format
	kubeconfig string
	overrides  clientcmd.ConfigOverrides
}

func getPlanCommand() *cobra.Command {
	o := &getPlanOptions{}
	cmd := &cobra.Command{
		Use:   "plan NETWORK",
		Short: "Print the plan that is in force in a cluster",
		Example: `  ttctl get plan orion
  ttctl get plan orion -o json | ttctl plan -f examples/orion --previous -`,
		Args: cobra.ExactArgs(1),
		RunE: action(o.run),
	}
	o.format.addFlag(cmd)
	cmd.Flags().StringVarP(&o.overrides.Context.Namespace, "namespace", "n", "", "the TTNetwork's namespace (default: the context's)")
	cmd.Flags().StringVar(&o.kubeconfig, "kubeconfig", "", "the kubeconfig file (default: $KUBECONFIG, or ~/.kube/config)")
	cmd.Flags().StringVar(&o.overrides.CurrentContext, "context", "", "the kubeconfig context")
	return cmd
}

func (o *getPlanOptions) run(cmd *cobra.Command, args []string) error {
	configMaps, namespace, err := o.connect()
	if clientcmd.IsEmptyConfig(err) {
		return errors.New("no cluster is configured: set KUBECONFIG, or give --kubeconfig")
	} else if err != nil {
		return fmt.Errorf("kubeconfig: %w", err)
	}

	r, err := record.Fetch(cmd.Context(), configMaps, args[0])
	if errors.Is(err, record.ErrNotFound) {
		return fmt.Errorf("TTNetwork %q in namespace %q has no plan: check that it exists, is valid, and that the operator runs", args[0], namespace)
	} else if err != nil {
		return fmt.Errorf("reading the plan of TTNetwork %q in namespace %q: %w", args[0], namespace, err)
	}
	m, _ := r.Input.Checkable()
	if err := verify.Check(m, r.Plan, nil); err != nil {
		return fmt.Errorf("the plan of record of TTNetwork %q is not valid:\n%w", args[0], err)
	}
	return o.format.print(cmd.OutOrStdout(), r.Plan, describe.Changes(nil, r.Plan), r.Summary)
}

func (o *getPlanOptions) connect() (corev1.ConfigMapInterface, string, error) {
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	rules.ExplicitPath = o.kubeconfig
	loader := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, &o.overrides)
	config, err := loader.ClientConfig()
	if err != nil {
		return nil, "", err
	}
	namespace, _, err := loader.Namespace()
	if err != nil {
		return nil, "", err
	}
	// client-go's default of five requests a second would pace a plan's chunks.
	config.QPS, config.Timeout = -1, 30*time.Second
	client, err := corev1.NewForConfig(config)
	if err != nil {
		return nil, "", err
	}
	return client.ConfigMaps(namespace), namespace, nil
}
