package manifest

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/text"
)

// decoder fills API types from YAML nodes. The stock decoders stop at the first
// wrong type, and give neither its place in a list nor its line.
type decoder struct {
	fields map[reflect.Type]map[string][]int
	// budget is how many more nodes may be read. It defuses alias bombs.
	budget int
	path   []step
	errors []fieldError
	// words holds one copy of each value, since most are repeated many times.
	words map[string]string
}

// step is a field's name, or a place in a list.
type step struct {
	name   string
	inList bool
	index  int
}

type fieldError struct {
	field, message string
	line           int
}

func (d *decoder) report(node *yaml.Node, format string, args ...any) {
	var path strings.Builder
	for i, s := range d.path {
		switch {
		case s.inList:
			fmt.Fprintf(&path, "[%d]", s.index)
		case i > 0:
			path.WriteString("." + printable(s.name))
		default:
			path.WriteString(printable(s.name))
		}
	}
	d.errors = append(d.errors, fieldError{path.String(), fmt.Sprintf(format, args...), node.Line})
}

func (d *decoder) within(s step, read func()) {
	d.path = append(d.path, s)
	read()
	d.path = d.path[:len(d.path)-1]
}

// entry is one key of a mapping, and its value.
type entry struct{ key, value *yaml.Node }

// entries returns a mapping's entries, with merge keys expanded.
func (d *decoder) entries(node *yaml.Node, depth int) (entries []entry) {
	const maxDepth = 64
	if node = resolve(node); node == nil || node.Kind != yaml.MappingNode || d.budget < 0 {
		return nil
	}
	if d.budget -= 1 + len(node.Content)/2; depth > maxDepth {
		d.budget = -1
	}
	entries = make([]entry, 0, len(node.Content)/2)
	var merged []*yaml.Node
	for i := 0; i < len(node.Content); i += 2 {
		switch key, value := resolve(node.Content[i]), resolve(node.Content[i+1]); {
		case key.Tag != "!!merge":
			entries = append(entries, entry{key, value})
		case value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
			d.budget -= len(value.Content)
		default:
			merged = append(merged, value)
		}
	}
	if len(merged) == 0 {
		return entries
	}

	given := map[string]bool{}
	for _, e := range entries {
		given[e.key.Value] = true
	}
	for _, other := range merged {
		for _, e := range d.entries(other, depth+1) {
			if !given[e.key.Value] {
				entries, given[e.key.Value] = append(entries, e), true
			}
		}
	}
	return entries
}

func lookUp(entries []entry, key string) *yaml.Node {
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.key.Value == key }); i >= 0 {
		return entries[i].value
	}
	return nil
}

func scalar(entries []entry, key string) string {
	if node := lookUp(entries, key); !isNull(node) {
		return node.Value
	}
	return ""
}

func (d *decoder) decode(node *yaml.Node, into reflect.Value) {
	if node = resolve(node); isNull(node) || d.budget < 0 {
		return
	}
	d.budget--
	switch kind := into.Kind(); {
	case kind == reflect.Pointer:
		before, value := len(d.errors), reflect.New(into.Type().Elem())
		if d.decode(node, value.Elem()); len(d.errors) == before {
			into.Set(value)
		}
	case kind == reflect.Struct && node.Kind == yaml.MappingNode:
		d.decodeStruct(node, into)
	case kind == reflect.Slice && node.Kind == yaml.SequenceNode:
		d.budget -= len(node.Content)
		into.Set(reflect.MakeSlice(into.Type(), len(node.Content), len(node.Content)))
		for i, item := range node.Content {
			d.within(step{inList: true, index: i}, func() { d.decode(item, into.Index(i)) })
		}
	case node.Kind != yaml.ScalarNode:
		d.report(node, "must be %s", expected(into.Type()))
	case !d.decodeScalar(node, into):
		d.report(node, "%s must be %s", text.Quote(node.Value), expected(into.Type()))
	}
}

func (d *decoder) decodeStruct(node *yaml.Node, into reflect.Value) {
	fields := d.fieldsOf(into.Type())
	seen := make([]string, 0, 16)
	for _, e := range d.entries(node, 0) {
		name := e.key.Value
		index, known := fields[name]
		d.within(step{name: name}, func() {
			switch {
			case !known:
				d.report(e.key, "unknown field: %s", hint(name, slices.Sorted(maps.Keys(fields))))
			case slices.Contains(seen, name):
				d.report(e.key, "is given twice: remove one")
			default:
				seen = append(seen, name)
				d.decode(e.value, into.FieldByIndex(index))
			}
		})
	}
}

// printable quotes a key that would not read as part of a path.
func printable(name string) string {
	if quoted := text.Quote(name); name == "" || quoted != `"`+name+`"` {
		return quoted
	}
	return name
}

func hint(name string, known []string) string {
	if near := text.Closest(name, slices.Values(known)); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "remove it, or use one of " + strings.Join(known, ", ")
}

func (d *decoder) fieldsOf(t reflect.Type) map[string][]int {
	if d.fields[t] == nil {
		d.fields[t] = map[string][]int{}
		for _, f := range reflect.VisibleFields(t) {
			if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" {
				d.fields[t][name] = f.Index
			}
		}
	}
	return d.fields[t]
}

// intern returns a copy of s, which may be a part of a whole file's text.
func (d *decoder) intern(s string) string {
	word, known := d.words[s]
	if !known {
		word = strings.Clone(s)
		d.words[word] = word
	}
	return word
}

// decodeScalar is as strict as the API server: a number is no string.
func (d *decoder) decodeScalar(node *yaml.Node, into reflect.Value) bool {
	tag := node.ShortTag()
	numeric := tag == "!!int" || tag == "!!float"
	switch kind := into.Kind(); {
	case kind == reflect.String && !numeric && tag != "!!bool":
		into.SetString(d.intern(node.Value))
	case kind == reflect.Bool && node.Style == 0:
		return node.Decode(into.Addr().Interface()) == nil
	default:
		return numeric && decodeNumber(node, into)
	}
	return true
}

func decodeNumber(node *yaml.Node, into reflect.Value) bool {
	if whole, ok := smallInt(node.Value); ok && into.Kind() == reflect.Int32 {
		into.SetInt(whole)
		return true
	}
	var number float64
	switch kind := into.Kind(); {
	case node.Decode(&number) != nil:
		return false
	case kind == reflect.Float64:
		into.SetFloat(number)
	case kind == reflect.Int32 && number == math.Trunc(number) && math.Abs(number) <= math.MaxInt32:
		into.SetInt(int64(number))
	default:
		return false
	}
	return true
}

func expected(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[v1alpha1.Duration]():
		return "a duration with its unit, such as 250us or 1.5ms"
	case t == reflect.TypeFor[v1alpha1.Speed]():
		return "a speed with its unit, such as 100Mbps or 2.5Gbps"
	case kind == reflect.String:
		return "text: put it in quotes"
	case kind == reflect.Bool:
		return "true or false, without quotes"
	case kind == reflect.Int32:
		return "a whole number of at most 32 bits, without quotes"
	case kind == reflect.Float64:
		return "a number, without quotes"
	case kind == reflect.Slice:
		return "a list: put it in [ ]"
	}
	return "a set of fields: write it as {name: value}"
}
