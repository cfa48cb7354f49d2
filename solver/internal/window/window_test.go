package window

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/gates"
	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
)

// star has one switch, and a granularity so coarse that every offset can be tried.
func star(random *rand.Rand) *topo.Network {
	n := model.NewNetwork("star")
	n.Forwarding = []model.Forwarding{model.Qbv, model.Qbv, model.TTE}[random.IntN(3)]
	n.Timing.Granularity, n.Timing.TalkerLead = time.Microsecond, time.Duration(random.IntN(1500))
	n.Timing.GuardBand = time.Duration(random.IntN(2) * 2500)
	n.Defaults.MinGateInterval, n.Defaults.MaxGateEntries = new(time.Duration(random.IntN(3000))), 6+random.IntN(20)
	n.Switches = []model.Switch{{Node: model.Node{Name: "s"}}}
	names := []string{"a", "b", "c"}
	for _, name := range names {
		n.EndSystems = append(n.EndSystems, model.EndSystem{Node: model.Node{Name: name}})
		n.Links = append(n.Links, model.Link{Ends: [2]model.Port{{Node: name}, {Node: "s"}}})
	}

	m := &model.Model{Network: n}
	for i := range 12 {
		f := model.NewFlow(fmt.Sprintf("f%02d", i), names[random.IntN(2)], []string{"c"}, 64+random.IntN(400), time.Duration(16*(1+random.IntN(3)))*time.Microsecond)
		f.Deadline, f.Earliest = new(time.Duration(8+random.IntN(24))*time.Microsecond), time.Duration(random.IntN(8000))
		m.Flows = append(m.Flows, f)
	}
	return topo.Compile(m)
}

func request(net *topo.Network, id topo.FlowID) Request {
	f := &net.Flows[id]
	return Request{Flow: id, Source: f.Source.Node, Listeners: []topo.NodeID{f.Listeners[0].Node}, Queue: topo.None, Start: topo.None}
}

// leastLatency tries every queue and pair of offsets. It returns 0 if none works.
func leastLatency(net *topo.Network, p *Planner, r Request) (least int64) {
	hub, flow := net.NodeID("s"), &net.Flows[r.Flow]
	for _, queue := range net.Queues {
		for first := range flow.Period {
			for delay := int64(1); delay <= flow.DeadlineNs/net.TickNs; delay++ {
				hops := []tables.Hop{{Link: net.LinkID(r.Source, hub), Offset: first}, {Link: net.LinkID(hub, r.Listeners[0]), Offset: first + delay}}
				if (least == 0 || delay < least) && p.Confirm(r.Flow, hops, queue) != nil {
					least = delay
				}
			}
		}
	}
	return least
}

func TestPlaceFindsWindowsWheneverAnyExist(t *testing.T) {
	placed, waited, traded, refused, shutOut := 0, 0, 0, 0, 0
	for seed := range uint64(300) {
		net := star(rand.New(rand.NewPCG(seed, 3)))
		booked := tables.New(net)
		planner := New(net, booked, reserve.New(net, booked))
		for id := range topo.FlowID(len(net.Flows)) {
			least, got := leastLatency(net, planner, request(net, id)), planner.Place(request(net, id))
			trades := got.Stop == nil && (savesEntries(planner, id, got) || sparesAStretch(planner))
			if (least > 0) != (got.Stop == nil) {
				t.Fatalf("seed %d, flow %d: exhaustive search gives a delay of %d, and Place %+v", seed, id, least, got.Stop)
			}
			if planner.ShutOut(request(net, id)) {
				if shutOut++; least > 0 {
					t.Fatalf("seed %d, flow %d: it is said to be shut out, and fits", seed, id)
				}
			}
			if got.Stop != nil {
				refused++
				continue
			}
			if !reflect.DeepEqual(planner.Confirm(id, got.Hops, got.Queue), got) {
				t.Fatalf("seed %d, flow %d: Confirm does not accept %+v", seed, id, got)
			}
			noWait := got.Hops[0].Length + net.Links[got.Hops[0].Link].Forward
			switch delay := got.Hops[1].Offset - got.Hops[0].Offset; {
			case delay == noWait:
			case least > noWait:
				waited++
			case trades:
				traded++
			default:
				t.Fatalf("seed %d, flow %d: it waits, and gains nothing by it", seed, id)
			}
			placed++
			booked.Book(id, got)
		}
	}
	if min(placed, waited, traded, refused, shutOut) < 20 {
		t.Errorf("too few of one kind: %d placed, %d waited, %d traded, %d refused, %d shut out", placed, waited, traded, refused, shutOut)
	}
}

// savesEntries reports whether a window takes fewer entries than one that stands alone, on a
// port that is being packed.
func savesEntries(p *Planner, id topo.FlowID, b *tables.Booking) bool {
	return slices.ContainsFunc(p.search.legs, func(l leg) bool {
		port, period := p.tables.Port(l.link), p.net.Flows[id].Period
		h := b.Hops[l.parent+1]
		return l.entries < p.net.Links[l.link].MaxEntries && p.net.Qbv &&
			p.search.entries(port.TallyWith(period, h.Offset, h.Length)) < p.search.entries(port.Tally.Grown(period))
	})
}

// sparesAStretch reports whether the last search kept off a port's last stretch.
func sparesAStretch(p *Planner) bool {
	return slices.ContainsFunc(p.search.legs, func(l leg) bool { return l.spared[0].Length > 0 })
}

func lists(net *topo.Network, booked *tables.Tables) (all []any) {
	for id := range topo.LinkID(len(net.Links)) {
		if port := booked.Port(id); len(port.Groups) > 0 {
			all = append(all, fmt.Sprint(id, *port))
		} else if port.Load != 0 || port.Tally != (tables.Tally{}) {
			all = append(all, fmt.Sprint("empty, but ", *port))
		}
	}
	return all
}

func TestTablesRollBackRedoAndCloneExactly(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 4))
		net := star(random)
		booked := tables.New(net)
		planner := New(net, booked, reserve.New(net, booked))
		for id := range topo.FlowID(6) {
			booked.Book(id, planner.Place(request(net, id)))
		}
		before, mark, copied := lists(net, booked), booked.Mark(), booked.Clone()

		for range 20 {
			id := topo.FlowID(random.IntN(len(net.Flows)))
			if booked.Book(id, nil); random.IntN(3) > 0 {
				booked.Book(id, planner.Place(request(net, id)))
			}
			checkTallies(t, net, booked)
		}
		if got := lists(net, copied); !reflect.DeepEqual(got, before) {
			t.Fatalf("seed %d: the copy changed with the original:\n%v\n%v", seed, before, got)
		}
		after, outcome := lists(net, booked), booked.Since(mark)
		booked.Rollback(mark)
		if got := lists(net, booked); !reflect.DeepEqual(got, before) {
			t.Fatalf("seed %d: rollback left a difference:\n%v\n%v", seed, before, got)
		}
		booked.Redo(outcome)
		if got := lists(net, booked); !reflect.DeepEqual(got, after) {
			t.Fatalf("seed %d: redoing left a difference:\n%v\n%v", seed, after, got)
		}
	}
}

// checkTallies compares the running count of entries with the lists themselves.
func checkTallies(t *testing.T, net *topo.Network, booked *tables.Tables) {
	t.Helper()
	for id := range topo.LinkID(len(net.Links)) {
		port, guarded := booked.Port(id), net.Timing.GuardBand > 0
		if !net.Qbv || len(port.Groups) == 0 {
			continue
		}
		counted, built := port.Tally.Entries(guarded), int64(len(gates.Port(net, id, port).Gates))
		if built > counted || built < counted && !guarded || counted > net.Links[id].MaxEntries {
			t.Fatalf("port %s: counted %d entries, built %d, limit %d", net.LinkName(id), counted, built, net.Links[id].MaxEntries)
		}
	}
}
