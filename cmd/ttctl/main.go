// Command ttctl plans and checks time-triggered Ethernet networks.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/timetable-tsn/timetable/internal/cli"
)

// grace is the time for an interrupted command to end its solver and save its work.
const grace = 2 * time.Second

func main() {
	// Signals stay caught after the first, since timeout(1) sends each twice.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		// A command that waits for its standard input would never notice.
		time.Sleep(grace)
		os.Exit(1)
	})
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
