//go:build !linux

package milp

import "os/exec"

func run(cmd *exec.Cmd) error { return cmd.Run() }
