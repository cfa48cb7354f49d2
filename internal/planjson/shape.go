// Package planjson reads and writes a plan's JSON as a stream. At 100,000 flows
// that is hundreds of megabytes, which encoding/json would hold several times
// over, and scan twice. The results are those of encoding/json.
package planjson

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// shape is what is known of a type ahead of its values. It comes from the types
// themselves, so a new field of the plan needs nothing here.
type shape struct {
	typ reflect.Type
	// kind is Invalid for a type that is left to encoding/json.
	kind   reflect.Kind
	elem   *shape
	fields []field
	// marshals says that the type has a MarshalJSON or a MarshalText.
	marshals bool
}

type field struct {
	*shape
	// key is the name in its quotes.
	key       string
	omitEmpty bool
}

var planShape = shapeOf(reflect.TypeFor[plan.Plan]())

func shapeOf(t reflect.Type) *shape {
	pointer := reflect.PointerTo(t)
	s := &shape{typ: t, kind: t.Kind()}
	s.marshals = pointer.Implements(reflect.TypeFor[json.Marshaler]()) || pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]())
	switch kind := t.Kind(); {
	case pointer.Implements(reflect.TypeFor[json.Unmarshaler]()) || pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		s.kind = reflect.Invalid
	case kind == reflect.Pointer || kind == reflect.Slice && t.Elem().Kind() != reflect.Uint8:
		s.elem = shapeOf(t.Elem())
	case kind == reflect.Struct:
		for f := range t.Fields() {
			name, option, _ := strings.Cut(f.Tag.Get("json"), ",")
			if name == "" || name == "-" || option != "" && option != "omitempty" {
				s.kind = reflect.Invalid
				break
			}
			s.fields = append(s.fields, field{shapeOf(f.Type), `"` + name + `"`, option != ""})
		}
	case kind != reflect.String && kind != reflect.Int && kind != reflect.Int64 && kind != reflect.Uint8:
		s.kind = reflect.Invalid
	}
	return s
}
