package ladder

import (
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// degraded makes room for an application anywhere, at the cost of what is less
// critical than it, or than a flow that needs it. It may also stretch the
// application's own period.
type degraded struct{}

func (degraded) choices(s *step, m *mover) []choice {
	all := func(topo.NodeID) bool { return true }
	own := s.net.Apps[m.app].Criticality
	choices := s.roomsAmong(m, claim{below: own, newcomers: m.chain <= maxChain}, all)
	if m.right > own {
		choices = append(choices, s.roomsAmong(m, claim{below: m.right, newcomers: true}, all)...)
	}
	choices = append(choices, s.roomsAmong(m, claim{below: m.right, equals: true}, all)...)

	// A flow that needs the application may be more critical than it is.
	needed := own
	for _, id := range s.net.Apps[m.app].Flows {
		needed = max(needed, s.net.Flows[id].Criticality)
	}
	if needed > own && !m.ousted {
		choices = append(choices, s.roomsAmong(m, claim{below: needed}, all)...)
	}
	return choices
}

// requests adds nothing. Flows make way for one another in displaceFor.
func (degraded) requests(*step, window.Request) []window.Request { return nil }
