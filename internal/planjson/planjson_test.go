package planjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/timetable-tsn/timetable/solver/plan"
)

// fill sets every field that a plan has or will get, and leaves some zero.
func fill(random *rand.Rand, v reflect.Value) {
	if random.IntN(4) == 0 {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(random, field)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(random, v.Elem())
	case reflect.Slice:
		n := random.IntN(4)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			fill(random, v.Index(i))
		}
	case reflect.String:
		words := []string{"sw1", "a > b", `"x" \ y`, "µs\u2028\x7f", "\xff\n", "null"}
		v.SetString(words[random.IntN(len(words))])
	case reflect.Int, reflect.Int64:
		v.SetInt((random.Int64N(1e17) - 1e16) >> random.IntN(64))
	case reflect.Uint8:
		v.SetUint(random.Uint64N(256))
	default:
		panic("teach Read, Write and this test the kind " + v.Kind().String())
	}
}

func randomPlan(seed uint64) *plan.Plan {
	p := &plan.Plan{}
	fill(rand.New(rand.NewPCG(seed, 0)), reflect.ValueOf(p).Elem())
	return p
}

// readsAlike reports whether Read accepted the text.
func readsAlike(t *testing.T, text []byte) bool {
	t.Helper()
	got, err := Read(iotest.HalfReader(bytes.NewReader(text)))
	if err != nil {
		return false
	}
	want := &plan.Plan{}
	if err := json.Unmarshal(text, want); err != nil {
		t.Fatalf("it accepted what encoding/json refuses: %v\n%s", err, text)
	}
	if !reflect.DeepEqual(want, got) {
		t.Fatalf("%s\n%s", cmp.Diff(want, got), text)
	}
	return true
}

func TestPlansAreWrittenAndReadAsByTheStandardLibrary(t *testing.T) {
	large := &plan.Plan{}
	plans := []*plan.Plan{large}
	for seed := range uint64(1000) {
		p := randomPlan(seed)
		plans, large.Flows = append(plans, p), append(large.Flows, p.Flows...)
	}
	for _, p := range plans {
		var got bytes.Buffer
		want, _ := json.MarshalIndent(p, "", "  ")
		if err := Write(&got, p); err != nil || got.String() != string(want)+"\n" {
			t.Fatalf("%v\n%s", err, cmp.Diff(string(want), got.String()))
		}
		compact, _ := json.Marshal(p)
		if !readsAlike(t, want) || !readsAlike(t, compact) {
			t.Fatalf("Read refused:\n%s", want)
		}
	}
}

func TestDamagedTextIsRefusedOrReadAlike(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(1, 0)), 0
	bits := strings.Split(`,|:|"|\|{|}|[|]|0|-|.5|e1|null| |256|99999999999999999999|"name":"x",|"Name":"y",|"hops":[{}],|`+"\x00|\t|", "|")
	for seed := range uint64(5000) {
		text, _ := json.Marshal(randomPlan(seed))
		at := random.IntN(len(text))
		if readsAlike(t, []byte(string(text[:at])+bits[random.IntN(len(bits))]+string(text[at+random.IntN(2):]))) {
			accepted++
		}
	}
	if accepted < 100 {
		t.Errorf("only %d were compared", accepted)
	}
}

type brokenPipe struct{}

var errBroken = errors.New("broken")

func (brokenPipe) Write([]byte) (int, error) { return 0, errBroken }

func TestFailuresOfTheStreamAreReturned(t *testing.T) {
	if err := Write(brokenPipe{}, &plan.Plan{}); !errors.Is(err, errBroken) {
		t.Errorf("Write returned %v", err)
	}
	if _, err := Read(iotest.ErrReader(errBroken)); !errors.Is(err, errBroken) {
		t.Errorf("Read returned %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for seed := range uint64(8) {
		text, _ := json.Marshal(randomPlan(seed))
		f.Add(text)
	}
	f.Add([]byte(`{"flows": [{"name": "a"}], "flows": [{"state": "b"}], "ports": [{"gates": [{"mask": -0}, null]}]} x`))
	f.Fuzz(func(t *testing.T, text []byte) { readsAlike(t, text) })
}
