// Package cli is the ttctl command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// Exit codes.
const (
	exitOK         = 0
	exitFailure    = 1
	exitUsage      = 2
	exitIncomplete = 3
)

// errIncomplete ends a command that has printed a valid plan in which
// something is stopped or unserved, or has found that a fault can make it so.
var errIncomplete = errors.New("not everything runs")

// failure is an error in doing what was asked. Any other is in the asking.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// action adapts the body of a command, which runs once its usage is right.
func action(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := run(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

// group returns a command that only holds others.
func group(cmd *cobra.Command, children ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(children...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("a command is needed\n\n%s", cmd.UsageString())
		}
		return fmt.Errorf("unknown command %q", args[0])
	}
	return cmd
}

// Run runs ttctl and returns its exit code.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := group(&cobra.Command{
		Use:   "ttctl",
		Short: "Plan and check time-triggered Ethernet networks",
		Long: `ttctl plans time-triggered Ethernet networks from the manifests that you give
kubectl. It runs the same planner as the operator.

Exit codes:
  0  a valid plan, and everything runs
  3  a valid plan, but something is stopped or a destination is unserved
     (survive: or a fault can make it so)
  1  bad input, a plan that fails verification, or any other failure
  2  wrong usage`,
		SilenceErrors: true,
		SilenceUsage:  true,
	},
		planCommand(),
		verifyCommand(),
		surviveCommand(),
		generateCommand(),
		importCommand(),
		exportCommand(),
		benchCommand(),
		group(&cobra.Command{Use: "get", Short: "Read from a cluster"}, getPlanCommand()),
	)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	switch _, failed := errors.AsType[failure](err); {
	case err == nil:
		return exitOK
	case errors.Is(err, errIncomplete):
		return exitIncomplete
	case failed && ctx.Err() != nil && errors.Is(err, ctx.Err()):
		_, _ = fmt.Fprintln(stderr, "interrupted")
		return exitFailure
	case failed:
		_, _ = fmt.Fprintln(stderr, err)
		return exitFailure
	}
	_, _ = fmt.Fprintf(stderr, "%v\nSee '%s --help'.\n", err, cmd.CommandPath())
	return exitUsage
}
