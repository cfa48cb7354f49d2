package cli

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const flowTable = "../../examples/tables/ring.csv"

func cellsOf(t *testing.T, table string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func tableOf(rows [][]string, separator rune) string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma = separator
	_ = w.WriteAll(rows)
	return out.String()
}

// savedForms returns a table as spreadsheets save it and people type it.
func savedForms(t *testing.T, clean string) []string {
	t.Helper()
	rows, reversed := cellsOf(t, clean), cellsOf(t, clean)
	for _, row := range reversed {
		slices.Reverse(row)
	}
	header, body, _ := strings.Cut(clean, "\n")
	emptyRow := strings.Repeat(",", len(rows[0])-1) + "\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(tableOf(rows, '\t'))
	return []string{
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.TrimSpace(clean),
		"\ufeff" + clean, utf16,
		tableOf(rows, ';'), tableOf(rows, '\t'), tableOf(rows, '|'), "sep=;\n" + tableOf(rows, ';'),
		strings.ReplaceAll(tableOf(rows, ';'), ".", ","),
		strings.ToUpper(header) + "\n" + body, strings.ReplaceAll(header, ",", " , ") + "\n" + body,
		tableOf(reversed, ','),
		"\n" + strings.ReplaceAll(clean, "\n", "\n\n"+emptyRow),
		"Cell 4, second draft\n\n" + clean + header + "\n# the end\n",
		strings.ReplaceAll(clean, "\n", ",\n"),
	}
}

func TestTablesAsPeopleSaveThemReadTheSame(t *testing.T) {
	for _, c := range []struct {
		file string
		args []string
	}{
		{task, []string{"import", "tsnkit", "-", topo}},
		{topo, []string{"import", "tsnkit", task, "-"}},
		{flowTable, []string{"import", "csv", "-", "-f", ring}},
	} {
		clean := content(t, c.file)
		want := ttctl(t, clean, c.args...).exits(0).stdout
		for _, form := range savedForms(t, clean) {
			if got := ttctl(t, form, c.args...); got.stdout != want || got.stderr != "" {
				t.Errorf("%q gives:\n%s%s", form, got.stdout, got.stderr)
			}
		}
	}
	clean := content(t, instance)
	want := ttctl(t, clean, "import", "tas-benchmark", "-").exits(0).stdout
	ttctl(t, "\ufeff"+strings.ReplaceAll(clean, "\n", "\r\n"), "import", "tas-benchmark", "-").exits(0).prints(want)
}

func TestTheExampleTablePlans(t *testing.T) {
	flows := ttctl(t, "", "import", "csv", flowTable, "-f", ring).exits(0).says(
		`\{name: torque\}\nspec: \{network: ring, class: TT, source: drive, destinations: \[motion\], frameBytes: 80, period: 500us, deadline: 100us, criticality: 2\}`,
		`destinations: \[camera, spare\]`).stdout
	ttctl(t, flows, "plan", "-f", ring, "-f", "-").exits(0).says("and 7 flows")
}

func TestEveryFieldOfAFlowHasAColumn(t *testing.T) {
	ttctl(t, "name,network,class,source,destinations,frameBytes,framesPerPeriod,period,deadline,release.earliest,release.latest,due,redundancy,fallback,criticality,stream.vlan,stream.destinationMAC\n"+
		"all,net,tt,a,b c,100,2,1ms,90us,10us,20us,200us,2,rc,-1,7,03-00-00-00-00-01\n", "import", "csv", "-").exits(0).says(
		`spec: \{network: net, class: TT, source: a, destinations: \[b, c\], frameBytes: 100, framesPerPeriod: 2, period: 1ms, deadline: 90us, ` +
			`release: \{earliest: 10us, latest: 20us\}, due: 200us, redundancy: 2, fallback: RC, criticality: -1, stream: \{vlan: 7, destinationMAC: "03:00:00:00:00:01"\}\}`)
}

func TestUnitsAndNumbersOfATable(t *testing.T) {
	for _, c := range []struct{ titles, cells, decimal string }{
		{"Size;Period", "1500;1.5ms", ""},
		{"Size;period_us", "1,500;1 500", ""},
		{"Size [bits];Cycle time in ms", "12000;1,5", ""},
		{"Size;Period (s)", "1500 B;1.5E-3", ""},
		{"Size;Period (s)", "1500;1500 µs", ""},
		{"Size;Period (s)", "1500;1500 \xb5s", ""},
		{"Size;Period\n;;;bytes;ms", "1500;1.5", ""},
		{"Size;Period (ms)", "1500;1,500", "comma"},
		{"Size;Period (us)", "1500;1,500", "point"},
	} {
		ttctl(t, fmt.Sprintf("Name;From;To;%s\nf;a;b;%s\n", c.titles, c.cells), "import", "csv", "-", "--network", "net", "--decimal", c.decimal).
			exits(0).says(`frameBytes: 1500, period: 1.5ms\}`)
	}
}

func TestTextFromATableStaysText(t *testing.T) {
	const network = `{apiVersion: timetable.dev/v1alpha1, kind: TTNetwork, metadata: {name: net},
  spec: {endSystems: [{name: "no"}, {name: "1e3"}], links: [{endpoints: ["no", "1e3"]}]}}`
	rows := [][]string{{"name", "source", "destinations", "size", "period", "remark\n---\nkind: \x1b[2J"}}
	for _, name := range []string{"007", "null", "=SUM(A1)", "x}\n---\nkind: y"} {
		rows = append(rows, []string{name, "no", "1e3", "100", "1ms", "x"})
	}
	out := ttctl(t, tableOf(rows, ','), "import", "csv", "-", "--network", "net").exits(0)
	if strings.Contains(out.stdout+out.stderr, "\x1b") {
		t.Errorf("an escape reaches the terminal: %q", out.stdout+out.stderr)
	}
	files := export(t, out.stdout, "-f", write(t, "net.yaml", network), "--partial")
	if got, want := files.table("NAMES"), "kind,id,name\nnode,0,1e3\nnode,1,no\nstream,0,007\nstream,1,null\nstream,2,sum-a1\nstream,3,x-kind-y\n"; got != want {
		t.Errorf("the names came out as:\n%s", got)
	}
}
