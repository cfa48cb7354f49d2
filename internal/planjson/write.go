package planjson

import (
	"encoding/json"
	"io"
	"reflect"
	"slices"
	"strconv"

	"github.com/timetable-tsn/timetable/solver/plan"
)

const (
	bufferBytes = 256 << 10
	// newline is followed by the indent of the deepest value.
	newline = "\n                                "
)

// Write writes what json.MarshalIndent gives with an indent of two spaces, and a line end.
func Write(to io.Writer, p *plan.Plan) error {
	w := &writer{to: to}
	w.value(planShape, reflect.ValueOf(p).Elem(), 0)
	w.out = append(w.out, '\n')
	w.flush()
	return w.err
}

type writer struct {
	to  io.Writer
	out []byte
	err error
}

func (w *writer) flush() {
	if w.err == nil {
		_, w.err = w.to.Write(w.out)
	}
	w.out = w.out[:0]
}

func (w *writer) value(s *shape, v reflect.Value, depth int) {
	if s.marshals && !timedRoute(v) {
		w.general(v, depth)
		return
	}
	switch s.kind {
	case reflect.Int, reflect.Int64:
		w.out = strconv.AppendInt(w.out, v.Int(), 10)
	case reflect.Uint8:
		w.out = strconv.AppendUint(w.out, v.Uint(), 10)
	case reflect.String:
		if text := v.String(); needsEscapes(text) {
			w.general(v, depth)
		} else {
			w.out = append(append(append(w.out, '"'), text...), '"')
		}
	case reflect.Struct:
		w.object(s, v, depth)
	case reflect.Pointer, reflect.Slice:
		switch {
		case v.IsNil():
			w.out = append(w.out, "null"...)
		case s.kind == reflect.Pointer:
			w.value(s.elem, v.Elem(), depth)
		default:
			w.array(s, v, depth)
		}
	default:
		w.general(v, depth)
	}
}

// timedRoute tells a route that its MarshalJSON writes field by field.
func timedRoute(v reflect.Value) bool {
	r, ok := reflect.TypeAssert[*plan.Route](v.Addr())
	return ok && slices.ContainsFunc(r.Hops, func(h plan.Hop) bool { return h.LengthNs != 0 })
}

func needsEscapes(s string) bool {
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			return true
		}
	}
	return false
}

func (w *writer) general(v reflect.Value, depth int) {
	text, err := json.MarshalIndent(v.Addr().Interface(), newline[1:1+2*depth], "  ")
	if w.out = append(w.out, text...); w.err == nil {
		w.err = err
	}
}

func (w *writer) object(s *shape, v reflect.Value, depth int) {
	w.out = append(w.out, '{')
	written := 0
	for i := range s.fields {
		if f, value := &s.fields[i], v.Field(i); !f.omitEmpty || !empty(value) {
			w.next(written, depth+1)
			w.out = append(append(w.out, f.key...), ':', ' ')
			w.value(f.shape, value, depth+1)
			written++
		}
	}
	w.end(written, depth, '}')
}

func empty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Slice, reflect.Map, reflect.Array:
		return v.Len() == 0
	case reflect.Struct:
		return false
	}
	return v.IsZero()
}

func (w *writer) array(s *shape, v reflect.Value, depth int) {
	w.out = append(w.out, '[')
	for i := 0; i < v.Len() && w.err == nil; i++ {
		if len(w.out) >= bufferBytes {
			w.flush()
		}
		w.next(i, depth+1)
		w.value(s.elem, v.Index(i), depth+1)
	}
	w.end(v.Len(), depth, ']')
}

func (w *writer) next(written, depth int) {
	if written > 0 {
		w.out = append(w.out, ',')
	}
	w.out = append(w.out, newline[:1+2*depth]...)
}

func (w *writer) end(written, depth int, bracket byte) {
	if written > 0 {
		w.next(0, depth)
	}
	w.out = append(w.out, bracket)
}
