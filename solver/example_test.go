package solver_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
)

func ExampleSolve() {
	network := model.NewNetwork("cell")
	network.Switches = []model.Switch{{Node: model.Node{Name: "sw"}}}
	for _, name := range []string{"plc", "drive"} {
		network.EndSystems = append(network.EndSystems, model.EndSystem{Node: model.Node{Name: name}})
		network.Links = append(network.Links, model.Link{Ends: [2]model.Port{{Node: name}, {Node: "sw"}}})
	}
	m := &model.Model{Network: network, Flows: []model.Flow{
		model.NewFlow("setpoint", "plc", []string{"drive"}, 128, time.Millisecond),
	}}

	first, err := solver.Solve(context.Background(), solver.Request{Model: m})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(first.Plan.Flows[0].Routes[0].Hops)

	m.Faults = []model.Fault{{Name: "cable", Node: "sw", Peer: "drive"}}
	second, err := solver.Solve(context.Background(), solver.Request{Model: m, Previous: first.Plan})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(second.Plan.Flows[0].Reason, second.Plan.Flows[0].Message)
	// Output:
	// [{plc sw 0 1200} {sw drive 4200 1200}]
	// NoRoute no route over working links and switches leads from plc to drive
}
