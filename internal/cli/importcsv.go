package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/exchange/flowtable"
	"github.com/timetable-tsn/timetable/internal/text"
)

type importCSVOptions struct {
	input
	decimal string
}

var decimalMarks = map[string]byte{"": 0, "point": '.', ".": '.', "comma": ',', ",": ','}

func importCSVCommand() *cobra.Command {
	o := &importCSVOptions{}
	cmd := &cobra.Command{
		Use:   "csv FILE (--network NAME | -f FILE|DIR|- ...)",
		Short: "Convert a spreadsheet's table of flows to TTFlows",
		Long: `csv prints a TTFlow for each row of a table. Its columns are named, in any order:
source, destinations, frameBytes and period, and optionally name and any other field
of a TTFlow. Times have their unit in the cell or in the title, as in "Period (ms)".
With -f, the flows are checked against the TTNetwork, and take its name.`,
		Example: `  ttctl import csv flows.csv --network cell > flows.yaml
  ttctl import csv examples/tables/ring.csv -f examples/ring | ttctl plan -f examples/ring -f -`,
		Args: o.check,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := action(o.run)(cmd, args)
			if errors.Is(err, flowtable.ErrNoNetwork) {
				return flowtable.ErrNoNetwork // Wrong usage, which only the table's header shows.
			}
			return err
		},
	}
	o.addManifestFlags(cmd, "the flows' TTNetwork; with -f, which one if there are several")
	cmd.Flags().StringVar(&o.decimal, "decimal", "", "the decimal mark, point or comma, if the numbers do not show it")
	return cmd
}

func (o *importCSVOptions) check(_ *cobra.Command, args []string) error {
	switch _, known := decimalMarks[o.decimal]; {
	case len(args) != 1:
		return errors.New("name one table, or - for standard input")
	case !known:
		return fmt.Errorf("--decimal %s is unknown: give point or comma", text.Quote(o.decimal))
	case len(o.paths) > 0:
		return o.input.check(nil, args[0])
	}
	return checkNetworkName(o.network)
}

func (o *importCSVOptions) run(cmd *cobra.Command, args []string) error {
	options := flowtable.Options{Network: o.network, Decimal: decimalMarks[o.decimal]}
	if len(o.paths) > 0 {
		set, err := o.load(cmd)
		if err != nil {
			return err
		}
		// The flows there may be an older import of this table, and are no concern.
		set.Input.Flows = nil
		_, problems := set.Input.Plannable()
		if err := set.Explain(problems); err != nil {
			return err
		}
		options.Network, options.Spec = set.Input.Network.Name, &set.Input.Network.Spec
	}
	file, err := exchange.ReadFile(args[0], cmd.InOrStdin())
	if err != nil {
		return err
	}
	d, err := flowtable.Import(file, options)
	if err != nil {
		return err
	}
	return printImport(cmd, []exchange.File{file}, d, nil)
}
