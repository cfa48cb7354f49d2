package bench

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

const (
	journalFile = "journal.jsonl"
	// journalVersion is the format version of a line.
	journalVersion = 1
)

type line struct {
	Version int `json:"version"`
	Result
}

// Journal keeps each result as it comes, so that a study can be taken up again.
// It may also hold cases of other studies.
type Journal struct {
	file    *os.File
	results map[Case]Result
}

// OpenJournal opens the journal in a folder, and makes both if need be.
func OpenJournal(folder string) (*Journal, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, journalFile)
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}

	j, number, whole := &Journal{results: map[Case]Result{}}, 0, len(data)
	for text := range bytes.Lines(bytes.TrimPrefix(data, []byte("\ufeff"))) {
		var l line
		switch number++; {
		case len(bytes.TrimSpace(text)) == 0:
		case json.Unmarshal(text, &l) == nil && l.Version == journalVersion:
			j.results[l.Case] = l.Result
		case l.Version == 0 && !bytes.HasSuffix(text, []byte("\n")):
			// A crash has cut the last line short.
			whole -= len(text)
		default:
			return nil, fmt.Errorf("%s:%d is no result of version %d: delete that line, or use another folder", path, number, journalVersion)
		}
	}

	if j.file, err = os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644); err != nil {
		return nil, err
	}
	if whole < len(data) {
		err = j.file.Truncate(int64(whole))
	} else if whole > 0 && data[whole-1] != '\n' {
		_, err = j.file.WriteString("\n")
	}
	return j, err
}

func (j *Journal) add(r Result) error {
	j.results[r.Case] = r
	return json.NewEncoder(j.file).Encode(line{journalVersion, r})
}

// Close closes the journal's file.
func (j *Journal) Close() error { return j.file.Close() }
