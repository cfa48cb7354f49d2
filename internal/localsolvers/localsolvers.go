// Package localsolvers gives tests the ILP solvers that hack/solvers.sh fetches.
package localsolvers

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Install puts the solvers on PATH, and returns their names. root is the top of
// the checkout. It fails if there is none or, in CI, if either is missing.
func Install(root string) (names []string, err error) {
	find := exec.Command(filepath.Join(root, "hack", "solvers.sh"))
	find.Stderr = os.Stderr
	out, err := find.Output()
	if err != nil {
		return nil, fmt.Errorf("finding the ILP solvers: %w", err)
	}
	folder := strings.TrimSpace(string(out))
	for _, name := range []string{"highs", "cbc"} {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			names = append(names, name)
		} else if os.Getenv("CI") != "" {
			return nil, fmt.Errorf("CI needs both solvers, so install micromamba or %s: %w", name, err)
		}
	}
	return names, os.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
}
