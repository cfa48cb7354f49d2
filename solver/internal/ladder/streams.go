package ladder

import (
	"hash/fnv"
	gonet "net"
	"strconv"

	"github.com/timetable-tsn/timetable/solver/internal/optional"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// defaultVLAN carries the streams that name none.
const defaultVLAN = 100

// stream is a flow's identity on the wire.
type stream struct {
	replicas []plan.Stream
	// rival is the flow that already has the identity that this one asks for.
	rival string
}

// allocateStreams gives every replica a stream: the one that it had, else the
// one that it asks for, else a new one. Only the first can ask for an address.
func allocateStreams(net *topo.Network, before *index[plan.Flow]) []stream {
	streams := make([]stream, len(net.Flows))
	owners := make(map[plan.Stream]string, len(net.Flows))
	claim := func(id, replica int, s plan.Stream) {
		switch {
		case owners[s] == "":
			streams[id].replicas[replica], owners[s] = s, net.Flows[id].Spec.Name
		case replica == 0:
			streams[id].replicas[0], streams[id].rival = s, owners[s]
		}
	}

	spare := make([]plan.Stream, len(net.Flows))
	for id := range net.Flows {
		spec := net.Flows[id].Spec
		if streams[id].replicas = spare[id : id+1 : id+1]; spec.Redundancy > 1 {
			streams[id].replicas = make([]plan.Stream, spec.Redundancy)
		}
		was := before.find(id, spec.Name)
		if was == nil {
			continue
		}
		for i, had := range was.Streams[:min(len(was.Streams), spec.Redundancy)] {
			asked := spec.DestinationMAC == "" || (spec.DestinationMAC == had.DestinationMAC) == (i == 0)
			if !asked || optional.Or(spec.VLAN, had.VLAN) != had.VLAN {
				break
			}
			claim(id, i, had)
		}
	}
	for id := range net.Flows {
		if spec := net.Flows[id].Spec; streams[id].replicas[0] == (plan.Stream{}) && spec.DestinationMAC != "" {
			claim(id, 0, plan.Stream{VLAN: optional.Or(spec.VLAN, defaultVLAN), DestinationMAC: spec.DestinationMAC})
		}
	}
	for id := range net.Flows {
		spec := net.Flows[id].Spec
		for i := range streams[id].replicas {
			for attempt := 0; streams[id].replicas[i] == (plan.Stream{}); attempt++ {
				s := plan.Stream{VLAN: optional.Or(spec.VLAN, defaultVLAN), DestinationMAC: address(net.Name, spec.Name, attempt)}
				if owners[s] == "" {
					claim(id, i, s)
				}
			}
		}
	}
	return streams
}

// address derives a locally administered multicast address from the names, so
// that a flow gets the same one in a pull request as in the cluster.
func address(network, flow string, attempt int) string {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(network + "/" + flow + "/" + strconv.Itoa(attempt)))
	sum := hash.Sum(nil)
	return gonet.HardwareAddr{3, sum[3] ^ sum[0], sum[4] ^ sum[1], sum[5] ^ sum[2], sum[6], sum[7]}.String()
}
