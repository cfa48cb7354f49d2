package tasbench

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/internal/text"
)

// instance is the top of a file. Its items are decoded one by one, so that an
// error can name the item.
type instance struct {
	Streams []json.RawMessage `json:"streams"`
	Nodes   []json.RawMessage `json:"nodes"`
	Links   []json.RawMessage `json:"links/ports"`
}

// generatorSettings describe how an instance was made, and constrain nothing.
var generatorSettings = []string{"name", "topology", "bridgeNum", "streamNum", "periods", "frameSize", "latency", "framesPerPeriod", "listenersPerStream"}

// Any number may be written as a float. Times are in ns, and sizes in bytes.
type (
	stream struct {
		Name            string   `json:"name"`
		Type            string   `json:"type"`
		Period          *float64 `json:"period"`
		FramesPerPeriod *float64 `json:"framesPerPeriod"`
		MaxFrameSize    *float64 `json:"maxFrameSize"`
		MaxLatency      *float64 `json:"maxLatency"`
		Deadline        *float64 `json:"deadline"`
		Talker          string   `json:"talker"`
		Listeners       []string `json:"listeners"`
		Path            []string `json:"path"`
		Priority        *float64 `json:"priority"`
		EarliestOffset  *float64 `json:"earliestOffset"`
		LatestOffset    *float64 `json:"latestOffset"`
	}
	node struct {
		Name            string   `json:"name"`
		IsBridge        *bool    `json:"isBridge"`
		ProcessingDelay *float64 `json:"processingDelay"`
	}
	link struct {
		Name             string   `json:"name"`
		Source           string   `json:"source"`
		Destination      string   `json:"destination"`
		PropagationDelay *float64 `json:"propagationDelay"`
		// TransmissionRate is in bytes a nanosecond.
		TransmissionRate *float64 `json:"transmissionRate"`
		EgressQueues     *float64 `json:"egressQueues"`
		GCLEntries       *float64 `json:"gclEntries"`
	}
)

var unknownField = exchange.Topic{Noun: "field", Text: "fields that TAS_Benchmark does not define are ignored"}

func readInstance(d *exchange.Draft, f exchange.File) (in instance, err error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(f.Data, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(f.Data[:min(int(syntax.Offset), len(f.Data))], []byte("\n"))
		return in, fmt.Errorf("%s:%d: not valid JSON: %w", f.Name, line, syntax)
	}
	in, ok := decode[instance](d, f.Name, f.Data, generatorSettings)
	if !ok {
		return in, d.Err()
	}
	for _, list := range []struct {
		name  string
		items []json.RawMessage
	}{{"streams", in.Streams}, {"nodes", in.Nodes}, {"links/ports", in.Links}} {
		if len(list.items) == 0 {
			d.Fail(f.Name, list.name, "is missing or empty: give an instance of TAS_Benchmark")
		}
	}
	return in, d.Err()
}

// each decodes the items of a list, and visits those that have the right types.
func each[T any](d *exchange.Draft, file, list string, items []json.RawMessage, visit func(item, T)) {
	for i, data := range items {
		var named struct{ Name string }
		place := fmt.Sprintf("%s: %s[%d]", file, list, i)
		if json.Unmarshal(data, &named) == nil && named.Name != "" {
			place += " " + text.Quote(named.Name)
		}
		if value, ok := decode[T](d, place, data, nil); ok {
			visit(item{d, place, named.Name}, value)
		}
	}
}

func decode[T any](d *exchange.Draft, place string, data []byte, ignored []string) (value T, ok bool) {
	var fields map[string]json.RawMessage
	if json.Unmarshal(data, &fields) != nil {
		d.Fail(place, "its value", "%s must be a JSON object", text.Quote(string(data)))
		return value, false
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](json.Unmarshal(data, &value)); ok {
		d.Fail(place, wrong.Field, "%s must be %s", text.Quote(strings.Trim(string(fields[wrong.Field]), `"`)), expected(wrong.Type))
		return value, false
	}
	known := slices.Clone(ignored)
	for field := range reflect.TypeFor[T]().Fields() {
		known = append(known, field.Tag.Get("json"))
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(name, other) }) {
			d.Notes.Add(unknownField, "%s in %s", name, place)
		}
	}
	return value, true
}

func expected(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Float64:
		return "a number, without quotes"
	case reflect.Bool:
		return "true or false, without quotes"
	case reflect.Slice:
		return "a list: put it in [ ]"
	}
	return "text: put it in quotes"
}
