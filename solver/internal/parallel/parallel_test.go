package parallel

import (
	"runtime"
	"slices"
	"testing"
)

func TestEachNumberIsDoneOnceAndAPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	calls := make([]int, 100)
	defer func() {
		if cause := recover(); cause != "last" || !slices.Equal(calls, slices.Repeat([]int{1}, 100)) {
			t.Errorf("recovered %v after %v", cause, calls)
		}
	}()
	For(len(calls), 10, func(i int) {
		if calls[i]++; i == len(calls)-1 {
			panic("last")
		}
	})
}
