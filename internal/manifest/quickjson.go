package manifest

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"
)

// jsonSpace skips white space, and returns the next byte.
func (s *scanner) jsonSpace() byte {
	for ; s.at < len(s.src); s.at++ {
		switch c := s.src[s.at]; c {
		case ' ', '\t', '\r':
		case '\n':
			s.line++
		default:
			return c
		}
	}
	return 0
}

func (s *scanner) jsonValue() *yaml.Node {
	switch s.jsonSpace() {
	case '{':
		return s.jsonCollection(yaml.MappingNode, '}')
	case '[':
		return s.jsonCollection(yaml.SequenceNode, ']')
	case '"':
		return s.jsonString()
	}
	length := strings.IndexAny(s.src[s.at:], ",]} \t\r\n")
	if length <= 0 {
		return nil
	}
	word := s.src[s.at : s.at+length]
	s.at += length
	if word == "null" {
		return s.newNode(yaml.ScalarNode, "!!null", "", 0)
	}
	if _, whole := smallInt(word); !whole && !json.Valid([]byte(word)) {
		return nil
	}
	return s.unquoted(word)
}

func (s *scanner) jsonCollection(kind yaml.Kind, end byte) *yaml.Node {
	node := s.open(kind)
	if s.at++; node == nil {
		return nil
	}
	for more := s.jsonSpace() != end; more; {
		var key *yaml.Node
		if kind == yaml.MappingNode {
			if s.jsonSpace() != '"' {
				return nil
			}
			if key = s.jsonString(); key == nil || s.jsonSpace() != ':' {
				return nil
			}
			s.at++
		}
		if !s.add(node, key, s.jsonValue) {
			return nil
		}
		if more = s.jsonSpace() == ','; more {
			s.at++
		} else if s.peek(0) != end {
			return nil
		}
	}
	s.at++
	s.depth--
	return node
}

func (s *scanner) jsonString() *yaml.Node {
	start, escaped := s.at, false
	for s.at++; s.peek(0) != '"'; s.at++ {
		if c := s.peek(0); c < ' ' {
			return nil
		} else if c == '\\' {
			escaped = true
			s.at++
		}
	}
	s.at++
	node := s.newNode(yaml.ScalarNode, "!!str", s.src[start+1:s.at-1], yaml.DoubleQuotedStyle)
	if escaped && json.Unmarshal([]byte(s.src[start:s.at]), &node.Value) != nil {
		return nil
	}
	return node
}
