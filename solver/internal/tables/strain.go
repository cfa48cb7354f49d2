package tables

import "github.com/timetable-tsn/timetable/solver/internal/topo"

// FullStrain is the strain of a port that can take no more.
const FullStrain = 256

// Strain returns how full a port is: its time or its gate list, whichever is fuller.
func (t *Tables) Strain(link topo.LinkID) int64 { return int64(t.strain[link]) }

func (t *Tables) restrain(link topo.LinkID) {
	port := &t.ports[link]
	strain := port.Load * FullStrain / FullLoad
	if tally := &port.Tally; tally.Cycle > 0 {
		// Short periods are placed first, and the cycle will grow with the longer ones.
		windows := tally.Windows
		if tally.Cycle < t.net.Cycle {
			windows *= min(t.net.Cycle/tally.Cycle, 8)
		}
		// A window takes one entry if it touches another, and two if not.
		strain = max(strain, windows*FullStrain*3/2/t.net.Links[link].MaxEntries)
	}
	t.strain[link] = uint16(min(strain, FullStrain))
}
