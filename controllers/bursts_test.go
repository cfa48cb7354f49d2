package controllers

import (
	"testing"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"
)

func TestABurstEndsWhenItPausesOrHasLastedTooLong(t *testing.T) {
	var b bursts
	network, start := client.ObjectKey{Name: "net"}, time.Unix(0, 0)

	b.note(network, start)
	if got := b.wait(client.ObjectKey{Name: "other"}, start); got != 0 {
		t.Errorf("another network waits %v", got)
	}
	if got := b.wait(network, start.Add(time.Millisecond)); got != quietTime-time.Millisecond {
		t.Errorf("after one edit it waits %v", got)
	}

	now := start
	for ; b.wait(network, now) > 0; now = now.Add(quietTime / 3) {
		b.note(network, now)
	}
	if got := now.Sub(start); got != longestBurst {
		t.Errorf("edits without a pause were held for %v, want %v", got, longestBurst)
	}
}
