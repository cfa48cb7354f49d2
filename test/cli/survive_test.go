package cli

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/internal/contingency"
)

const ladder = "../../examples/ladder"

func TestSurviveNamesSinglePointsOfFailure(t *testing.T) {
	out := ttctl(t, "", "survive", "-f", ladder).exits(3).says(
		`pc1 core 0 +Local +- +-`, `node pc1 +Elastic +- +-`, `pc1 core 1 +None`,
		`node sw3 +Global +3 +2 flows stopped \(position, setpoint\)`,
		`ladder, revision 1, 23 single faults: 1 affect nothing`,
		`Single points of failure: link drive - sw3, node drive, node sw3, link camera - sw1, node camera, node sw1\.`)
	if out.stderr != "" {
		t.Errorf("a short survey wrote to a log: %s", out.stderr)
	}
	ttctl(t, "", "survive", "-f", ladder, "--criticality", "3").exits(3).says(`at criticality 3 or above: link drive - sw3, node drive, node sw3\.`)
	ttctl(t, "", "survive", "-f", ladder, "--criticality", "4").exits(0).says(`at criticality 4 or above: none\.`)
	ttctl(t, "", "survive", "-f", ladder, "--faults", "3").exits(2).says("--faults must be 1 or 2")
}

// threeHosts has an application that survives any one fault, and most pairs.
const threeHosts = `
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: net}
spec:
  endSystems: [{name: a}, {name: b}, {name: c}]
  applications: [{name: app, endSystem: a, wcet: 1ms, period: 2ms, criticality: -5, allowedEndSystems: [a, b]}]
`

func TestSurvivePairs(t *testing.T) {
	ttctl(t, threeHosts, "survive", "-f", "-").exits(0)
	ttctl(t, threeHosts, "survive", "-f", "-", "--faults", "2", "--criticality", "0").exits(0)
	ttctl(t, threeHosts, "survive", "-f", "-", "--faults", "2").exits(3).says(
		`WORSE TOGETHER`, `node a and b core 0 +Global +-5 +1 application stopped \(app\)`, `Pairs that stop something: 4\.`, `\[#+\] 100%  21/21`)

	var r contingency.Report
	if err := json.Unmarshal([]byte(ttctl(t, threeHosts, "survive", "-f", "-", "--faults", "2", "-o", "json").exits(3).stdout), &r); err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(r.Cases, func(c contingency.Case) bool { return c.Name == "node a and node b" })
	if len(r.Cases) != 21 || len(r.SinglePointsOfFailure) != 0 || i < 0 || r.Cases[i].Losses[0].Reason != "NoCore" || r.Cases[i].Faults[1].Node != "b" {
		t.Errorf("got %+v", r)
	}
}

func TestSurviveStartsFromThePlanAndFaultsInForce(t *testing.T) {
	fault := func(node string) string {
		return "---\n{apiVersion: timetable.dev/v1alpha1, kind: NodeFault, metadata: {name: " + node + "}, spec: {network: net, node: " + node + "}}\n"
	}
	moved := write(t, "plan.json", ttctl(t, threeHosts+fault("a"), "plan", "-f", "-", "-o", "json").exits(0).stdout)
	ttctl(t, threeHosts, "survive", "-f", "-", "--previous", moved).exits(0).says(`node a +None`, `node b +Global`)
	ttctl(t, threeHosts+fault("a"), "survive", "-f", "-").exits(3).says(`4 single faults`, `Single points of failure: b core 0, node b\.`)
	ttctl(t, threeHosts+fault("a")+fault("b"), "survive", "-f", "-").exits(3).says(`Before any of them: 1 application stopped \(app\)`)
}
