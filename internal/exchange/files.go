package exchange

import (
	"bytes"
	"fmt"
	"io"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/timetable-tsn/timetable/internal/textfile"
)

// maxFileBytes holds a million rows of a flow table.
const maxFileBytes = 128 << 20

// File is the text of a file, in UTF-8, and its name for messages.
type File struct {
	Name string
	Data []byte
}

// ReadFile reads a file or, for "-", stdin. Excel's plain "CSV" is in Windows-1252.
func ReadFile(path string, stdin io.Reader) (File, error) {
	f := File{Name: textfile.Name(path)}
	data, err := textfile.Read(path, stdin, maxFileBytes)
	if err != nil {
		return f, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return f, fmt.Errorf("%s: it is a workbook or an archive, not text: save the sheet as CSV", f.Name)
	}
	switch bytes.IndexByte(data[:min(len(data), 2)], 0) {
	case 0:
		f.Data, err = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	case 1:
		f.Data, err = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	default:
		f.Data, err = textfile.UTF8(data, charmap.Windows1252)
	}
	if err != nil {
		return f, fmt.Errorf("%s: %w", f.Name, err)
	}
	if len(bytes.TrimSpace(f.Data)) == 0 {
		return f, fmt.Errorf("%s: the file is empty", f.Name)
	}
	return f, nil
}
