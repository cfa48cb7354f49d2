// Package sheet reads a table with named columns, as spreadsheets save it and
// as people type it.
package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/timetable-tsn/timetable/internal/text"
)

// Limits on a table.
const (
	maxRows      = 1_000_000
	maxColumns   = 16_384
	maxTitleRows = 100
)

// Table is the part of a file from its header down.
type Table struct {
	File   string
	Header Row
	Rows   []Row
	// Decimal is the decimal mark, '.' or ',', or zero while it is not known.
	Decimal byte
}

// Row is one record. Its cells have no space around them.
type Row struct {
	Line  int
	Cells []string
}

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([^"\n])"?[,;\t ]*\n`)

// Parse reads UTF-8 text. The header is the row in which known accepts the most
// cells, under whichever separator. If there is none, the error says what is wanted.
func Parse(file string, data []byte, known func(title string) bool, wanted string) (*Table, error) {
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	// DOS programs end a file with Ctrl-Z.
	data = bytes.TrimRight(data, "\x1a")
	separators := []rune{',', ';', '\t', '|', ' '}
	if match := separatorLine.FindSubmatch(data); match != nil {
		separators, data = bytes.Runes(match[1]), data[len(match[0])-1:]
	}

	best := header{score: 1}
	for _, separator := range separators {
		// Spaces also stand within titles, so they are the last resort.
		if separator == ' ' && best.line > 0 {
			break
		}
		if h := findHeader(data, separator, known); h.score > best.score {
			best = h
		}
	}
	if best.line == 0 {
		return nil, fmt.Errorf("%s: no header found in the first %d rows: one row must name the columns, such as %s", file, maxTitleRows, wanted)
	}
	for range best.line - 1 {
		_, data, _ = bytes.Cut(data, []byte("\n"))
	}
	t := &Table{File: file}
	if err := t.read(newReader(data, best.separator), best.line-1); err != nil || best.separator != ',' {
		return t, err
	}
	return t, t.checkCommas()
}

type header struct {
	separator   rune
	line, score int
}

func newReader(data []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = separator, -1, separator != '\t'
	return r
}

func findHeader(data []byte, separator rune, known func(string) bool) (best header) {
	const maxHeadBytes = 1 << 20
	r := newReader(data[:min(len(data), maxHeadBytes)], separator)
	for range maxTitleRows {
		cells, err := r.Read()
		if _, malformed := errors.AsType[*csv.ParseError](err); malformed {
			continue
		} else if err != nil {
			break
		}
		score := 0
		for _, cell := range cells[:min(len(cells), maxColumns)] {
			if cell = trim(cell); cell != "" && known(cell) {
				score++
			}
		}
		if score > best.score {
			line, _ := r.FieldPos(0)
			best = header{separator, line, score}
		}
	}
	return best
}

func (t *Table) read(r *csv.Reader, linesBefore int) error {
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return fmt.Errorf(`%s:%d: %w: put the whole cell in quotes, and write a quote within it as ""`, t.File, linesBefore+malformed.StartLine, malformed.Err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", t.File, err)
		}
		line, _ := r.FieldPos(0)
		if err := t.add(Row{linesBefore + line, cells}); err != nil {
			return fmt.Errorf("%s:%d: %w", t.File, linesBefore+line, err)
		}
	}
}

func (t *Table) add(row Row) error {
	if len(row.Cells) > maxColumns {
		return fmt.Errorf("the row has %d cells, and the limit is %d", len(row.Cells), maxColumns)
	}
	given := len(row.Cells)
	for i := range row.Cells {
		row.Cells[i] = trim(row.Cells[i])
	}
	if t.Header.Line == 0 {
		t.Header = row
		return nil
	}
	columns := len(t.Header.Cells)
	if decorative(row.Cells) || slices.Equal(row.Cells, t.Header.Cells) {
		return nil
	}
	if extra := slices.IndexFunc(row.Cells[min(given, columns):], func(cell string) bool { return cell != "" }); extra >= 0 {
		return fmt.Errorf("%s is in cell %d, and the header has %d: put a cell that holds the separator in quotes, or name the column",
			text.Quote(row.Cells[columns+extra]), columns+extra+1, columns)
	}
	if len(t.Rows) == maxRows {
		return fmt.Errorf("the table has more rows than the limit of %d: split it", maxRows)
	}
	t.Rows = append(t.Rows, row)
	return nil
}

// checkCommas finds a row whose cells a decimal comma has shifted into an empty
// last column. A comma at the end of every row is harmless.
func (t *Table) checkCommas() error {
	long := slices.IndexFunc(t.Rows, func(r Row) bool { return len(r.Cells) > len(t.Header.Cells) })
	if long < 0 || !slices.ContainsFunc(t.Rows, func(r Row) bool { return len(r.Cells) != len(t.Rows[long].Cells) }) {
		return nil
	}
	return fmt.Errorf("%s: the row has %d cells, and the header has %d: put a cell that holds a comma in quotes, or remove the comma at the end",
		t.Place(t.Rows[long]), len(t.Rows[long].Cells), len(t.Header.Cells))
}

// Cell returns the cell in a column, or "" if the row ends before it.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// decorative tells an empty row, a ruled line, a Markdown fence or a comment.
func decorative(cells []string) bool {
	filled := func(cell string) bool { return strings.Trim(cell, "-=:+") != "" }
	remark := strings.HasPrefix(cells[0], "#") || strings.HasPrefix(cells[0], "```")
	return !slices.ContainsFunc(cells, filled) || remark && !slices.ContainsFunc(cells[1:], filled)
}

// trim also narrows the wide letters and digits of East Asian keyboards.
func trim(cell string) string {
	return strings.TrimFunc(width.Fold.String(cell), func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// Key returns a title's letters and digits in lower case, so that "Frame size",
// "frame_size" and "frameSize" are one.
func Key(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

// Filled reports whether any row has a value in the column.
func (t *Table) Filled(column int) bool {
	return slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Cell(column) != "" })
}

// Title names a column in a message.
func (t *Table) Title(column int) string {
	if title := t.Header.Cell(column); title != "" {
		return text.Printable(text.Clip(title, 80))
	}
	return fmt.Sprintf("column %d", column+1)
}

// Place names a row in a message.
func (t *Table) Place(row Row) string {
	return fmt.Sprintf("%s:%d", t.File, row.Line)
}
