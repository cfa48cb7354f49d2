package render

import (
	"encoding/json"
	"fmt"
	"reflect"
	"testing"

	"github.com/timetable-tsn/timetable/api/schedule"
)

func TestABigScheduleIsSplitAndJoinsAgain(t *testing.T) {
	whole := schedule.Schedule{Network: "net", Node: "sw", Part: 1, Parts: 1}
	for i, entries := range []int{3, 90_000, 20_000} {
		port := schedule.Port{Link: schedule.Link{Peer: fmt.Sprint(i)}}
		for k := range entries {
			port.Gates = append(port.Gates, schedule.Gate{Mask: uint8(k), DurationNs: int64(k)})
		}
		whole.Ports = append(whole.Ports, port)
	}
	for i := range 20_001 {
		whole.Forwarding = append(whole.Forwarding, schedule.Entry{Flow: fmt.Sprint(i)})
	}

	parts, err := ConfigMaps(whole)
	if err != nil {
		t.Fatal(err)
	}
	joined, names := schedule.Schedule{Network: "net", Node: "sw", Part: 1, Parts: 1}, map[string]bool{}
	for i, cm := range parts {
		var part schedule.Schedule
		if err := json.Unmarshal([]byte(cm.Data[schedule.Key]), &part); err != nil {
			t.Fatal(err)
		}
		if size := len(cm.Data[schedule.Key]); size > 1<<20 || part.Part != i+1 || part.Parts != len(parts) || names[cm.Name] {
			t.Fatalf("%s is part %d of %d, with %d bytes", cm.Name, part.Part, part.Parts, size)
		}
		names[cm.Name] = true
		joined.Forwarding = append(joined.Forwarding, part.Forwarding...)
		for _, port := range part.Ports {
			if last := len(joined.Ports) - 1; last >= 0 && joined.Ports[last].Link == port.Link {
				joined.Ports[last].Gates = append(joined.Ports[last].Gates, port.Gates...)
			} else {
				joined.Ports = append(joined.Ports, port)
			}
		}
	}
	if !reflect.DeepEqual(joined, whole) {
		t.Error("the parts do not add up to the schedule")
	}
}
