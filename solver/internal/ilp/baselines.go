package ilp

import (
	"cmp"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/timetable-tsn/timetable/solver/internal/capacity"
	"github.com/timetable-tsn/timetable/solver/internal/route"
	"github.com/timetable-tsn/timetable/solver/internal/tables"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// shuffle is seeded by the application's name, so a plan can be made again.
func (c *choices) shuffle(mover int, seats []tables.Seat) []tables.Seat {
	seed := fnv.New64a()
	_, _ = seed.Write([]byte(c.Net.Apps[c.Movers[mover].App].Name))
	rand.New(rand.NewPCG(seed.Sum64(), uint64(len(c.Net.Flows)))).Shuffle(len(seats), func(i, j int) { seats[i], seats[j] = seats[j], seats[i] })
	return seats
}

// hostAtRandom is RILP's rule.
func hostAtRandom(c *choices) bool {
	return c.seatAll(func(mover int, free []tables.Seat) tables.Seat { return c.shuffle(mover, free)[0] })
}

// hostWithMostRoom is MLILP's rule. Ties fall at random, or the first end system
// by name would get them all.
func hostWithMostRoom(c *choices) bool {
	room := func(node topo.NodeID) (percent float64) {
		for core, failed := range c.Net.Nodes[node].CoreFailed {
			if !failed {
				percent += 100 - capacity.Percent(c.tasksOn(tables.Seat{Node: node, Core: core}))
			}
		}
		return percent
	}
	return c.seatAll(func(mover int, free []tables.Seat) tables.Seat {
		return slices.MaxFunc(c.shuffle(mover, free), func(a, b tables.Seat) int { return cmp.Compare(room(a.Node), room(b.Node)) })
	})
}

// shortest is SPR: the fewest hops to each listener.
type shortest struct{ *choices }

func routeShortest(c *choices) bool { return c.routeAll(shortest{c}, c.inOrder()) }

// cost lets the burden count only between paths of one length.
func (s shortest) cost(_ topo.FlowID, link topo.LinkID) int64 {
	return tables.FullLoad<<16 + s.loads[link]
}

func (s shortest) tree(flow topo.FlowID, r route.Request) ([]topo.LinkID, []int64) {
	r.Cost = func(link topo.LinkID) int64 { return s.cost(flow, link) }
	if tree, found := s.finder.Tree(r); found {
		return tree, []int64{int64(len(tree))}
	}
	return nil, nil
}

// balanced is LBR: the route whose fullest trunk is least full, and among those
// the shortest, where a full link counts as two.
type balanced struct{ *choices }

func routeBalanced(c *choices) bool { return c.routeAll(balanced{c}, c.inOrder()) }

func (b balanced) cost(flow topo.FlowID, link topo.LinkID) int64 {
	return tables.FullLoad + b.loadWith(flow, link)
}

func (b balanced) tree(flow topo.FlowID, r route.Request) ([]topo.LinkID, []int64) {
	// An end system's only link cannot be avoided, and must not hide the trunks.
	ceilings := []int64{0}
	for id, l := range b.Net.Links {
		if l.Trunk {
			ceilings = append(ceilings, b.loadWith(flow, topo.LinkID(id)))
		}
	}
	slices.Sort(ceilings)
	under := func(i int) ([]topo.LinkID, bool) {
		r.Cost = func(link topo.LinkID) int64 {
			if b.Net.Links[link].Trunk && b.loadWith(flow, link) > ceilings[i] && !slices.Contains(r.Keep, link) {
				return route.Forbidden
			}
			return b.cost(flow, link)
		}
		return b.finder.Tree(r)
	}
	lowest := sort.Search(len(ceilings), func(i int) bool { _, found := under(i); return found })
	if lowest == len(ceilings) {
		return nil, nil
	}
	tree, _ := under(lowest)
	rank := []int64{ceilings[lowest], 0}
	for _, link := range tree {
		rank[1] += b.cost(flow, link)
	}
	return tree, rank
}
