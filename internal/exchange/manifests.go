package exchange

import (
	"bufio"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/model"
)

// WriteManifests writes YAML: the comments, the network unless it is nil, and the
// flows. Each flow, node and link has one line, which the YAML libraries cannot
// be told to do while they also quote for kubectl's YAML 1.1.
func WriteManifests(to io.Writer, comments []string, network *convert.Network, flows []convert.Flow) error {
	w := writer{bufio.NewWriter(to)}
	for _, comment := range comments {
		w.put("# ", text.Printable(comment), "\n")
	}
	if network != nil {
		w.head(model.KindNetwork, network.Name)
		w.put("spec:\n")
		eachField(reflect.ValueOf(network.Spec), w.section)
	}
	for _, f := range flows {
		w.head(model.KindFlow, f.Name)
		w.line("spec: ", reflect.ValueOf(f.Spec))
	}
	return w.out.Flush()
}

// writer leaves errors to Flush, which returns the first.
type writer struct{ out *bufio.Writer }

func (w writer) put(parts ...string) {
	for _, part := range parts {
		_, _ = w.out.WriteString(part)
	}
}

func (w writer) head(kind model.Kind, name string) {
	w.put("---\napiVersion: ", v1alpha1.GroupVersion.String(), "\nkind: ", string(kind), "\nmetadata: {name: ", scalar(name), "}\n")
}

func (w writer) section(name string, v reflect.Value) {
	if v.Kind() != reflect.Slice || v.Type().Elem().Kind() != reflect.Struct {
		w.line("  "+name+": ", v)
		return
	}
	w.put("  ", name, ":\n")
	for i := range v.Len() {
		w.line("    - ", v.Index(i))
	}
}

func (w writer) line(lead string, v reflect.Value) {
	w.put(lead)
	w.value(v)
	w.put("\n")
}

func (w writer) value(v reflect.Value) {
	comma := ""
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Struct:
		w.put("{")
		eachField(v, func(name string, field reflect.Value) {
			w.put(comma, name, ": ")
			w.value(field)
			comma = ", "
		})
		w.put("}")
	case reflect.Slice:
		w.put("[")
		for i := range v.Len() {
			w.put(comma)
			w.value(v.Index(i))
			comma = ", "
		}
		w.put("]")
	case reflect.String:
		w.put(scalar(v.String()))
	default:
		w.put(fmt.Sprint(v))
	}
}

// eachField visits the fields that are set, by their names in JSON.
func eachField(v reflect.Value, visit func(name string, field reflect.Value)) {
	for i := range v.NumField() {
		if field := v.Field(i); field.IsZero() {
			continue
		} else if name, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ","); name == "" {
			eachField(field, visit)
		} else {
			visit(name, field)
		}
	}
}

var (
	word    = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9._-]*|[0-9][0-9.]*([num]?s|h|[kMGT]?bps))$`)
	keyword = regexp.MustCompile(`^(?i:y|n|yes|no|on|off|true|false|null)$`)
)

// scalar quotes whatever some version of YAML might not read as text.
func scalar(s string) string {
	if word.MatchString(s) && !keyword.MatchString(s) {
		return s
	}
	return strconv.Quote(s)
}
