package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/internal/textfile"
	"github.com/timetable-tsn/timetable/solver/model"
)

// Set is one network with its flows and faults, as read from files.
type Set struct {
	Input convert.Input

	objects map[objectKey]*object
	// problems holds what reading found wrong, and places where.
	problems model.Problems
	places   map[model.Problem]string
}

type objectKey struct {
	kind model.Kind
	name string
}

// Load reads the files and picks out one network: the one called choice, as
// NAME or NAMESPACE/NAME, or else the only one. Problems within objects are
// left for Explain, so that they can be reported together with all others.
func Load(source Source, choice string) (*Set, error) {
	objects, err := read(source)
	if err != nil {
		return nil, err
	}
	var networks []*object
	for _, o := range objects {
		if o.kind == model.KindNetwork {
			networks = append(networks, o)
		}
	}
	network, err := choose(networks, choice, source.Paths)
	if err != nil {
		return nil, err
	}

	s := &Set{objects: make(map[objectKey]*object, len(objects)), places: map[model.Problem]string{}}
	s.Input.Flows = slices.Grow(s.Input.Flows, len(objects)-len(networks))
	s.add(network)
	for _, o := range objects {
		switch {
		case o.kind == model.KindNetwork:
		case o.belongsTo(network):
			s.add(o)
		case !slices.ContainsFunc(networks, o.belongsTo):
			s.refuseOrphan(o, network)
		}
	}
	return s, nil
}

func choose(networks []*object, choice string, paths []string) (*object, error) {
	var matches []*object
	var places []string
	for _, n := range networks {
		places = append(places, fmt.Sprintf("%s (%s:%d)", text.Quote(n.qualifiedName()), n.file, n.line))
		if choice == "" || choice == n.name || choice == n.qualifiedName() {
			matches = append(matches, n)
		}
	}
	switch {
	case len(networks) == 0:
		names := make([]string, len(paths))
		for i, path := range paths {
			names[i] = textfile.Name(path)
		}
		return nil, fmt.Errorf("%s: no TTNetwork found: the input is empty, or holds only other kinds; add the file that declares the network", strings.Join(names, ", "))
	case len(matches) == 0:
		return nil, fmt.Errorf("--network: there is no TTNetwork %q, only %s", choice, text.List(places, ", ", 10))
	case len(matches) == 1:
		return matches[0], nil
	case matches[0].qualifiedName() == matches[1].qualifiedName():
		return nil, fmt.Errorf("%s:%d: TTNetwork %q: metadata.name: it is also declared at %s:%d; remove one",
			matches[1].file, matches[1].line, matches[1].name, matches[0].file, matches[0].line)
	}
	return nil, fmt.Errorf("there are several TTNetworks, %s: choose one with --network", text.List(places, ", ", 10))
}

func (o *object) qualifiedName() string {
	return strings.TrimPrefix(o.namespace+"/"+o.name, "/")
}

func (o *object) networkName() string {
	if o.flow != nil {
		return o.flow.Network
	}
	return o.fault.Network
}

// belongsTo lets an object without a namespace be in any, as kubectl's -n would.
func (o *object) belongsTo(network *object) bool {
	return o.networkName() == network.name && (o.namespace == network.namespace || o.namespace == "" || network.namespace == "")
}

func (s *Set) report(o *object, e fieldError) {
	p := model.Problem{Kind: o.kind, Name: o.name, Field: e.field, Message: e.message}
	s.problems, s.places[p] = append(s.problems, p), fmt.Sprintf("%s:%d", o.file, cmp.Or(e.line, o.line))
}

func (s *Set) add(o *object) {
	for _, e := range o.errors {
		s.report(o, e)
	}
	key := objectKey{o.kind, o.name}
	if other := s.objects[key]; other != nil {
		s.report(o, fieldError{field: "metadata.name", message: fmt.Sprintf("it is also declared at %s:%d; remove or rename one", other.file, other.line)})
		return
	}
	s.objects[key] = o
	switch o.kind {
	case model.KindNetwork:
		s.Input.Network = convert.Network{Name: o.name, Spec: *o.network}
	case model.KindFlow:
		s.Input.Flows = append(s.Input.Flows, convert.Flow{Name: o.name, Spec: *o.flow})
	case model.KindFault:
		s.Input.Faults = append(s.Input.Faults, convert.Fault{Name: o.name, Spec: *o.fault})
	}
}

func (s *Set) refuseOrphan(o, network *object) {
	for _, e := range o.errors {
		s.report(o, e)
	}
	message := fmt.Sprintf("%s is no TTNetwork in these files: did you mean %q?", text.Quote(o.networkName()), network.name)
	switch o.networkName() {
	case "":
		message = fmt.Sprintf("is required: name a TTNetwork, such as %q", network.name)
	case network.name:
		message = fmt.Sprintf("TTNetwork %q is in namespace %q, not %q: put both in one", network.name, network.namespace, o.namespace)
	}
	s.report(o, fieldError{field: "spec.network", message: message})
}

// Explain returns an error that lists what reading found wrong and the given
// problems of the Input, each with its file and line; or nil if there is nothing.
func (s *Set) Explain(problems model.Problems) error {
	const maxLines = 200
	all := convert.Merge(slices.Clone(s.problems), problems)
	var lines []error
	for _, p := range all[:min(len(all), maxLines)] {
		place := s.places[p]
		if o := s.objects[objectKey{p.Kind, p.Name}]; place == "" {
			line := o.line
			if o.node != nil {
				line = lineOf(o.node, p.Field)
			}
			place = fmt.Sprintf("%s:%d", o.file, line)
		}
		lines = append(lines, fmt.Errorf("%s: %s", place, p))
	}
	if len(all) > maxLines {
		lines = append(lines, fmt.Errorf("and %d more problems", len(all)-maxLines))
	}
	return errors.Join(lines...)
}
