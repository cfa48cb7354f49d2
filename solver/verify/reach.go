package verify

import "slices"

// reachable returns the nodes that source can reach over usable links. The next
// call overwrites them.
func (c *checker) reachable(source id, usable func(linkID) bool) *table[id, bool] {
	seen, _ := c.search(source, usable)
	return seen
}

// search is reachable, and also lists the source and the switches that it reaches.
func (c *checker) search(source id, usable func(linkID) bool) (seen *table[id, bool], queue []id) {
	seen, queue = &c.scratch.seen, c.scratch.queue[:0]
	seen.clear()
	seen.set(source, true)
	queue = append(queue, source)
	for i := 0; i < len(queue); i++ {
		node := &c.entities[queue[i]]
		for l := node.firstLink; l < node.endLink; l++ {
			if next := c.links[l].to; !seen.has(next) && usable(l) {
				seen.set(next, true)
				if c.isSwitch(next) {
					queue = append(queue, next)
				}
			}
		}
	}
	c.scratch.queue = queue
	return seen, queue
}

// reachesAll reports whether usable links lead from source to all the nodes,
// of which it is none.
func (c *checker) reachesAll(source id, nodes []id, usable func(linkID) bool) bool {
	// Most often a node has lost its only link, and that needs no search.
	walledIn := func(node id) bool {
		for l := c.entities[node].firstLink; l < c.entities[node].endLink; l++ {
			if usable(c.linkBetween(c.links[l].to, node)) {
				return false
			}
		}
		return true
	}
	if slices.ContainsFunc(nodes, walledIn) {
		return false
	}
	reach := c.reachable(source, usable)
	return !slices.ContainsFunc(nodes, func(node id) bool { return !reach.has(node) })
}

// islands tells which end systems can reach one another, with no search for each.
type islands struct {
	*world
	usable func(linkID) bool
	// of gives for each switch the first of those that it can reach.
	of []id
}

func (c *checker) newIslands(usable func(linkID) bool) islands {
	s := islands{c.world, usable, make([]id, len(c.entities))}
	for first := range id(len(c.entities)) {
		if c.isSwitch(first) && s.of[first] == nowhere {
			_, switches := c.search(first, usable)
			for _, member := range switches {
				s.of[member] = first
			}
		}
	}
	return s
}

// join reports whether two end systems are one, share a link, or have links to
// one island.
func (s islands) join(a, b id) bool {
	for out := s.entities[a].firstLink; out < s.entities[a].endLink; out++ {
		next := s.links[out].to
		if !s.usable(out) {
			continue
		}
		if next == b {
			return true
		}
		for in := s.entities[b].firstLink; in < s.entities[b].endLink && s.isSwitch(next); in++ {
			if s.usable(in) && s.of[s.links[in].to] == s.of[next] {
				return true
			}
		}
	}
	return a == b
}
