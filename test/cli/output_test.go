package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"sigs.k8s.io/yaml"
)

func TestPlansArePrintedAsByTheLibraries(t *testing.T) {
	noFlows, _, _ := strings.Cut(valid, "---")
	for _, paths := range []string{
		ladder, ladder + "," + ladder + "/faults", write(t, "one.yaml", valid), write(t, "none.yaml", noFlows),
		// A stopped flow has a message that is long enough to be folded.
		write(t, "late.yaml", valid+strings.NewReplacer("name: data", "name: late", "1ms", "1ms, deadline: 100ns").Replace(valid[len(noFlows):])),
	} {
		asJSON := ttctl(t, "", "plan", "-f", paths, "--method", "window", "-o", "json")
		wantJSON, _ := json.MarshalIndent(asJSON.plan(), "", "  ")
		wantYAML, _ := yaml.Marshal(asJSON.plan())
		asYAML := ttctl(t, "", "plan", "-f", paths, "--method", "window", "-o", "yaml").exits(asJSON.code)
		if diff := cmp.Diff(string(wantJSON)+"\n"+string(wantYAML), asJSON.stdout+asYAML.stdout); diff != "" {
			t.Errorf("%s:\n%s", paths, diff)
		}
	}
}
