package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// step is one part of a story in testdata: a change, and what must come of it.
// The maps of specs are merged into the step before, and null deletes.
type step struct {
	Story   string
	Network map[string]any
	Flows   map[string]map[string]any
	Faults  map[string]map[string]any

	Exit     int
	Strategy plan.Strategy
	// Want holds a pattern for the summary of an application or a flow.
	Want map[string]string
	// Changed is all that may differ from the plan before; [] means the same revision.
	Changed *[]string
	// Keeps lists "flow from>to" for hops that must keep their offsets.
	Keeps []string
}

type story struct {
	network       map[string]any
	flows, faults map[string]map[string]any
}

func (s *story) apply(next step) string {
	maps.Copy(s.network, next.Network)
	documents := []any{object("TTNetwork", "net", s.network)}
	for kind, pair := range map[string][2]map[string]map[string]any{"TTFlow": {s.flows, next.Flows}, "NodeFault": {s.faults, next.Faults}} {
		for name, spec := range pair[1] {
			if spec == nil {
				delete(pair[0], name)
				continue
			}
			if pair[0][name] == nil {
				pair[0][name] = map[string]any{"network": "net"}
			}
			maps.Copy(pair[0][name], spec)
		}
		for name, spec := range pair[0] {
			documents = append(documents, object(kind, name, spec))
		}
	}
	data, _ := json.Marshal(map[string]any{"apiVersion": "v1", "kind": "List", "items": documents})
	return string(data)
}

func object(kind, name string, spec any) any {
	return map[string]any{"apiVersion": "timetable.dev/v1alpha1", "kind": kind, "metadata": map[string]any{"name": name}, "spec": spec}
}

func TestStories(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.yaml")
	if len(files) == 0 {
		t.Fatal("no stories")
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for document := range strings.SplitSeq(string(data), "\n---\n") {
			var steps []step
			if err := yaml.UnmarshalStrict([]byte(document), &steps); err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			t.Run(steps[0].Story, func(t *testing.T) { tell(t, steps) })
		}
	}
}

func tell(t *testing.T, steps []step) {
	s := &story{map[string]any{}, map[string]map[string]any{}, map[string]map[string]any{}}
	var previous plan.Plan
	var flags []string
	for i, next := range steps {
		manifests := s.apply(next)
		out := ttctl(t, manifests, slices.Concat([]string{"plan", "-f", "-", "-o", "json"}, flags)...).exits(next.Exit)
		var p plan.Plan
		if err := json.Unmarshal([]byte(out.stdout), &p); err != nil {
			t.Fatal(err)
		}
		file := write(t, "plan.json", out.stdout)
		ttctl(t, manifests, slices.Concat([]string{"verify", "-f", "-", "--plan", file}, flags)...).exits(next.Exit)

		if problems := next.check(&previous, &p); len(problems) > 0 {
			t.Fatalf("step %d: %s\n%s", i, strings.Join(problems, "\n"), ttctl(t, manifests, slices.Concat([]string{"plan", "-f", "-"}, flags)...).stdout)
		}
		previous, flags = p, []string{"--previous", file}
	}
}

func (s step) check(previous, p *plan.Plan) (problems []string) {
	expect := func(ok bool, format string, args ...any) {
		if !ok {
			problems = append(problems, fmt.Sprintf(format, args...))
		}
	}
	expect(cmp.Or(s.Strategy, p.Change.Strategy) == p.Change.Strategy, "strategy is %s, want %s", p.Change.Strategy, s.Strategy)
	summaries := summarise(p)
	for name, pattern := range s.Want {
		expect(regexp.MustCompile(pattern).MatchString(summaries[name]), "%s is %q, want %q", name, summaries[name], pattern)
	}
	if s.Changed != nil && len(*s.Changed) == 0 {
		expect(reflect.DeepEqual(previous, p), "the plan changed")
	} else if s.Changed != nil {
		got := slices.Concat(p.Change.Applications, p.Change.Flows)
		expect(p.Revision == previous.Revision+1 && slices.Equal(got, *s.Changed), "revision %d changed %v, want %v", p.Revision, got, *s.Changed)
	}
	before, after := offsets(previous), offsets(p)
	for _, hop := range s.Keeps {
		expect(before[hop] != "" && before[hop] == after[hop], "%s went from %q to %q", hop, before[hop], after[hop])
	}
	return problems
}

func summarise(p *plan.Plan) map[string]string {
	all := map[string]string{}
	for _, a := range p.Applications {
		if all[a.Name] = fmt.Sprintf("%s: %s", a.Reason, a.Message); a.State != plan.Stopped {
			all[a.Name] = describe.Seat(&a)
		}
		if a.State == plan.Compressed {
			all[a.Name] += " every " + text.Duration(a.PeriodNs)
		}
	}
	for _, f := range p.Flows {
		if all[f.Name] = fmt.Sprintf("%s: %s", f.Reason, f.Message); f.State != plan.Stopped {
			runs := fmt.Sprintf("%s %s at %s in %dns without %v", f.Class, strings.Join(describe.Routes(&f), " and "), describe.Offset(&f), f.LatencyNs, f.Unserved)
			all[f.Name] = strings.Trim(runs+" "+all[f.Name], " :")
		}
	}
	return all
}

func offsets(p *plan.Plan) map[string]string {
	all := map[string]string{}
	for _, f := range p.Flows {
		for _, r := range f.Routes {
			for _, h := range r.Hops {
				all[fmt.Sprintf("%s %s>%s", f.Name, h.From, h.To)] = fmt.Sprint(h.OffsetNs)
			}
		}
	}
	return all
}
