package manifest

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/sync/errgroup"

	"github.com/timetable-tsn/timetable/solver/model"
)

// minShareBytes is the least YAML that is worth a goroutine.
const minShareBytes = 64 << 10

// errNotQuick sends a whole file to readGeneral, which words every failure.
var errNotQuick = errors.New("the file is not for the quick path")

// readQuick returns what readGeneral would, many times sooner, or errNotQuick.
// YAML is split among the processors, in shares of at least shareBytes.
func readQuick(file, src string, shareBytes int) ([]*object, error) {
	if !utf8.ValidString(src) {
		return nil, errNotQuick
	}
	if strings.HasPrefix(strings.TrimSpace(src), "{") {
		r := newQuickReader(file, src)
		err := r.readJSON(src)
		return r.objects, err
	}

	var readers []*quickReader
	var group errgroup.Group
	shareBytes = max(shareBytes, len(src)/runtime.GOMAXPROCS(0))
	for line := 1; src != ""; {
		share := src[:nextDocument(src, shareBytes)]
		r, first := newQuickReader(file, share), line
		group.Go(func() error { return r.readYAML(share, first) })
		readers, src, line = append(readers, r), src[len(share):], line+strings.Count(share, "\n")
	}
	err := group.Wait()
	var objects []*object
	for _, r := range readers {
		objects = append(objects, r.objects...)
	}
	return objects, err
}

// nextDocument returns where the first document after from starts, or the end.
// YAML forbids the marker within a scalar, so finding it needs no parser.
func nextDocument(src string, from int) int {
	for from < len(src) {
		i := strings.Index(src[from:], "\n---")
		if i < 0 {
			break
		}
		if from += i + 1; startsDocument(src[from:]) {
			return from
		}
	}
	return len(src)
}

type quickReader struct {
	*reader
	scanner scanner
	failed  bool
}

func newQuickReader(file, src string) *quickReader {
	// The shares' budgets add up to less than the file's.
	r := &quickReader{reader: newReader(file, budgetPerByte*len(src))}
	r.scanner.onItem = func(item *yaml.Node) bool { return r.take(item, 1) }
	return r
}

// take reads a document or an item, and reports whether an object has kept its nodes.
func (r *quickReader) take(node *yaml.Node, depth int) (kept bool) {
	before := len(r.objects)
	r.failed = r.failed || r.readDocument(node, depth) != nil || r.budget < 0
	return slices.ContainsFunc(r.objects[before:], func(o *object) bool { return o.kind == model.KindNetwork })
}

// finish reads the root of a document, if any items that came first were a List's.
func (r *quickReader) finish(root *yaml.Node) bool {
	if items := r.scanner.items; items != nil {
		if top := r.entries(root, 0); !strings.HasSuffix(scalar(top, "kind"), "List") || lookUp(top, "items") != items {
			return false
		}
	}
	r.scanner.release(0, r.take(root, 0))
	return true
}

func (r *quickReader) readJSON(src string) error {
	s := &r.scanner
	for s.reset(src, 1); s.jsonSpace() == '{'; s.beginDocument() {
		if root := s.jsonValue(); root == nil || !r.finish(root) || r.failed {
			return errNotQuick
		}
	}
	if s.at < len(src) {
		return errNotQuick
	}
	return nil
}

func (r *quickReader) readYAML(src string, line int) error {
	if !ordinary(src) {
		return errNotQuick
	}
	for src != "" && !r.failed {
		document, before := src[:nextDocument(src, 0)], len(r.objects)
		r.scanner.reset(document, line)
		if root, ok := r.scanner.yamlDocument(); !ok || root != nil && !r.finish(root) {
			r.objects = r.objects[:before]
			r.readWithLibrary(document, line)
		}
		src, line = src[len(document):], line+strings.Count(document, "\n")
	}
	if r.failed {
		return errNotQuick
	}
	return nil
}

// readWithLibrary keeps one unusual document from slowing all the others.
func (r *quickReader) readWithLibrary(document string, line int) {
	for next := yamlReader(strings.NewReader(document)); !r.failed; {
		root, err := next()
		if err != nil {
			r.failed = !errors.Is(err, io.EOF)
			return
		}
		shiftLines(root, line-1)
		r.take(root, 0)
	}
}

func shiftLines(node *yaml.Node, by int) {
	node.Line += by
	for _, child := range node.Content {
		shiftLines(child, by)
	}
}

// ordinary reports whether YAML allows every character, and only "\n" ends a line.
func ordinary(src string) bool {
	for i, c := range src {
		switch {
		case c >= ' ' && c <= '~' || c == '\n' || c == '\t':
		case c == '\r' && strings.HasPrefix(src[i+1:], "\n"):
		case c < 0xa0 || c == '\u2028' || c == '\u2029' || c == '\ufeff' || c == 0xfffe || c == 0xffff:
			return false
		}
	}
	return true
}
