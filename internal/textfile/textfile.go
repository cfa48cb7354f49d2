// Package textfile reads the files that users name, up to a limit.
package textfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Name returns what messages call the file at path.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Read returns the bytes of a file or, for "-", of stdin. The limit is a whole
// number of MiB.
func Read(path string, stdin io.Reader, limit int64) ([]byte, error) {
	in, size := stdin, int64(0)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil {
			size = info.Size()
		}
		in = file
	}
	if size <= limit {
		data, err := readAll(io.LimitReader(in, limit+1), size)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", Name(path), err)
		}
		if int64(len(data)) <= limit {
			return data, nil
		}
	}
	amount := fmt.Sprintf("%d MiB", limit>>20)
	if limit%(1<<30) == 0 {
		amount = fmt.Sprintf("%d GiB", limit>>30)
	}
	return nil, fmt.Errorf("%s: the file is larger than the limit of %s", Name(path), amount)
}

// readAll allocates only once if the size is known.
func readAll(in io.Reader, size int64) ([]byte, error) {
	if size == 0 {
		return io.ReadAll(in)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buffer.ReadFrom(in)
	return buffer.Bytes(), err
}

// UTF8 returns data as UTF-8 with no byte order mark. Editors on Windows add
// one, and PowerShell's ">" writes UTF-16. What has no mark and is not UTF-8 is
// taken to be in the fallback encoding.
func UTF8(data []byte, fallback encoding.Encoding) ([]byte, error) {
	if utf8.Valid(data) {
		return bytes.TrimPrefix(data, []byte("\ufeff")), nil
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data)
	return data, err
}
