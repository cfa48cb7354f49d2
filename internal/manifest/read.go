package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/internal/textfile"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// object is one of Timetable's resources, and where it was read.
type object struct {
	kind            model.Kind
	namespace, name string
	file            string
	line            int
	errors          []fieldError

	// One spec is set. Only a network keeps its node: it alone is long enough
	// to need a line for each field.
	network *v1alpha1.TTNetworkSpec
	flow    *v1alpha1.TTFlowSpec
	fault   *v1alpha1.NodeFaultSpec
	node    *yaml.Node
}

type reader struct {
	decoder
	file    string
	objects []*object
}

func read(source Source) ([]*object, error) {
	files, err := source.files()
	if err != nil {
		return nil, err
	}
	r := &reader{decoder: decoder{fields: map[reflect.Type]map[string][]int{}}}
	var failures []error
	for _, path := range files {
		data, err := readText(path, source.Stdin)
		if err == nil {
			err = r.readFile(textfile.Name(path), data)
		}
		failures = append(failures, err)
	}
	return r.objects, errors.Join(failures...)
}

func (r *reader) readFile(name string, data []byte) error {
	r.file, r.budget = name, 1<<20+8*len(data)
	var failures []error
	for document, err := range documents(data) {
		if err != nil {
			return syntaxError(name, data, err)
		}
		failures = append(failures, r.readDocument(document, 0))
		if r.budget < 0 {
			return fmt.Errorf("%s:%d: aliases expand to far more than the file holds: write the values out", name, document.Line)
		}
	}
	return errors.Join(failures...)
}

func (r *reader) readDocument(node *yaml.Node, depth int) error {
	const maxDepth = 8
	if r.budget--; isNull(resolve(node)) || r.budget < 0 {
		return nil
	}
	fail := func(format string, args ...any) error {
		return fmt.Errorf("%s:%d: %s", r.file, node.Line, fmt.Sprintf(format, args...))
	}
	top := r.entries(node, 0)
	apiVersion, kind := scalar(top, "apiVersion"), scalar(top, "kind")
	group, _, _ := strings.Cut(apiVersion, "/")
	kinds := []string{string(model.KindNetwork), string(model.KindFlow), string(model.KindFault)}
	ours := strings.EqualFold(group, v1alpha1.GroupVersion.Group)

	switch items := lookUp(top, "items"); {
	case kind == "":
		return fail("kind is missing: each document must be a Kubernetes object, with apiVersion, kind and metadata")
	case strings.HasSuffix(kind, "List") && (items != nil || ours):
		if isNull(items) {
			return nil
		}
		if items.Kind != yaml.SequenceNode || depth > maxDepth {
			return fail("items must be a list of objects")
		}
		var failures []error
		for _, item := range items.Content {
			if err := r.readDocument(item, depth+1); err != nil {
				failures = append(failures, err)
			}
		}
		return errors.Join(failures...)
	case !slices.Contains(kinds, kind) && ours && kind != plan.Kind:
		return fail("kind %s is unknown: %s", text.Quote(kind), hint(kind, kinds))
	case !slices.Contains(kinds, kind):
	case apiVersion == v1alpha1.GroupVersion.String():
		r.readObject(model.Kind(kind), node, top)
	case ours || !strings.Contains(group, ".") || text.Closest(group, slices.Values([]string{v1alpha1.GroupVersion.Group})) != "":
		return fail("%s: apiVersion %s is unknown: use %s", kind, text.Quote(apiVersion), v1alpha1.GroupVersion)
	}
	return nil
}

func (r *reader) readObject(kind model.Kind, node *yaml.Node, top []entry) {
	metadata := r.entries(lookUp(top, "metadata"), 0)
	o := &object{kind: kind, name: scalar(metadata, "name"), namespace: scalar(metadata, "namespace"), file: r.file, line: node.Line}
	r.errors = nil

	known, seen := []string{"apiVersion", "kind", "metadata", "spec", "status"}, map[string]bool{}
	for _, e := range top {
		r.within(step{name: printable(e.key.Value)}, func() {
			if !slices.Contains(known, e.key.Value) {
				r.report(e.key, "unknown field: %s", hint(e.key.Value, known))
			} else if seen[e.key.Value] {
				r.report(e.key, "is given twice: put a line with --- between objects")
			}
		})
		seen[e.key.Value] = true
	}

	var spec reflect.Value
	longest := validation.DNS1123SubdomainMaxLength
	switch kind {
	case model.KindNetwork:
		o.network, o.node, longest = &v1alpha1.TTNetworkSpec{}, resolve(node), validation.LabelValueMaxLength
		spec = reflect.ValueOf(o.network)
	case model.KindFlow:
		o.flow = &v1alpha1.TTFlowSpec{}
		spec = reflect.ValueOf(o.flow)
	case model.KindFault:
		o.fault = &v1alpha1.NodeFaultSpec{}
		spec = reflect.ValueOf(o.fault)
	}
	if len(o.name) > longest || len(validation.IsDNS1123Subdomain(o.name)) > 0 {
		r.within(step{name: "metadata.name"}, func() {
			r.report(cmp.Or(lookUp(metadata, "name"), node), "%s is no valid name: use 1 to %d lower-case letters and digits, with '-' or '.' between them", text.Quote(o.name), longest)
		})
	}
	r.within(step{name: "spec"}, func() {
		if isNull(lookUp(top, "spec")) {
			r.report(node, "is required")
		}
		r.decode(lookUp(top, "spec"), spec.Elem())
	})
	o.errors, r.objects = r.errors, append(r.objects, o)
}
