package planjson

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math/bits"
	"reflect"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// lookahead is the longest string that is sure to be read.
const lookahead = 16 << 10

// errUnusual means that the text is not simply a plan's fields, each once and in
// its own type. encoding/json may still read it, or can say what is wrong.
var errUnusual = errors.New("the plan is not in the usual form")

// Read returns what json.Unmarshal would, or an error. It does not validate the plan.
func Read(from io.Reader) (*plan.Plan, error) {
	r := &reader{from: from, buffer: make([]byte, bufferBytes), words: map[string]string{}, scratch: map[*shape]reflect.Value{}}
	p := &plan.Plan{}
	ok := r.value(planShape, reflect.ValueOf(p).Elem())
	switch r.next(); {
	case r.err != nil && !errors.Is(r.err, io.EOF):
		return nil, r.err
	case !ok || len(r.rest) > 0:
		return nil, errUnusual
	}
	return p, nil
}

type reader struct {
	from io.Reader
	err  error
	// rest is the part of buffer that is still to be read.
	buffer, rest []byte
	// words holds one copy of each string, since every hop names two nodes.
	words map[string]string
	// scratch is where a slice grows, until it is copied at its exact size.
	scratch map[*shape]reflect.Value
}

// next skips white space, and returns the next byte, or zero at the end.
func (r *reader) next() byte {
	if len(r.rest) >= lookahead && r.rest[0] > ' ' {
		return r.rest[0]
	}
	for {
		// Indents are most of the text, so they go eight bytes at a time.
		rest := r.rest
		for len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\r' || rest[0] == '\t') {
			if rest = rest[1:]; len(rest) >= 8 {
				rest = rest[bits.TrailingZeros64(binary.LittleEndian.Uint64(rest)^0x2020202020202020)/8:]
			}
		}
		switch r.rest = rest; {
		case len(rest) < lookahead && r.err == nil:
			r.fill()
		case len(rest) == 0:
			return 0
		default:
			return rest[0]
		}
	}
}

func (r *reader) fill() {
	filled := copy(r.buffer, r.rest)
	for filled < 2*lookahead && r.err == nil {
		var n int
		n, r.err = r.from.Read(r.buffer[filled:])
		filled += n
	}
	r.rest = r.buffer[:filled]
}

func (r *reader) accept(c byte) bool {
	if r.next() != c {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

// acceptWord comes after next.
func (r *reader) acceptWord(word string) bool {
	if len(r.rest) < len(word) || string(r.rest[:len(word)]) != word {
		return false
	}
	r.rest = r.rest[len(word):]
	return true
}

// value reads into v, which is zero.
func (r *reader) value(s *shape, v reflect.Value) bool {
	if r.next() == 'n' {
		return s.kind != reflect.Invalid && r.acceptWord("null")
	}
	switch s.kind {
	case reflect.Int, reflect.Int64:
		negative := r.acceptWord("-")
		n, ok := r.digits()
		if negative {
			n = -n
		}
		v.SetInt(n)
		return ok && !v.OverflowInt(n)
	case reflect.Uint8:
		n, ok := r.digits()
		v.SetUint(uint64(n))
		return ok && !v.OverflowUint(uint64(n))
	case reflect.String:
		return r.text(v)
	case reflect.Pointer:
		v.Set(reflect.New(s.elem.typ))
		return r.value(s.elem, v.Elem())
	case reflect.Slice:
		return r.array(s, v)
	case reflect.Struct:
		return r.object(s, v)
	}
	return false
}

// digits leaves a fraction or an exponent, which no caller expects.
func (r *reader) digits() (n int64, ok bool) {
	const maxDigits = 18
	length := 0
	for ; length < len(r.rest) && r.rest[length]-'0' <= 9; length++ {
		n = 10*n + int64(r.rest[length]-'0')
	}
	ok = length == 1 || length > 1 && length <= maxDigits && r.rest[0] != '0'
	r.rest = r.rest[length:]
	return n, ok
}

func (r *reader) text(v reflect.Value) bool {
	if !bytes.HasPrefix(r.rest, []byte(`"`)) {
		return false
	}
	end := 1
	for ; end < len(r.rest) && r.rest[end] != '"'; end++ {
		if r.rest[end] == '\\' {
			end++
		}
	}
	if end >= len(r.rest) {
		return false
	}
	quoted := r.rest[:end+1]
	r.rest = r.rest[end+1:]
	word, known := r.words[string(quoted)]
	if !known {
		key := string(quoted)
		if word = key[1:end]; needsEscapes(word) {
			var unescaped string
			if json.Unmarshal(quoted, &unescaped) != nil {
				return false
			}
			word = unescaped
		}
		r.words[key] = word
	}
	v.SetString(word)
	return true
}

func (r *reader) object(s *shape, v reflect.Value) bool {
	if !r.accept('{') {
		return false
	}
	if r.accept('}') {
		return true
	}
	var seen uint64
	for i := 0; ; i++ {
		// Fields mostly come in their order, so the search starts after the last.
		r.next()
		for tried := 0; ; tried, i = tried+1, i+1 {
			if i == len(s.fields) {
				i = 0
			}
			if tried == len(s.fields) {
				return false
			} else if r.acceptWord(s.fields[i].key) {
				break
			}
		}
		if seen&(1<<i) != 0 || !r.accept(':') || !r.value(s.fields[i].shape, v.Field(i)) {
			return false
		}
		if seen |= 1 << i; !r.accept(',') {
			return r.accept('}')
		}
	}
}

func (r *reader) array(s *shape, v reflect.Value) bool {
	if !r.accept('[') {
		return false
	}
	if r.accept(']') {
		v.Set(reflect.MakeSlice(s.typ, 0, 0))
		return true
	}
	items, known := r.scratch[s]
	if !known {
		items = reflect.New(s.typ).Elem()
		r.scratch[s] = items
	}
	for n, more := 0, true; more; n, more = n+1, r.accept(',') {
		items.Grow(1)
		items.SetLen(n + 1)
		if !r.value(s.elem, items.Index(n)) {
			return false
		}
	}
	v.Grow(items.Len())
	v.SetLen(items.Len())
	reflect.Copy(v, items)
	items.Clear()
	items.SetLen(0)
	return r.accept(']')
}
