package same

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/timetable-tsn/timetable/solver/model"
)

// visit calls f on v and then on all that lies within it.
func visit(v reflect.Value, path string, f func(v reflect.Value, path string)) {
	f(v, path)
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			visit(v.Field(i), path+"."+v.Type().Field(i).Name, f)
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			visit(v.Index(i), fmt.Sprintf("%s[%d]", path, i), f)
		}
	case reflect.Pointer:
		if !v.IsNil() {
			visit(v.Elem(), path+"*", f)
		}
	}
}

// full returns a model with every pointer set, and two items in every list.
func full() *model.Model {
	m := new(model.Model)
	visit(reflect.ValueOf(m).Elem(), "", func(v reflect.Value, _ string) {
		switch v.Kind() {
		case reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		case reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
		}
	})
	return m
}

func perturb(t *testing.T, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Slice:
		v.SetLen(1)
	case kind == reflect.Pointer:
		v.SetZero()
	case kind == reflect.String:
		v.SetString("other")
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(1)
	case v.CanFloat():
		v.SetFloat(1)
	default:
		t.Fatalf("teach this test to change a %s", v.Type())
	}
}

// Reflection finds the fields, so one that is added to the model and not to
// Plant fails here.
func TestEveryFieldButTheFaultsCounts(t *testing.T) {
	visit(reflect.ValueOf(full()).Elem(), "", func(v reflect.Value, target string) {
		if v.Kind() == reflect.Struct || v.Kind() == reflect.Array {
			return
		}
		changed := full()
		visit(reflect.ValueOf(changed).Elem(), "", func(v reflect.Value, path string) {
			if path == target {
				perturb(t, v)
			}
		})
		if want := strings.HasPrefix(target, ".Faults"); Plant(full(), changed) != want || Plant(changed, full()) != want {
			t.Errorf("with another %s, Plant must return %t", target, want)
		}
	})
}

func TestSharedListsCountByTheirLength(t *testing.T) {
	a := full()
	b := *a
	if !Plant(a, &b) {
		t.Error("a shallow copy differs")
	}
	if b.Flows = b.Flows[:1]; Plant(a, &b) {
		t.Error("a prefix of the flows passes for all of them")
	}
}

func TestComparingAllocatesNothing(t *testing.T) {
	a, b := full(), full()
	if allocations := testing.AllocsPerRun(10, func() { Plant(a, b) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
