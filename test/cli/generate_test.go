package cli

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestEveryGeneratedTopologyPlans(t *testing.T) {
	for _, c := range []struct {
		args             string
		switches, trunks int
	}{
		{"orion", 15, 24},
		{"ring --switches 6", 6, 6}, {"ring --switches 2", 2, 1}, {"ring --switches 1 --end-systems 2", 1, 0},
		{"line --switches 6", 6, 5}, {"Tree --switches 10", 10, 9},
		{"mesh --switches 9", 9, 12}, {"mesh --switches 7", 7, 8}, {"mesh --switches 100 --periods 500us,1ms --forwarding tte", 100, 180},
		{"random --switches 20", 20, 80}, {"random --switches 20 --trunks 2 --unicast", 20, 40}, {"random --switches 4", 4, 6},
	} {
		args := append([]string{"generate", "--flows", "40"}, strings.Fields(c.args)...)
		out := ttctl(t, "", args...).exits(0).stdout
		endSystems := strings.Count(out, "cores: 2")
		switches, trunks := strings.Count(out, "- {name:")-3*endSystems, strings.Count(out, "endpoints:")-endSystems
		if switches != c.switches || trunks != c.trunks {
			t.Errorf("%s: %d switches and %d trunks", c.args, switches, trunks)
		}
		if multicast := regexp.MustCompile(`destinations: \[[^]]*,`).MatchString(out); multicast == strings.Contains(c.args, "unicast") && endSystems > 2 {
			t.Errorf("%s: multicast is %t", c.args, multicast)
		}
		ttctl(t, out, "plan", "-f", "-").exits(0).says(fmt.Sprintf("planned %d applications and 40 flows", 2*endSystems))

		flows := func(manifests string) string { return strings.SplitN(manifests, "TTFlow", 2)[1] }
		if ttctl(t, "", args...).stdout != out || flows(ttctl(t, "", append(args, "--seed", "2")...).stdout) == flows(out) {
			t.Errorf("%s: the seed does not decide the flows", c.args)
		}
	}
}

func TestAGeneratedNameStaysText(t *testing.T) {
	for _, name := range []string{"no", "1e3", "007", "null", "plant"} {
		out := ttctl(t, "", "generate", "line", "--flows", "1", "--name", name).exits(0).stdout
		if p := ttctl(t, out, "plan", "-f", "-", "-o", "json").exits(0).plan(); p.Network != name || p.Flows[0].Name != name+"-flow-001" {
			t.Errorf("%s came out as %s, with flow %s", name, p.Network, p.Flows[0].Name)
		}
	}
}

func TestWrongUsageOfGenerateAndBench(t *testing.T) {
	for args, says := range map[string]string{
		"generate":                                   "name one topology: orion, ring",
		"generate star":                              "name one topology",
		"generate orion --switches 3":                "orion has a fixed size",
		"generate ring --switches 0":                 "--switches must be 1 to 10000",
		"generate ring --switches 1 --end-systems 1": "must be 2 to 40000",
		"generate ring --end-systems 999999999999":   "must be 2 to 40000",
		"generate ring --flows -1":                   "--flows must be 0 to",
		"generate ring --speed 100":                  `--speed: "100" is no speed`,
		"generate ring --periods 1ms,fast":           `--periods: "fast"`,
		"generate ring --periods 1ms,":               "--periods has an empty entry",
		"generate ring --periods 150ns":              "--periods: .*granularity",
		"generate ring --forwarding cqf":             `--forwarding "cqf" is unknown`,
		"generate ring --name a:b":                   `--name "a:b" must be`,
		"bench --methods window,sca":                 `--methods: "sca" is unknown`,
		"bench --experiments=":                       "--experiments is empty",
		"bench --cases 0":                            "--cases must be",
		"bench --flows 0":                            "--flows and --depth-flows must be",
		"bench --time-limit 0s":                      "--time-limit must be",
		"bench extra":                                `unknown command "extra"`,
	} {
		ttctl(t, "", strings.Fields(args)...).exits(2).says(says)
	}
}
