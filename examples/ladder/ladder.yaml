# A cell that loses its computers one by one. The faults in faults/, applied in
# order, take it down all four strategies. docs/reconfiguration.md tells the story.
#
#   pc1  pc2  camera        server  spare
#      \  |  /                  \   /
#        sw1 ------------------- sw2
#           \                   /
#            ------- sw3 -------
#                     |
#                   drive
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: ladder}
spec:
  switches: [{name: sw1}, {name: sw2}, {name: sw3}]
  endSystems:
    - {name: pc1, cores: 2}
    - {name: pc2}
    - {name: server}
    - {name: spare}
    - {name: camera, cores: 0}
    - {name: drive, cores: 0}
  links:
    - endpoints: [sw1, sw2]
    - endpoints: [sw2, sw3]
    - endpoints: [sw3, sw1]
    - endpoints: [pc1, sw1]
    - endpoints: [pc2, sw1]
    - endpoints: [camera, sw1]
    - endpoints: [server, sw2]
    - endpoints: [spare, sw2]
    - endpoints: [drive, sw3]
  applications:
    - {name: motion, endSystem: pc1, wcet: 500us, period: 1ms, criticality: 3}
    # Vision is still of use at one frame in 25 ms.
    - {name: vision, endSystem: pc2, wcet: 8ms, period: 10ms, maxPeriod: 25ms, criticality: 1}
    - {name: historian, endSystem: server, wcet: 60ms, period: 100ms}
    - {name: logger, endSystem: spare, wcet: 50ms, period: 100ms}
---
# One replica goes each way round the ring.
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: setpoint}
spec: {network: ladder, source: motion, destinations: [drive], frameBytes: 128, period: 1ms, deadline: 100us, redundancy: 2}
---
# Were its windows ever lost, it would do without.
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: position}
spec: {network: ladder, source: drive, destinations: [motion], frameBytes: 96, period: 1ms, criticality: 3, fallback: RC}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: image}
spec: {network: ladder, class: AVB, source: camera, destinations: [vision], frameBytes: 1500, period: 250us, deadline: 2ms, criticality: 1}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: results}
spec: {network: ladder, class: RC, source: vision, destinations: [historian], frameBytes: 400, period: 8ms, criticality: 0}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: trace}
spec: {network: ladder, class: BE, source: motion, destinations: [logger], frameBytes: 1000, period: 10ms, criticality: 0}
