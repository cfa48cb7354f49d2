package cli

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/manifest"
	"github.com/timetable-tsn/timetable/solver/plan"
)

var errStdinTwice = errors.New("standard input can be read only once")

// input holds the flags that name manifests and the previous plan.
type input struct {
	paths     []string
	recursive bool
	network   string
	previous  string
}

func (in *input) addFlags(cmd *cobra.Command, previousUsage string) {
	in.addManifestFlags(cmd, "which TTNetwork, if there are several: NAME or NAMESPACE/NAME")
	cmd.Flags().StringVar(&in.previous, "previous", "", previousUsage)
}

func (in *input) addManifestFlags(cmd *cobra.Command, networkUsage string) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&in.paths, "filename", "f", nil, "manifests: a file, a folder, or - for standard input; may be repeated")
	flags.BoolVarP(&in.recursive, "recursive", "R", false, "also read the folders within a folder")
	flags.StringVar(&in.network, "network", "", networkUsage)
}

// check takes further arguments as manifests, so that `-f *.yaml` works.
func (in *input) check(args []string, plans ...string) error {
	if len(in.paths) == 0 {
		return errors.New("name the manifests with -f")
	}
	named := slices.Concat(in.paths, args)
	in.paths = nil
	for _, path := range named {
		// As with kubectl, commas separate paths; but not within one that exists.
		if _, err := os.Stat(path); err == nil {
			in.paths = append(in.paths, path)
		} else {
			in.paths = append(in.paths, strings.Split(path, ",")...)
		}
	}
	all := slices.Concat(in.paths, plans, []string{in.previous})
	if first := slices.Index(all, "-"); first >= 0 && slices.Contains(all[first+1:], "-") {
		return errStdinTwice
	}
	return nil
}

func (in *input) load(cmd *cobra.Command) (*manifest.Set, error) {
	return manifest.Load(manifest.Source{Paths: in.paths, Recursive: in.recursive, Stdin: cmd.InOrStdin()}, in.network)
}

// previousPlan returns nil if none was named.
func (in *input) previousPlan(cmd *cobra.Command, network string) (previous *plan.Plan, err error) {
	if in.previous != "" {
		previous, err = manifest.ReadPlan(in.previous, cmd.InOrStdin(), network)
	}
	return previous, err
}
