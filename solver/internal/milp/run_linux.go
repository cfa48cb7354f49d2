package milp

import (
	"os/exec"
	"runtime"
	"syscall"
)

// run runs a solver so that it cannot outlive its context or this process, even
// behind a wrapper script.
func run(cmd *exec.Cmd) error {
	// Pdeathsig fires when the thread that started the child ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd.Run()
}
