package verify

import (
	"cmp"
	"slices"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/model"
)

// id stands for a name in the one name space of switches, end systems and
// applications.
type id int32

// nowhere is the id of any name that is unknown, and the host of what is stopped.
const nowhere id = 0

// entity is what a name stands for. It is none of the three if only a plan has
// the name.
type entity struct {
	name      string
	bridge    *model.Switch
	endSystem *model.EndSystem
	app       *model.Application
	// The links that leave a node are those in [firstLink, endLink).
	firstLink, endLink linkID
}

// linkID stands for a directed link. Links are numbered in the order of their
// ends' names, which is the order of reports.
type linkID int32

const noLink linkID = -1

// link holds a directed link's parameters, in nanoseconds.
type link struct {
	from, to       id
	iface          string
	speed          int64
	propagation    int64
	minGate        int64
	maxGateEntries int
	// The delays of the switch that the link leads to.
	processing, minProcessing int64
}

// flowSpec is a flow of the model, with its endpoints looked up.
type flowSpec struct {
	*model.Flow
	source       id
	destinations []id
}

// world is the model without its faults, with numbers in place of names.
type world struct {
	net      *model.Network
	ids      map[string]id
	entities []entity
	links    []link
	flows    []flowSpec
	// flowsByName is built only for a plan that lists flows in another order.
	flowsByName map[string]*flowSpec
	qbv         bool
}

func newWorld(m *model.Model) *world {
	n := &m.Network
	names := 1 + len(n.Switches) + len(n.EndSystems) + len(n.Applications)
	w := &world{net: n, ids: make(map[string]id, names), entities: make([]entity, 0, names), qbv: n.Forwarding == model.Qbv}
	w.add(entity{}) // nowhere
	for i := range n.Switches {
		w.add(entity{name: n.Switches[i].Name, bridge: &n.Switches[i]})
	}
	for i := range n.EndSystems {
		w.add(entity{name: n.EndSystems[i].Name, endSystem: &n.EndSystems[i]})
	}
	for i := range n.Applications {
		w.add(entity{name: n.Applications[i].Name, app: &n.Applications[i]})
	}
	w.addLinks()
	w.addFlows(m.Flows)
	return w
}

func (w *world) add(e entity) id {
	next := id(len(w.entities))
	w.ids[e.name], w.entities = next, append(w.entities, e)
	return next
}

// intern gives an id even to a name that the model lacks, since a plan may put
// an application anywhere.
func (w *world) intern(name string) id {
	if known, ok := w.ids[name]; ok {
		return known
	}
	return w.add(entity{name: name})
}

func (w *world) addLinks() {
	w.links = make([]link, 0, 2*len(w.net.Links))
	for i := range w.net.Links {
		l := &w.net.Links[i]
		w.links = append(w.links, w.newLink(l, l.Ends[0], l.Ends[1]), w.newLink(l, l.Ends[1], l.Ends[0]))
	}
	slices.SortFunc(w.links, func(a, b link) int {
		if a.from != b.from {
			return cmp.Compare(w.name(a.from), w.name(b.from))
		}
		return cmp.Compare(w.name(a.to), w.name(b.to))
	})
	for l := range w.linkCount() {
		from := &w.entities[w.links[l].from]
		if from.endLink == 0 {
			from.firstLink = l
		}
		from.endLink = l + 1
	}
}

func (w *world) newLink(l *model.Link, near, far model.Port) link {
	d, from, to := &w.net.Defaults, w.ids[near.Node], w.ids[far.Node]
	var owner *model.Node
	if e := w.entities[from]; e.bridge != nil {
		owner = &e.bridge.Node
	} else {
		owner = &e.endSystem.Node
	}
	next := optional.Or(w.entities[to].bridge, model.Switch{})
	speed := int64(optional.Or(l.Speed, d.Speed))
	shortest := optional.Or(d.MinGateInterval, time.Duration(ceilDiv(64*8*1e9, speed)))

	return link{
		from: from, to: to,
		iface:          near.Interface,
		speed:          speed,
		propagation:    int64(optional.Or(l.PropagationDelay, d.PropagationDelay)),
		minGate:        int64(optional.Or(owner.MinGateInterval, shortest)),
		maxGateEntries: optional.Or(owner.MaxGateEntries, d.MaxGateEntries),
		processing:     int64(optional.Or(next.ProcessingDelay, d.ProcessingDelay)),
		minProcessing:  int64(optional.Or(next.MinProcessingDelay, d.MinProcessingDelay)),
	}
}

func (w *world) addFlows(flows []model.Flow) {
	count := 0
	for i := range flows {
		count += len(flows[i].Destinations)
	}
	destinations := make([]id, 0, count)
	w.flows = make([]flowSpec, len(flows))
	for i := range flows {
		f, first := &flows[i], len(destinations)
		for _, d := range f.Destinations {
			destinations = append(destinations, w.ids[d])
		}
		w.flows[i] = flowSpec{f, w.ids[f.Source], destinations[first:]}
	}
}

// flowNamed returns a flow, or nil. It looks at index guess first.
func (w *world) flowNamed(name string, guess int) *flowSpec {
	if guess < len(w.flows) && w.flows[guess].Name == name {
		return &w.flows[guess]
	}
	if w.flowsByName == nil {
		w.flowsByName = make(map[string]*flowSpec, len(w.flows))
		for i := range w.flows {
			w.flowsByName[w.flows[i].Name] = &w.flows[i]
		}
	}
	return w.flowsByName[name]
}

func (w *world) linkCount() linkID { return linkID(len(w.links)) }

// fewLinks is how many are quicker to go through than to search by name.
const fewLinks = 16

// linkBetween returns a directed link, or noLink.
func (w *world) linkBetween(from, to id) linkID {
	e := &w.entities[from]
	if e.endLink-e.firstLink <= fewLinks {
		for l := e.firstLink; l < e.endLink; l++ {
			if w.links[l].to == to {
				return l
			}
		}
		return noLink
	}
	i, found := slices.BinarySearchFunc(w.links[e.firstLink:e.endLink], w.name(to), func(l link, name string) int {
		return cmp.Compare(w.name(l.to), name)
	})
	if !found {
		return noLink
	}
	return e.firstLink + linkID(i)
}

func (w *world) linkNamed(from, to string) linkID { return w.linkBetween(w.ids[from], w.ids[to]) }

func (w *world) name(i id) string { return w.entities[i].name }

func (w *world) linkName(l linkID) string {
	return w.name(w.links[l].from) + " -> " + w.name(w.links[l].to)
}

func (w *world) isSwitch(i id) bool { return w.entities[i].bridge != nil }

func (w *world) isEndSystem(i id) bool { return w.entities[i].endSystem != nil }

func (w *world) isApp(i id) bool { return w.entities[i].app != nil }

func (w *world) scheduled(priority *int) bool {
	return priority != nil && slices.Contains(w.net.ScheduledPriorities, *priority)
}
