package manifest

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// The quick YAML parser knows block and flow collections, comments, scalars on
// one line and simple literal blocks. It leaves anchors, tags, escapes, folded
// text, empty values and every error to the library.

// maxKeyBytes is below the length at which YAML stops looking for a key's colon.
const maxKeyBytes = 256

// yamlDocument parses the whole source. An empty document has no root.
func (s *scanner) yamlDocument() (root *yaml.Node, ok bool) {
	if startsDocument(s.src) {
		if s.at += len("---"); !s.endLine() {
			return nil, false
		}
	} else {
		s.skipSpace()
	}
	if s.column() < 0 {
		return nil, true
	}
	root = s.block(-1)
	return root, root != nil && s.column() < 0
}

func startsDocument(s string) bool {
	return strings.HasPrefix(s, "---") && (len(s) == 3 || isBlank(s[3]) || s[3] == '\t')
}

func isBlank(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == 0 }

// column is -1 at the end.
func (s *scanner) column() int {
	if s.at >= len(s.src) {
		return -1
	}
	return s.at - s.lineStart
}

// skipSpace skips spaces, line ends and comments, and returns the next byte.
func (s *scanner) skipSpace() byte {
	for s.at < len(s.src) {
		switch c := s.src[s.at]; {
		case c == ' ' || c == '\r':
			s.at++
		case c == '\n':
			s.at++
			s.line, s.lineStart = s.line+1, s.at
		case c == '#' && (s.at == 0 || isBlank(s.src[s.at-1])):
			comment, _, _ := strings.Cut(s.src[s.at:], "\n")
			s.at += len(comment)
		default:
			return c
		}
	}
	return 0
}

// endLine skips space, and reports whether that was all that the line had left.
func (s *scanner) endLine() bool {
	line := s.line
	return s.skipSpace() == 0 || s.line > line
}

func (s *scanner) atDash() bool { return s.peek(0) == '-' && isBlank(s.peek(1)) }

// block parses what starts a line, or follows a dash. Like all that parse in
// block style, it stops at the first byte of a later line.
func (s *scanner) block(parent int) *yaml.Node {
	if s.atDash() {
		return s.blockSequence()
	}
	start, mark := s.at, s.used
	isMapping := s.key(false) != nil
	if s.at, s.used = start, mark; isMapping {
		return s.blockMapping()
	}
	return s.lineValue(parent)
}

func (s *scanner) blockSequence() *yaml.Node {
	node, indent := s.open(yaml.SequenceNode), s.column()
	for node != nil && s.column() == indent && s.atDash() {
		s.at++
		if s.endLine() || !s.add(node, nil, func() *yaml.Node { return s.block(indent) }) {
			return nil
		}
	}
	if s.depth--; s.column() > indent {
		return nil
	}
	return node
}

func (s *scanner) blockMapping() *yaml.Node {
	node, indent := s.open(yaml.MappingNode), s.column()
	value := func() *yaml.Node {
		switch {
		case !s.endLine():
			return s.lineValue(indent)
		case s.column() > indent || s.column() == indent && s.atDash():
			return s.block(indent)
		}
		return nil
	}
	for node != nil && s.column() == indent {
		if key := s.key(false); key == nil || !s.add(node, key, value) {
			return nil
		}
	}
	if s.depth--; s.column() > indent {
		return nil
	}
	return node
}

// lineValue parses a value that nothing may follow on its last line.
func (s *scanner) lineValue(parent int) *yaml.Node {
	if s.peek(0) == '|' {
		return s.literal(parent)
	}
	if node := s.value(false); node != nil && s.endLine() {
		return node
	}
	return nil
}

// key parses a scalar and its colon.
func (s *scanner) key(inFlow bool) *yaml.Node {
	start := s.at
	key := s.scalar(inFlow)
	if key == nil || s.peek(0) != ':' || s.at-start > maxKeyBytes {
		return nil
	}
	if s.at++; isBlank(s.peek(0)) || inFlow && key.Style != 0 {
		return key
	}
	return nil
}

func (s *scanner) value(inFlow bool) *yaml.Node {
	switch s.peek(0) {
	case '{':
		return s.flowCollection(yaml.MappingNode, '}')
	case '[':
		return s.flowCollection(yaml.SequenceNode, ']')
	}
	return s.scalar(inFlow)
}

func (s *scanner) flowCollection(kind yaml.Kind, end byte) *yaml.Node {
	node := s.open(kind)
	if s.at++; node == nil {
		return nil
	}
	for s.skipSpace() != end {
		var key *yaml.Node
		if kind == yaml.MappingNode {
			if key = s.key(true); key == nil {
				return nil
			}
			s.skipSpace()
		}
		if !s.add(node, key, func() *yaml.Node { return s.value(true) }) {
			return nil
		}
		if next := s.skipSpace(); next == ',' {
			s.at++
		} else if next != end {
			return nil
		}
	}
	s.at++
	s.depth--
	return node
}

func (s *scanner) scalar(inFlow bool) *yaml.Node {
	switch c := s.peek(0); {
	case c == '"':
		return s.quoted(yaml.DoubleQuotedStyle)
	case c == '\'':
		return s.quoted(yaml.SingleQuotedStyle)
	case !isAlphanumeric(c) && (c != '-' || !isAlphanumeric(s.peek(1))):
		return nil
	}
	start, end := s.at, s.at
	for ; !s.endsPlain(inFlow); s.at++ {
		if s.src[s.at] != ' ' {
			end = s.at + 1
		}
	}
	s.at = end
	return s.unquoted(s.src[start:end])
}

func isAlphanumeric(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' }

// endsPlain also stops where the parsers' rules are subtle. The caller then
// finds something that it does not expect.
func (s *scanner) endsPlain(inFlow bool) bool {
	switch s.peek(0) {
	case 0, '\n', '\r', '\t', '#':
		return true
	case ':':
		return !isAlphanumeric(s.peek(1)) && s.peek(1) != '/'
	case ',', '[', ']', '{', '}', '?':
		return inFlow
	}
	return false
}

func (s *scanner) quoted(style yaml.Style) *yaml.Node {
	value, _, closed := strings.Cut(s.src[s.at+1:], s.src[s.at:s.at+1])
	if !closed || strings.Contains(value, "\n") || style == yaml.DoubleQuotedStyle && strings.Contains(value, `\`) {
		return nil
	}
	s.at += len(value) + 2
	return s.newNode(yaml.ScalarNode, "!!str", value, style)
}

// literal parses a block of one line, which is how kubectl prints the
// annotation that it puts on all that it applies.
func (s *scanner) literal(parent int) *yaml.Node {
	rest, plain := strings.CutPrefix(s.src[s.at:], "|\n")
	line := rest[:strings.IndexByte(rest, '\n')+1]
	value := strings.TrimLeft(line, " ")
	if !plain || len(value) < 2 || len(line)-len(value) <= max(parent, 0) || strings.ContainsAny(value, "\t\r") {
		return nil
	}
	node := s.newNode(yaml.ScalarNode, "!!str", value, yaml.LiteralStyle)
	s.at += len("|\n") + len(line)
	s.line, s.lineStart = s.line+2, s.at
	// A further line of the block could look like a comment, or be empty.
	for s.peek(0) == ' ' {
		s.at++
	}
	if c := s.peek(0); s.at-s.lineStart > max(parent, 0) || c == '#' || c == '\n' || c == '\r' {
		return nil
	}
	return node
}
