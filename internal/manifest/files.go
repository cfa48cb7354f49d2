// Package manifest reads what `kubectl apply -f` reads, and plan files. Its
// errors name the file, the line, the object and the field.
package manifest

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/timetable-tsn/timetable/internal/textfile"
)

// maxFileBytes is far above any real input, and stops a wrong path early.
const maxFileBytes = 1 << 30

// Source says where to read.
type Source struct {
	// Paths are files, folders, or "-" for Stdin.
	Paths     []string
	Recursive bool
	Stdin     io.Reader
}

func (s Source) files() ([]string, error) {
	var files []string
	for _, path := range s.Paths {
		if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
			files = append(files, filepath.Clean(path))
			continue
		}
		// The separator makes the walk follow a link to a folder.
		root := filepath.Clean(path) + string(filepath.Separator)
		err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && name != root && !s.Recursive:
				return filepath.SkipDir
			case !entry.IsDir() && slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(name))):
				files = append(files, name)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

func readText(path string, stdin io.Reader) ([]byte, error) {
	data, err := textfile.Read(path, stdin, maxFileBytes)
	if err != nil {
		return nil, err
	}
	if data, err = textfile.UTF8(data, unicode.UTF8); err != nil {
		return nil, fmt.Errorf("%s: %w", textfile.Name(path), err)
	}
	return data, nil
}
