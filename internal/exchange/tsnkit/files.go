package tsnkit

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/timetable-tsn/timetable/internal/exchange"
	"github.com/timetable-tsn/timetable/solver/model"
)

var rival = exchange.Topic{Noun: "file", Text: "the simulator reads every file that starts with the prefix, and fails on a second table of one kind: move these away"}

// output is one file. Its writer may ignore errors, which Flush returns.
type output struct {
	name, header string
	rows         func(io.Writer)
}

func (s *Schedule) outputs() []output {
	return []output{
		{"GCL", "link,queue,start,end,cycle", s.gates},
		{"OFFSET", "stream,frame,offset", s.offsets},
		{"ROUTE", "stream,link", s.routes},
		{"QUEUE", "stream,frame,link,queue", s.queues},
		{"DELAY", "stream,frame,delay", s.delays},
		{"TASK", strings.Join(taskColumns, ","), s.tasks},
		{"TOPO", strings.Join(topoColumns, ","), s.topology},
		{"NAMES", "kind,id,name", s.names},
	}
}

// Write writes the files prefix + "GCL.csv" and so on, and returns their paths.
func (s *Schedule) Write(prefix string) (paths []string, err error) {
	if err := os.MkdirAll(filepath.Dir(prefix), 0o755); err != nil {
		return nil, err
	}
	for _, o := range s.outputs() {
		path := filepath.Clean(prefix + o.name + ".csv")
		file, err := os.Create(path)
		if err != nil {
			return nil, err
		}
		w := bufio.NewWriter(file)
		row(w, "%s", o.header)
		o.rows(w)
		if err := errors.Join(w.Flush(), file.Close()); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	s.findRivals(prefix, paths)
	return paths, nil
}

func (s *Schedule) findRivals(prefix string, ours []string) {
	const replayedTables = 4
	entries, _ := os.ReadDir(filepath.Dir(prefix))
	for _, e := range entries {
		path := filepath.Join(filepath.Dir(prefix), e.Name())
		if !e.Type().IsRegular() || !strings.HasPrefix(e.Name(), filepath.Base(prefix)) || !strings.Contains(e.Name(), ".csv") || slices.Contains(ours, path) {
			continue
		}
		header := firstLine(path)
		if slices.ContainsFunc(s.outputs()[:replayedTables], func(o output) bool { return o.header == header }) {
			s.Notes.Add(rival, "%s", path)
		}
	}
}

func firstLine(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	line, _, _ := bufio.NewReader(file).ReadLine()
	return string(line)
}

func row(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintf(w, format+"\n", args...)
}

func (s *Schedule) link(from, to string) string {
	return fmt.Sprintf(`"(%d, %d)"`, s.ids.nodes[from], s.ids.nodes[to])
}

func (s *Schedule) gates(w io.Writer) {
	for _, list := range s.lists {
		link := s.link(list.from, list.to)
		for _, open := range list.windows {
			row(w, "%s,%d,%d,%d,%d", link, open.queue(), open.start, open.end, list.cycle)
		}
	}
}

func (s *Schedule) offsets(w io.Writer) {
	for _, st := range s.streams {
		// The simulator needs an offset for every stream, and never reaches this one.
		offset := int64(st.Period)
		if st.replayed() {
			offset = st.hops[0].OffsetNs
		}
		row(w, "%d,0,%d", s.ids.streams[st.Name], offset)
	}
}

func (s *Schedule) routes(w io.Writer) {
	for _, st := range s.streams {
		for _, h := range st.hops {
			row(w, "%d,%s", s.ids.streams[st.Name], s.link(h.From, h.To))
		}
	}
}

func (s *Schedule) queues(w io.Writer) {
	for _, st := range s.streams {
		for _, h := range st.hops {
			row(w, "%d,0,%s,%d", s.ids.streams[st.Name], s.link(h.From, h.To), *st.planned.Priority)
		}
	}
}

func (s *Schedule) delays(w io.Writer) {
	for _, st := range s.streams {
		if st.replayed() {
			row(w, "%d,0,%d", s.ids.streams[st.Name], st.planned.LatencyNs)
		}
	}
}

func (s *Schedule) tasks(w io.Writer) {
	for _, st := range s.streams {
		// Only an imported stream is here without hops, and it names end systems.
		talker, listener := st.Source, st.Destinations[0]
		if st.replayed() {
			talker, listener = st.hops[0].From, st.hops[len(st.hops)-1].To
		}
		deadline := *cmp.Or(st.Deadline, &st.Period)
		row(w, "%d,%d,[%d],%d,%d,%d,%[6]d", s.ids.streams[st.Name], s.ids.nodes[talker], s.ids.nodes[listener], st.size, st.Period, deadline)
	}
}

// topology has the links that work.
func (s *Schedule) topology(w io.Writer) {
	n, failed := &s.model.Network, map[arc]bool{}
	for _, f := range s.model.Faults {
		if f.Core == nil {
			failed[arc{f.Node, f.Peer}] = true
		}
	}
	switches := map[string]model.Switch{}
	for _, sw := range n.Switches {
		switches[sw.Name] = sw
	}
	for _, l := range n.Links {
		a, b := l.Ends[0].Node, l.Ends[1].Node
		if failed[arc{a, b}] || failed[arc{b, a}] || failed[arc{from: a}] || failed[arc{from: b}] {
			continue
		}
		rate := strconv.FormatFloat(float64(*cmp.Or(l.Speed, &n.Defaults.Speed))/1e9, 'f', -1, 64)
		for _, way := range []arc{{a, b}, {b, a}} {
			processing := cmp.Or(switches[way.to].ProcessingDelay, &n.Defaults.ProcessingDelay)
			row(w, "%s,8,%s,%d,%d", s.link(way.from, way.to), rate, *processing, *cmp.Or(l.PropagationDelay, &n.Defaults.PropagationDelay))
		}
	}
}

func (s *Schedule) names(w io.Writer) {
	for _, name := range nodeNames(&s.model.Network) {
		row(w, "node,%d,%s", s.ids.nodes[name], name)
	}
	for _, st := range s.streams {
		row(w, "stream,%d,%s", s.ids.streams[st.Name], st.Name)
	}
}
