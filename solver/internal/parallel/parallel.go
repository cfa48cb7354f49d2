// Package parallel spreads work that has no order over the processors.
package parallel

import (
	"runtime"
	"sync"
)

// For calls do once for each number below n. No call may depend on another, so
// the result is the same on any number of processors. leastShare is how many calls
// make a goroutine worth starting. A panic comes out in the caller, who can recover.
func For(n, leastShare int, do func(i int)) {
	workers := max(1, min(runtime.GOMAXPROCS(0), n/leastShare))
	share := func(worker int) {
		for i := n * worker / workers; i < n*(worker+1)/workers; i++ {
			do(i)
		}
	}
	if workers == 1 {
		share(0)
		return
	}

	var all sync.WaitGroup
	panics := make([]any, workers)
	for worker := range workers {
		all.Go(func() {
			defer func() { panics[worker] = recover() }()
			share(worker)
		})
	}
	all.Wait()
	for _, cause := range panics {
		if cause != nil {
			panic(cause)
		}
	}
}
