package bench

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkPlanCommand times the whole of ttctl plan, from manifests to JSON, and takes
// its peak memory. Run it alone: a child's peak is never below its parent's.
func BenchmarkPlanCommand(b *testing.B) {
	folder := b.TempDir()
	ttctl, manifests := filepath.Join(folder, "ttctl"), filepath.Join(folder, "manifests.yaml")
	run(b, io.Discard, "go", "build", "-o", ttctl, "../../cmd/ttctl")
	for _, c := range largeCases {
		b.Run(c.String(), func(b *testing.B) {
			var periods []string
			for _, p := range c.periods {
				periods = append(periods, string(p))
			}
			file, err := os.Create(manifests)
			if err != nil {
				b.Fatal(err)
			}
			run(b, file, ttctl, strings.Fields(fmt.Sprintf("generate random --forwarding %s --switches %d --end-systems %d --flows %d --unicast=%t --periods %s",
				c.forwarding, c.switches, c.endSystems, c.flows, c.unicast, strings.Join(periods, ",")))...)
			if err := file.Close(); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				start := time.Now()
				usage := run(b, io.Discard, ttctl, "plan", "-f", manifests, "-o", "json")
				b.ReportMetric(time.Since(start).Seconds(), "whole-s")
				b.ReportMetric(float64(usage.Maxrss)/1024, "peak-MB")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// run takes a plan with stopped flows as a success.
func run(b *testing.B, stdout io.Writer, name string, args ...string) *syscall.Rusage {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), name, args...)
	cmd.Stdout, cmd.Stderr = stdout, os.Stderr
	err := cmd.Run()
	if exit, ended := errors.AsType[*exec.ExitError](err); err != nil && (!ended || exit.ExitCode() != 3) {
		b.Fatal(err)
	}
	return cmd.ProcessState.SysUsage().(*syscall.Rusage)
}
