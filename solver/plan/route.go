package plan

import (
	"encoding/json"
	"slices"
)

// Route is a tree of hops, parents before children.
type Route struct {
	// Replica may be left out where it equals the route's place in the list.
	// Read it with Flow.Replica.
	Replica int   `json:"replica,omitempty"`
	Hops    []Hop `json:"hops"`
}

// Hop is a window on a directed link. It repeats every period. The hops of a
// Routed flow have no times.
type Hop struct {
	From     string `json:"from"`
	To       string `json:"to"`
	OffsetNs int64  `json:"offsetNs"`
	LengthNs int64  `json:"lengthNs"`
}

// MarshalJSON leaves the times out of a route that has none. A tag could not,
// since zero is a real offset.
func (r Route) MarshalJSON() ([]byte, error) {
	type timed Route
	if len(r.Hops) == 0 || slices.ContainsFunc(r.Hops, func(h Hop) bool { return h.OffsetNs != 0 || h.LengthNs != 0 }) {
		return json.Marshal(timed(r))
	}
	type link struct {
		From string `json:"from"`
		To   string `json:"to"`
	}
	links := make([]link, len(r.Hops))
	for i, h := range r.Hops {
		links[i] = link{h.From, h.To}
	}
	return json.Marshal(struct {
		Replica int    `json:"replica,omitempty"`
		Hops    []link `json:"hops"`
	}{r.Replica, links})
}
