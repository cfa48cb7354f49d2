package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"

	"github.com/spf13/cobra"
	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/planjson"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// format is the value of --output.
type format string

const (
	formatTable format = "table"
	formatJSON  format = "json"
	formatYAML  format = "yaml"
)

func (f *format) addFlag(cmd *cobra.Command) {
	cmd.Flags().VarP(f, "output", "o", "table, json or yaml")
}

func (f *format) String() string { return string(cmp.Or(*f, formatTable)) }

func (f *format) Type() string { return "format" }

func (f *format) Set(value string) error {
	if *f = format(value); *f != formatTable && *f != formatJSON && *f != formatYAML {
		return errors.New("give table, json or yaml")
	}
	return nil
}

// print writes p, and returns its verdict. The table also tells of changes.
func (f *format) print(w io.Writer, p *plan.Plan, changes []describe.Change, summary string) error {
	var err error
	switch *f {
	case formatJSON:
		err = planjson.Write(w, p)
	case formatYAML:
		err = writePlanYAML(w, p)
	default:
		_, err = w.Write(table(p, changes, summary))
	}
	return cmp.Or(err, verdict(p))
}

func write[T any](w io.Writer, f format, value *T, table func() []byte) (err error) {
	var out []byte
	switch f {
	case formatJSON:
		out, err = json.MarshalIndent(value, "", "  ")
		out = append(out, '\n')
	case formatYAML:
		out, err = yaml.Marshal(value)
	default:
		out = table()
	}
	if err == nil {
		_, err = w.Write(out)
	}
	return err
}

func verdict(p *plan.Plan) error {
	if !p.Complete() {
		return errIncomplete
	}
	return nil
}
