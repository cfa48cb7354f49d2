package window

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/timetable-tsn/timetable/solver/internal/reserve"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

func TestBlockersAreTheCheapestFlowsInTheWay(t *testing.T) {
	compared := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 6))
		net := star(random)
		// Blockers leaves gate lists to the search that follows it.
		for i := range net.Links {
			net.Links[i].MaxEntries, net.Links[i].MinGap = 1024, 0
		}
		booked := tables.New(net)
		planner := New(net, booked, reserve.New(net, booked))
		prices := []int64{Fixed, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024}
		random.Shuffle(len(prices), func(i, j int) { prices[i], prices[j] = prices[j], prices[i] })
		var placed []topo.FlowID
		for id := range topo.FlowID(len(net.Flows)) {
			r := request(net, id)
			if b := planner.Place(r); b.Stop == nil {
				booked.Book(id, b)
				placed = append(placed, id)
				continue
			}
			got, want := planner.Blockers(r, func(id topo.FlowID) int64 { return prices[id] }), cheapestBlockers(planner, r, placed, prices)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("seed %d, flow %d: got %v, want %v", seed, id, got, want)
			} else if got != nil {
				compared++
			}
		}
	}
	if compared < 100 {
		t.Errorf("only %d flows had blockers", compared)
	}
}

// cheapestBlockers takes out every set of flows, and tries every offset without a wait.
func cheapestBlockers(p *Planner, r Request, placed []topo.FlowID, prices []int64) (best []topo.FlowID) {
	least, hub := int64(Fixed), p.net.NodeID("s")
	first, second := p.net.LinkID(r.Source, hub), p.net.LinkID(hub, r.Listeners[0])
	delay := p.net.Length(&p.net.Flows[r.Flow], &p.net.Links[first]) + p.net.Links[first].Forward
	for set := 1; set < 1<<len(placed); set++ {
		start, price, out := p.tables.Mark(), int64(0), []topo.FlowID{}
		for i, id := range placed {
			if set>>i&1 == 1 {
				p.tables.Book(id, nil)
				price, out = price+prices[id], append(out, id)
			}
		}
		for offset := range p.net.Flows[r.Flow].Period {
			for _, queue := range p.net.Queues {
				if price < least && p.Confirm(r.Flow, []tables.Hop{{Link: first, Offset: offset}, {Link: second, Offset: offset + delay}}, queue) != nil {
					best, least = out, price
				}
			}
		}
		p.tables.Rollback(start)
	}
	return best
}
