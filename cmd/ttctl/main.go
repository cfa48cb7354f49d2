// Command ttctl plans and checks time-triggered Ethernet networks.
package main

import (
	"context"
	"os"

	"github.com/timetable-tsn/timetable/internal/cli"
)

func main() {
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
