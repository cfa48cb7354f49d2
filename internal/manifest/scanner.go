package manifest

import "go.yaml.in/yaml/v3"

// scanner is what the quick parsers share. They build the nodes that the general
// ones would, and reuse them from one object to the next. A method that returns
// nil or false has met something that it leaves to the general parser.
type scanner struct {
	src             string
	at              int
	line, lineStart int
	depth           int

	// pool[:used] are in use.
	pool []*yaml.Node
	used int

	// onItem is given each of the items at the top of a document, which then
	// forgets them, so that a List is never whole in memory. It reports whether
	// it has kept the nodes.
	onItem func(*yaml.Node) (kept bool)
	// items is the sequence that was passed on so, and inItems is set at its key.
	items   *yaml.Node
	inItems bool
}

const maxQuickDepth = 32

func (s *scanner) reset(src string, line int) {
	s.src, s.at, s.line, s.lineStart = src, 0, line, 0
	s.beginDocument()
}

func (s *scanner) beginDocument() {
	s.used, s.depth, s.items, s.inItems = 0, 0, nil, false
}

// peek returns the byte that lies ahead by n, or zero at the end.
func (s *scanner) peek(n int) byte {
	if s.at+n < len(s.src) {
		return s.src[s.at+n]
	}
	return 0
}

func (s *scanner) newNode(kind yaml.Kind, tag, value string, style yaml.Style) *yaml.Node {
	if s.used == len(s.pool) {
		slab := make([]yaml.Node, 64)
		for i := range slab {
			s.pool = append(s.pool, &slab[i])
		}
	}
	node := s.pool[s.used]
	s.used++
	node.Kind, node.Tag, node.Value, node.Style, node.Line, node.Content = kind, tag, value, style, s.line, node.Content[:0]
	return node
}

// release frees the nodes made since used was at mark or, if they are kept, gives them away.
func (s *scanner) release(mark int, kept bool) {
	if kept {
		s.pool = append(s.pool[:mark], s.pool[s.used:]...)
	}
	s.used = mark
}

// open starts a collection. The caller lowers depth at its end.
func (s *scanner) open(kind yaml.Kind) *yaml.Node {
	if s.depth++; s.depth > maxQuickDepth {
		return nil
	}
	node := s.newNode(kind, "", "", 0)
	if s.inItems && kind == yaml.SequenceNode {
		s.items = node
	}
	s.inItems = false
	return node
}

// add parses a collection's next value. A mapping's key comes with it.
func (s *scanner) add(to, key *yaml.Node, parse func() *yaml.Node) bool {
	if key != nil {
		to.Content = append(to.Content, key)
		s.inItems = s.depth == 1 && key.Value == "items" && s.items == nil
	}
	mark := s.used
	value := parse()
	switch s.inItems = false; {
	case value == nil:
		return false
	case to == s.items:
		s.release(mark, s.onItem(value))
	default:
		to.Content = append(to.Content, value)
	}
	return true
}

// unquoted returns a plain scalar. The common ones get their tag without the
// library, which tries each kind of number and date in turn.
func (s *scanner) unquoted(value string) *yaml.Node {
	node := s.newNode(yaml.ScalarNode, "!!str", value, 0)
	_, whole := smallInt(value)
	switch first := value[0] | 0x20; {
	case whole:
		node.Tag = "!!int"
	case value[len(value)-1] == 's': // A duration or a speed.
	case first >= 'a' && first <= 'z' && (len(value) > len("false") || first != 't' && first != 'f' && first != 'n'): // Not true, false or null.
	default:
		node.Tag = ""
		node.Tag = node.ShortTag()
	}
	return node
}

// smallInt reads up to nine digits with no zero before them, which would be octal.
func smallInt(s string) (n int64, ok bool) {
	if s == "" || len(s) > 9 || s[0] == '0' && len(s) > 1 {
		return 0, false
	}
	for _, c := range []byte(s) {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, true
}
