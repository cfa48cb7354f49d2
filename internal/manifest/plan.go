package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/internal/planjson"
	"github.com/timetable-tsn/timetable/internal/textfile"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// ReadPlan reads a plan of the given network, as JSON or YAML.
func ReadPlan(path string, stdin io.Reader, network string) (*plan.Plan, error) {
	p, err := streamPlan(path)
	if err != nil {
		var data []byte
		if data, err = readText(path, stdin); err != nil {
			return nil, err
		}
		p, err = decodePlan(data)
	}
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a whole Plan: %w; save one with `ttctl plan -o json` or `ttctl get plan -o json`", textfile.Name(path), err)
	}
	if p.Network != network {
		return nil, fmt.Errorf("%s: Plan: network: it is for %q, and the manifests declare %q", textfile.Name(path), p.Network, network)
	}
	return p, nil
}

// streamPlan reads a file without holding its text, which is several times the
// size of the plan. Only a regular file can be read again if that fails.
func streamPlan(path string) (*plan.Plan, error) {
	if info, err := os.Stat(path); path == "-" || err != nil || !info.Mode().IsRegular() || info.Size() > maxFileBytes {
		return nil, errNotQuick
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return planjson.Read(file)
}

func decodePlan(data []byte) (p *plan.Plan, err error) {
	// Standard input, and a file in another encoding, have not been streamed.
	if p, err = planjson.Read(bytes.NewReader(data)); err == nil {
		return p, nil
	}
	p = &plan.Plan{}
	switch content := bytes.TrimSpace(data); {
	case len(content) == 0:
		return nil, errors.New("the file is empty")
	case content[0] == '{':
		err = json.Unmarshal(data, p)
	default:
		err = yaml.Unmarshal(data, p)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		if errors.Is(json.NewDecoder(bytes.NewReader(data)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF) {
			return nil, fmt.Errorf("the JSON is truncated after %d bytes", len(data))
		}
		return nil, fmt.Errorf("line %d: %w", lineAt(data, min(int(syntax.Offset), len(data))), err)
	}
	return p, err
}
