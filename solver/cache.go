package solver

import (
	"fmt"

	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/internal/same"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
	"github.com/timetable-tsn/timetable/solver/verify"
)

// Cache keeps one network's link tables and gate lists, and what the verifier has
// found, from one call of Solve to the next. The zero value is ready. It serves one
// call at a time. A model or plan that has passed through it must not be changed
// afterwards, but for a model's Faults.
type Cache struct {
	// board was built for model, and is nil while it is in use.
	model *model.Model
	board *ladder.Board
	// previous and next are the plans of the last call, which are known to be whole.
	previous, next *plan.Plan
	verifier       verify.Incremental
}

// The methods below also take a nil cache, which keeps nothing.

func (c *Cache) hasBoard() bool { return c != nil && c.board != nil }

// admit checks a request, but for what the cache has seen. Once the request has
// passed, any board that is left suits its model.
func (c *Cache) admit(r Request) error {
	known := c.hasBoard() && same.Plant(c.model, r.Model)
	if err := c.validate(r, known); err != nil {
		return err
	}
	if c.hasBoard() && !known {
		c.board = nil
	}
	return nil
}

func (c *Cache) validate(r Request, knownPlant bool) error {
	m := r.Model
	if knownPlant {
		m = &model.Model{Network: m.Network, Faults: m.Faults}
	}
	if problems := Validate(m); len(problems) > 0 {
		return problems
	}
	if r.Previous == nil {
		return nil
	}
	if c == nil || r.Previous != c.previous && r.Previous != c.next {
		if err := r.Previous.Validate(); err != nil {
			return fmt.Errorf("previous plan: %w", err)
		}
	}
	if r.Previous.Network != m.Network.Name {
		return fmt.Errorf("previous plan: network is %q, not %q", r.Previous.Network, m.Network.Name)
	}
	return nil
}

// take returns a board for an admitted model. A step that fails halfway never gives it back.
func (c *Cache) take(m *model.Model) *ladder.Board {
	if !c.hasBoard() {
		return ladder.NewBoard(topo.Compile(m))
	}
	board := c.board
	c.board = nil
	board.SetFaults(m.Faults)
	return board
}

func (c *Cache) check(m *model.Model, next, previous *plan.Plan) error {
	if c == nil {
		return verify.Check(m, next, previous)
	}
	return c.verifier.Check(m, next, previous)
}

func (c *Cache) keep(r Request, board *ladder.Board, next *plan.Plan) {
	if c != nil {
		c.model, c.board, c.previous, c.next = r.Model, board, r.Previous, next
	}
}
