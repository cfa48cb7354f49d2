package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/internal/workload"
)

// The limits of a generated workload. The first two follow from those of a TTNetwork.
const (
	maxSwitches   = 10_000
	maxEndSystems = 40_000
	maxFlows      = 1_000_000
	maxTrunks     = 16
)

type generateOptions struct {
	workload.Workload
	switches, endSystems, trunks int
	name, speed, periods, fault  string
}

func generateCommand() *cobra.Command {
	o := &generateOptions{}
	cmd := &cobra.Command{
		Use:   "generate orion|ring|line|tree|mesh|random",
		Short: "Print the manifests of a seeded workload",
		Long: `generate prints a TTNetwork and its TTFlows. Every end system has two cores, each
with an application at 40% load. A flow goes from a random application to one to
three others, in frames of 100 to 1500 bytes. The same flags give the same output.`,
		Example: `  ttctl generate orion --flows 300 --core-fault fault.yaml > orion.yaml
  ttctl generate mesh --switches 100 --flows 1000 | ttctl plan -f -`,
		ValidArgs: []string{"orion", "ring", "line", "tree", "mesh", "random"},
		Args:      o.check,
		RunE:      action(o.run),
	}
	flags := cmd.Flags()
	flags.IntVar(&o.switches, "switches", 8, "how many switches; not for orion")
	flags.IntVar(&o.endSystems, "end-systems", 3, "how many end systems on each switch; not for orion")
	flags.IntVar(&o.trunks, "trunks", 4, "how many switch-to-switch links for each switch; for random only")
	flags.BoolVar(&o.Unicast, "unicast", false, "give every flow one listener")
	flags.IntVar(&o.Flows, "flows", 200, "how many flows")
	flags.Uint64Var(&o.Seed, "seed", 1, "the seed")
	flags.StringVar(&o.periods, "periods", "harmonic", "harmonic (2, 4, 8 and 16 ms), mixed (2, 5, 8 and 10 ms), or a list such as 250us,1ms")
	flags.StringVar(&o.Forwarding, "forwarding", "", "Qbv or TTE (default: TTE for orion, as in the paper, else Qbv)")
	flags.StringVar(&o.speed, "speed", "", "the speed of every link (default: 100Mbps for orion, else 1Gbps)")
	flags.StringVar(&o.name, "name", "", "the network's name, which then starts its flows' names too (default: the topology)")
	flags.StringVar(&o.fault, "core-fault", "", "fill one cluster, and write a NodeFault for one of its cores to this `file`")
	return cmd
}

func (o *generateOptions) check(cmd *cobra.Command, args []string) error {
	if len(args) != 1 || !slices.Contains(cmd.ValidArgs, strings.ToLower(args[0])) {
		return fmt.Errorf("name one topology: %s", strings.Join(cmd.ValidArgs, ", "))
	}
	shape := slices.IndexFunc(workload.Shapes(), func(s workload.Shape) bool { return strings.EqualFold(s.Name, args[0]) })
	orion, random := strings.EqualFold(args[0], "orion"), strings.EqualFold(args[0], "random")
	switch {
	case !random && cmd.Flags().Changed("trunks"):
		return errors.New("only random has a choice of trunks: leave out --trunks")
	case o.trunks < 1 || o.trunks > maxTrunks:
		return fmt.Errorf("--trunks must be 1 to %d", maxTrunks)
	case o.Flows < 0 || o.Flows > maxFlows:
		return fmt.Errorf("--flows must be 0 to %d", maxFlows)
	case o.name != "" && len(validation.IsDNS1123Label(o.name)) > 0:
		return fmt.Errorf("--name %s must be up to 63 lower-case letters and digits, with '-' between them", text.Quote(o.name))
	case orion && (cmd.Flags().Changed("switches") || cmd.Flags().Changed("end-systems")):
		return errors.New("orion has a fixed size: leave out --switches and --end-systems")
	case orion:
		o.Topology, o.Forwarding, o.speed = workload.Orion(), cmp.Or(o.Forwarding, "TTE"), cmp.Or(o.speed, "100Mbps")
	case o.switches < 1 || o.switches > maxSwitches:
		return fmt.Errorf("--switches must be 1 to %d", maxSwitches)
	case o.endSystems < 1 || o.endSystems > maxEndSystems/o.switches || o.switches*o.endSystems < 2:
		return fmt.Errorf("--switches times --end-systems must be 2 to %d", maxEndSystems)
	case random:
		o.Topology = workload.Random(o.switches, o.endSystems, o.trunks, o.Seed)
	default:
		o.Topology = workload.Shapes()[shape].Of(o.switches, o.endSystems)
	}
	o.Forwarding, o.speed = cmp.Or(o.Forwarding, "Qbv"), cmp.Or(o.speed, "1Gbps")

	o.Topology.Name, o.Speed = cmp.Or(o.name, o.Topology.Name), v1alpha1.Speed(o.speed)
	if o.Periods = workload.NamedPeriods(strings.ToLower(o.periods)); o.Periods == nil {
		for period := range strings.SplitSeq(o.periods, ",") {
			o.Periods = append(o.Periods, v1alpha1.Duration(strings.TrimSpace(period)))
		}
	}
	return o.checkValues()
}

// checkValues tries each value on a small network, so that a bad one is named
// once, and at once.
func (o *generateOptions) checkValues() (err error) {
	if o.Forwarding, err = forwarding(o.Forwarding); err != nil {
		return err
	}
	sample := o.Workload
	sample.Topology, sample.Flows = workload.Shapes()[0].Of(1, 2), 1
	for i := range o.Periods {
		if sample.Periods = o.Periods[i : i+1]; o.Periods[i] == "" {
			return errors.New("--periods has an empty entry: give harmonic, mixed, or a list such as 250us,1ms")
		}
		if _, problems := sample.Input().Plannable(); len(problems) > 0 && strings.HasSuffix(problems[0].Field, "speed") {
			return fmt.Errorf("--speed: %s", problems[0].Message)
		} else if len(problems) > 0 {
			return fmt.Errorf("--periods: %s", problems[0].Message)
		}
	}
	return nil
}

// forwarding returns the value of --forwarding as the API spells it.
func forwarding(value string) (string, error) {
	for _, known := range []string{"Qbv", "TTE"} {
		if strings.EqualFold(value, known) {
			return known, nil
		}
	}
	return "", fmt.Errorf("--forwarding %s is unknown: give Qbv or TTE", text.Quote(value))
}

func (o *generateOptions) run(cmd *cobra.Command, _ []string) error {
	var in *convert.Input
	if o.fault == "" {
		in = o.Input()
	} else {
		var fault convert.Fault
		in, fault = o.CoreFault()
		fault.Name = o.Topology.Name + "-" + fault.Name
		if err := os.WriteFile(o.fault, workload.FaultManifest(fault), 0o644); err != nil {
			return fmt.Errorf("--core-fault: %w", err)
		}
	}
	// Two networks in one namespace must not share a flow's name.
	for i := 0; o.name != "" && i < len(in.Flows); i++ {
		in.Flows[i].Name = o.name + "-" + in.Flows[i].Name
	}

	head := fmt.Sprintf("Generated by ttctl generate. The applications and flows are made up, from seed %d.", o.Seed)
	head = "# " + strings.ReplaceAll(strings.TrimSpace(head+"\n"+o.Topology.Note), "\n", "\n# ") + "\n"
	_, err := cmd.OutOrStdout().Write(append([]byte(head), workload.Manifests(in)...))
	return err
}
