package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/exchange/tasbench"
	"github.com/timetable-tsn/timetable/internal/exchange/tsnkit"
	"github.com/timetable-tsn/timetable/internal/text"
)

func importCommand() *cobra.Command {
	return group(&cobra.Command{Use: "import", Short: "Print the manifests for another tool's files"},
		importCSVCommand(),
		importInstanceCommand(&cobra.Command{
			Use:     "tsnkit TASK.csv TOPO.csv",
			Short:   "Convert an instance of tsnkit, with its timing model",
			Example: "  ttctl import tsnkit 1_task.csv 1_topo.csv | ttctl plan -f -",
		}, func(files []exchange.File, network, prefix string) (*exchange.Draft, error) {
			return tsnkit.Import(files[0], files[1], network, prefix)
		}),
		importInstanceCommand(&cobra.Command{
			Use:     "tas-benchmark FILE.json",
			Short:   "Convert an instance of TAS_Benchmark",
			Example: "  ttctl import tas-benchmark Instance40.json | ttctl plan -f -",
		}, func(files []exchange.File, network, prefix string) (*exchange.Draft, error) {
			return tasbench.Import(files[0], network, prefix)
		}),
	)
}

// importInstanceCommand completes a command whose files, as its Use lists them,
// hold a network and its flows.
func importInstanceCommand(cmd *cobra.Command, read func(files []exchange.File, network, prefix string) (*exchange.Draft, error)) *cobra.Command {
	var network string
	cmd.Flags().StringVar(&network, "network", "", "the network's name, which then starts its flows' names too (default: "+cmd.Name()+")")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if wanted := strings.Fields(cmd.Use)[1:]; len(args) != len(wanted) {
			return fmt.Errorf("name %s: %s", text.Count(len(wanted), "file"), strings.Join(wanted, " "))
		} else if len(args) > 1 && args[0] == "-" && args[1] == "-" {
			return errStdinTwice
		}
		return checkNetworkName(network)
	}
	cmd.RunE = action(func(cmd *cobra.Command, args []string) (err error) {
		files := make([]exchange.File, len(args))
		for i, path := range args {
			if files[i], err = exchange.ReadFile(path, cmd.InOrStdin()); err != nil {
				return err
			}
		}
		// Two networks in one namespace must not share a flow's name.
		d, err := read(files, cmp.Or(network, cmd.Name()), strings.TrimPrefix(network+"-", "-"))
		if err != nil {
			return err
		}
		return printImport(cmd, files, d, &d.Network)
	})
	return cmd
}

func checkNetworkName(name string) error {
	if name != "" && !exchange.ValidNetworkName(name) {
		return fmt.Errorf("--network %s must be up to 63 lower-case letters and digits, with '-' or '.' between them", text.Quote(name))
	}
	return nil
}

// printImport repeats the notes as comments, so that they stay with the manifests.
func printImport(cmd *cobra.Command, files []exchange.File, d *exchange.Draft, network *convert.Network) error {
	var names []string
	for _, f := range files {
		names = append(names, filepath.Base(f.Name))
	}
	comments := []string{fmt.Sprintf("Converted by %s from %s.", cmd.CommandPath(), strings.Join(names, " and "))}
	return exchange.WriteManifests(cmd.OutOrStdout(), append(comments, printNotes(cmd, &d.Notes)...), network, d.Flows)
}

func printNotes(cmd *cobra.Command, notes *exchange.Notes) (printed []string) {
	for _, line := range notes.Lines() {
		printed = append(printed, "note: "+line)
		_, _ = fmt.Fprintln(cmd.ErrOrStderr(), "note:", line)
	}
	return printed
}
