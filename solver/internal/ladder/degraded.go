package ladder

import (
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/internal/window"
)

// degraded makes room for an application anywhere, at the cost of less critical
// ones. As a last resort it stretches the application's own period.
type degraded struct{}

func (degraded) choices(s *step, m *mover) []choice {
	all := func(topo.NodeID) bool { return true }
	own := s.net.Apps[m.app].Criticality
	choices := s.roomsAmong(m, claim{below: own, newcomers: m.chain <= maxChain}, all)
	if m.right > own {
		choices = append(choices, s.roomsAmong(m, claim{below: m.right, newcomers: true}, all)...)
	}
	return append(choices, s.roomsAmong(m, claim{below: m.right, equals: true}, all)...)
}

// requests adds nothing. Flows make way for one another in displaceFor.
func (degraded) requests(*step, window.Request) []window.Request { return nil }
