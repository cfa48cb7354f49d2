package solver

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/timetable-tsn/timetable/solver/internal/ladder"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

func TestStepsThatDisturbABystanderGiveWayToTheFirst(t *testing.T) {
	m := &model.Model{Network: model.NewNetwork("net")}
	m.Network.EndSystems = []model.EndSystem{{Node: model.Node{Name: "a"}, Cores: 3}}
	m.Network.Applications = []model.Application{
		{Name: "bystander", EndSystem: "a", Core: 1, WCET: time.Millisecond, Period: time.Second},
		{Name: "mover", EndSystem: "a", WCET: time.Millisecond, Period: time.Second},
	}
	first, err := Solve(t.Context(), Request{Model: m})
	if err != nil {
		t.Fatal(err)
	}
	m.Faults = []model.Fault{{Node: "a", Core: new(0)}}
	movingBystanderTo := func(core int) planner {
		return func(ctx context.Context, board *ladder.Board, previous *plan.Plan, joint *ladder.Joint) (*plan.Plan, error) {
			p, err := ladder.Plan(ctx, board, previous, joint)
			p.Applications[0].Core = &core
			return p, err
		}
	}

	next, err := solveOrStep(t.Context(), Request{Model: m, Previous: first.Plan}, movingBystanderTo(2))
	if err != nil || *next.Plan.Applications[0].Core != 1 || *next.Plan.Applications[1].Core != 2 {
		t.Errorf("got %+v, %v", next.Plan, err)
	}
	// A plan that breaks any other rule is a bug, and must show as one.
	if _, err := solveOrStep(t.Context(), Request{Model: m, Previous: first.Plan}, movingBystanderTo(0)); err == nil || !strings.Contains(err.Error(), "the core has failed") {
		t.Errorf("got %v", err)
	}
}
