package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/sync/errgroup"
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

var ourAPIVersion = v1alpha1.GroupVersion.String()

type reader struct {
	decoder
	file    string
	objects []*object
}

// budgetPerByte is more nodes than a file can hold without aliases.
const budgetPerByte = 8

func newReader(file string, budget int) *reader {
	return &reader{decoder: decoder{fields: map[reflect.Type]map[string][]int{}, words: map[string]string{}, budget: budget}, file: file}
}

// read reads the files side by side, and keeps their order.
func read(source Source) ([]*object, error) {
	files, err := source.files()
	if err != nil {
		return nil, err
	}
	objects, failures := make([][]*object, len(files)), make([]error, len(files))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range files {
		group.Go(func() error {
			objects[i], failures[i] = readFile(path, source.Stdin)
			return nil
		})
	}
	_ = group.Wait()
	return slices.Concat(objects...), errors.Join(failures...)
}

func readFile(path string, stdin io.Reader) ([]*object, error) {
	data, err := readText(path, stdin)
	if err != nil {
		return nil, err
	}
	name, src := textfile.Name(path), string(data)
	if objects, err := readQuick(name, src, minShareBytes); err == nil {
		return objects, nil
	}
	return readGeneral(name, []byte(src))
}

// readGeneral reads any YAML or JSON.
func readGeneral(name string, data []byte) ([]*object, error) {
	r := newReader(name, 1<<20+budgetPerByte*len(data))
	var failures []error
	for document, err := range documents(data) {
		if err != nil {
			return nil, syntaxError(name, data, err)
		}
		failures = append(failures, r.readDocument(document, 0))
		if r.budget < 0 {
			return nil, fmt.Errorf("%s:%d: aliases expand to far more than the file holds: write the values out", name, document.Line)
		}
	}
	return r.objects, errors.Join(failures...)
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
		return fail("kind %s is unknown: %s", text.Quote(kind), hint(kind, slices.Clone(kinds)))
	case !slices.Contains(kinds, kind):
	case apiVersion == ourAPIVersion:
		r.readObject(model.Kind(r.intern(kind)), node, top)
	case ours || !strings.Contains(group, ".") || text.Closest(group, slices.Values([]string{v1alpha1.GroupVersion.Group})) != "":
		return fail("%s: apiVersion %s is unknown: use %s", kind, text.Quote(apiVersion), v1alpha1.GroupVersion)
	}
	return nil
}

func (r *reader) readObject(kind model.Kind, node *yaml.Node, top []entry) {
	metadata := r.entries(lookUp(top, "metadata"), 0)
	o := &object{kind: kind, name: strings.Clone(scalar(metadata, "name")), namespace: r.intern(scalar(metadata, "namespace")), file: r.file, line: node.Line}
	r.errors = nil

	known := [...]string{"apiVersion", "kind", "metadata", "spec", "status"}
	var seen [len(known)]bool
	for _, e := range top {
		r.within(step{name: e.key.Value}, func() {
			switch i := slices.Index(known[:], e.key.Value); {
			case i < 0:
				r.report(e.key, "unknown field: %s", hint(e.key.Value, slices.Clone(known[:])))
			case seen[i]:
				r.report(e.key, "is given twice: put a line with --- between objects")
			default:
				seen[i] = true
			}
		})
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
	if len(o.name) > longest || !validName(o.name) {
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

// validName spares names without dots the regular expression.
func validName(name string) bool {
	odd := func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '-' }
	return name != "" && name[0] != '-' && name[len(name)-1] != '-' && !strings.ContainsFunc(name, odd) || len(validation.IsDNS1123Subdomain(name)) == 0
}
