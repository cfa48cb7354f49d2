package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/manifest"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

type verifyOptions struct {
	input
	plan string
}

func verifyCommand() *cobra.Command {
	o := &verifyOptions{}
	cmd := &cobra.Command{
		Use:     "verify -f FILE|DIR|- ... --plan plan.json",
		Short:   "Check a plan against the manifests, without the planner",
		Example: "  ttctl verify -f examples/ring --plan plan.json",
		Args: func(_ *cobra.Command, args []string) error {
			if o.plan == "" {
				return errors.New("name the plan with --plan")
			}
			return o.check(args, o.plan)
		},
		RunE: action(o.run),
	}
	o.addFlags(cmd, "the plan before; also check that nothing changed that was not affected")
	cmd.Flags().StringVar(&o.plan, "plan", "", "the plan to check, as JSON or YAML")
	return cmd
}

func (o *verifyOptions) run(cmd *cobra.Command, _ []string) error {
	_, p, err := o.verified(cmd, o.plan)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(cmd.OutOrStdout(), "Revision %d of %s is valid: %s.\n", p.Revision, p.Network, describe.Count(p)); err != nil {
		return err
	}
	return verdict(p)
}

// verified reads the manifests and the plan at path, and checks the one against the other.
func (in *input) verified(cmd *cobra.Command, path string) (*model.Model, *plan.Plan, error) {
	set, err := in.load(cmd)
	if err != nil {
		return nil, nil, err
	}
	m, problems := set.Input.Checkable()
	if err := set.Explain(problems); err != nil {
		return nil, nil, err
	}
	p, err := manifest.ReadPlan(path, cmd.InOrStdin(), m.Network.Name)
	if err != nil {
		return nil, nil, err
	}
	previous, err := in.previousPlan(cmd, m.Network.Name)
	if err != nil {
		return nil, nil, err
	}

	if err := verify.Check(m, p, previous); err != nil {
		return nil, nil, fmt.Errorf("%s is not a valid plan for network %q:\n%w", path, p.Network, err)
	}
	return m, p, nil
}
