package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/timetable-tsn/timetable/internal/describe"
	"github.com/timetable-tsn/timetable/internal/text"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// table writes a plan for people. What moved and what stopped come last, where
// they are still on the screen after a long list of flows.
func table(p *plan.Plan, changes []describe.Change, summary string) []byte {
	var out bytes.Buffer
	section(&out, "APPLICATION\tSTATE\tON\tPERIOD", applicationRows(p))
	section(&out, "FLOW\tSTATE\tPRIORITY\tPERIOD\tOFFSET\tLATENCY\tROUTE", flowRows(p))

	var rows [][]string
	for _, c := range changes {
		rows = append(rows, []string{c.Noun + " " + c.Name, c.Verb, c.Detail})
	}
	section(&out, "CHANGED\tHOW\tDETAIL", rows)
	section(&out, "RUNNING WITH LESS\tREASON\tWHY", reducedRows(p))
	section(&out, "NOT RUNNING\tREASON\tWHY", troubleRows(p))

	fmt.Fprintf(&out, "%s, revision %d (%s): %s.\nNow %s.\n", p.Network, p.Revision, text.Printable(string(p.Change.Strategy)), text.Printable(summary), describe.Count(p))
	return out.Bytes()
}

func section(out *bytes.Buffer, header string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	_, _ = fmt.Fprintln(w, header)
	for _, row := range rows {
		for i := range row {
			row[i] = cmp.Or(text.Printable(row[i]), "-")
		}
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush()
	out.WriteByte('\n')
}

func applicationRows(p *plan.Plan) (rows [][]string) {
	for _, a := range p.Applications {
		seat, period := "", ""
		if a.State != plan.Stopped {
			seat, period = describe.Seat(&a), text.Duration(a.PeriodNs)
		}
		rows = append(rows, []string{a.Name, string(a.State), seat, period})
	}
	return rows
}

func flowRows(p *plan.Plan) (rows [][]string) {
	for i := range p.Flows {
		f := &p.Flows[i]
		var priority, period string
		state, latency, routes := string(f.State), describe.Latency(f), strings.Join(describe.Routes(f), " and ")
		if f.Priority != nil {
			priority = strconv.Itoa(*f.Priority)
		}
		if f.PeriodNs != 0 {
			period = text.Duration(f.PeriodNs)
		}
		if f.Class != "" {
			state += " as " + f.Class
		}
		if f.State == plan.Routed && latency != "" {
			latency = "<=" + latency
		}
		if f.SkewNs != nil {
			routes += ", skew " + text.Duration(*f.SkewNs)
		}
		rows = append(rows, []string{f.Name, state, priority, period, describe.Offset(f), latency, routes})
	}
	return rows
}

func reducedRows(p *plan.Plan) (rows [][]string) {
	for _, a := range p.Applications {
		if a.State == plan.Compressed {
			rows = append(rows, []string{"application " + a.Name, string(a.State), "its period is stretched to " + text.Duration(a.PeriodNs) + " to fit on " + describe.Seat(&a)})
		}
	}
	for i := range p.Flows {
		if f := &p.Flows[i]; f.State != plan.Stopped && f.Reason != "" {
			rows = append(rows, []string{"flow " + f.Name, string(f.Reason), f.Message})
		}
	}
	return rows
}

func troubleRows(p *plan.Plan) (rows [][]string) {
	stopped := func(name string, reason plan.Reason, message string) {
		certainty := "not found: "
		if reason.Impossible() {
			certainty = "impossible: "
		}
		rows = append(rows, []string{name, string(reason), certainty + message})
	}
	for _, a := range p.Applications {
		if a.State == plan.Stopped {
			stopped("application "+a.Name, a.Reason, a.Message)
		}
	}
	for i := range p.Flows {
		if f := &p.Flows[i]; f.State == plan.Stopped {
			stopped("flow "+f.Name, f.Reason, f.Message)
		} else if len(f.Unserved) > 0 {
			rows = append(rows, []string{"flow " + f.Name, "Unserved", "it runs, but not to what is stopped or unreachable: " + strings.Join(f.Unserved, ", ")})
		}
	}
	return rows
}
