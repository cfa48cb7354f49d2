package tsnkit

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/timetable-tsn/timetable/solver/model"
)

// Imported names end in tsnkit's ids, which is how an export finds them again.
var (
	nodePattern   = regexp.MustCompile(`^(?:sw|es)(0|[1-9]\d{0,17})$`)
	streamPattern = regexp.MustCompile(`(?:^|-)stream(0|[1-9]\d{0,17})$`)
)

func nodeName(id int64, isSwitch bool) string {
	if isSwitch {
		return "sw" + strconv.FormatInt(id, 10)
	}
	return "es" + strconv.FormatInt(id, 10)
}

func streamName(id int64) string {
	return "stream" + strconv.FormatInt(id, 10)
}

// ids holds tsnkit's numbers for the nodes and flows of a model.
type ids struct {
	nodes, streams map[string]int64
	// imported says that they are those of the files that the model came from.
	imported bool
}

// importedIDs reads the ids from the names, if an import can have made the model.
func importedIDs(m *model.Model) ids {
	var flows []string
	for i := range m.Flows {
		flows = append(flows, m.Flows[i].Name)
	}
	nodes, streams := numbersIn(nodeNames(&m.Network), nodePattern), numbersIn(flows, streamPattern)
	return ids{nodes, streams, nodes != nil && streams != nil && len(m.Network.Applications) == 0}
}

// numbersIn returns nil unless each name holds a number of its own.
func numbersIn(names []string, pattern *regexp.Regexp) map[string]int64 {
	numbers, taken := map[string]int64{}, map[int64]bool{}
	for _, name := range names {
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			return nil
		}
		id, _ := strconv.ParseInt(match[1], 10, 64)
		if taken[id] {
			return nil
		}
		numbers[name], taken[id] = id, true
	}
	return numbers
}

// allotIDs numbers the nodes, switches first as tsnkit does, and the given streams.
func allotIDs(n *model.Network, streams []*stream) ids {
	allotted := ids{nodes: map[string]int64{}, streams: map[string]int64{}}
	for i, name := range nodeNames(n) {
		allotted.nodes[name] = int64(i)
	}
	for i, s := range streams {
		allotted.streams[s.Name] = int64(i)
	}
	return allotted
}

func nodeNames(n *model.Network) (names []string) {
	for _, s := range n.Switches {
		names = append(names, s.Name)
	}
	for _, e := range n.EndSystems {
		names = append(names, e.Name)
	}
	slices.Sort(names[:len(n.Switches)])
	slices.Sort(names[len(n.Switches):])
	return names
}
