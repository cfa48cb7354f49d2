package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"go.yaml.in/yaml/v3"
)

// documents yields the documents of a YAML or JSON stream.
func documents(data []byte) iter.Seq2[*yaml.Node, error] {
	next := yamlReader(bytes.NewReader(data))
	if isJSON(data) {
		r := &jsonReader{data: data, decoder: json.NewDecoder(bytes.NewReader(data)), line: 1}
		r.decoder.UseNumber()
		next = r.value
	}
	return func(yield func(*yaml.Node, error) bool) {
		for {
			node, err := next()
			if errors.Is(err, io.EOF) || !yield(node, err) || err != nil {
				return
			}
		}
	}
}

func yamlReader(in io.Reader) func() (*yaml.Node, error) {
	decoder := yaml.NewDecoder(in)
	return func() (*yaml.Node, error) {
		var document yaml.Node
		if err := decoder.Decode(&document); err != nil {
			return nil, err
		}
		return document.Content[0], nil
	}
}

// isJSON tells JSON from YAML in flow style. YAML would read most JSON, but not
// one object after another, nor every escape.
func isJSON(data []byte) bool {
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return false
	}
	for decoder := json.NewDecoder(bytes.NewReader(data)); ; {
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}

// jsonReader turns valid JSON into YAML nodes, with their lines.
type jsonReader struct {
	data    []byte
	decoder *json.Decoder
	offset  int64
	line    int
}

func (r *jsonReader) value() (*yaml.Node, error) {
	token, err := r.decoder.Token()
	if err != nil {
		return nil, err
	}
	r.line += bytes.Count(r.data[r.offset:r.decoder.InputOffset()], []byte("\n"))
	r.offset = r.decoder.InputOffset()

	node := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line}
	switch t := token.(type) {
	case nil:
		node.Tag = "!!null"
	case string:
		node.Tag, node.Value, node.Style = "!!str", t, yaml.DoubleQuotedStyle
	case json.Delim:
		node.Kind = yaml.SequenceNode
		if t == '{' {
			node.Kind = yaml.MappingNode
		}
		for r.decoder.More() {
			child, err := r.value()
			if err != nil {
				return nil, err
			}
			node.Content = append(node.Content, child)
		}
		_, err = r.decoder.Token()
	default:
		node.Value = fmt.Sprint(t)
	}
	return node, err
}

// resolve follows an alias.
func resolve(node *yaml.Node) *yaml.Node {
	if node != nil && node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool {
	return node == nil || node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}

// lineOf returns the line of a field such as spec.links[2].speed or, if it is
// not written out, of the nearest field around it.
func lineOf(node *yaml.Node, path string) int {
	for _, part := range strings.FieldsFunc(path, func(r rune) bool { return r == '.' || r == '[' }) {
		var next *yaml.Node
		var index int
		if _, err := fmt.Sscanf(part, "%d]", &index); err == nil && index < len(node.Content) {
			next = node.Content[index]
		}
		for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
			if node.Content[i].Value == part {
				next = node.Content[i+1]
			}
		}
		if next == nil {
			break
		}
		node = resolve(next)
	}
	return node.Line
}
