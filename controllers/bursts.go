package controllers

import (
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"
)

// A burst of edits is planned once it has paused for quietTime, or has lasted
// for longestBurst.
const (
	quietTime    = 300 * time.Millisecond
	longestBurst = 5 * time.Second
)

// bursts tracks each network's edits that have yet to be planned.
type bursts struct {
	mu      sync.Mutex
	pending map[client.ObjectKey]burst
}

type burst struct{ first, last time.Time }

func (b *bursts) note(network client.ObjectKey, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.pending == nil {
		b.pending = map[client.ObjectKey]burst{}
	}
	current, begun := b.pending[network]
	if current.last = now; !begun {
		current.first = now
	}
	b.pending[network] = current
}

// wait returns how much longer the network's edits should wait. Zero ends the burst.
func (b *bursts) wait(network client.ObjectKey, now time.Time) time.Duration {
	b.mu.Lock()
	defer b.mu.Unlock()
	if current, begun := b.pending[network]; begun {
		if left := min(current.last.Add(quietTime).Sub(now), current.first.Add(longestBurst).Sub(now)); left > 0 {
			return left
		}
		delete(b.pending, network)
	}
	return 0
}
