# Three switches in a ring, so that any one link between them may fail.
#
#   pc - sw1 ----- sw2 - drive
#          \       /
#           - sw3 -
#            /   \
#        spare   camera
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: ring}
spec:
  defaults: {speed: 1Gbps}
  switches: [{name: sw1}, {name: sw2}, {name: sw3}]
  endSystems:
    - {name: pc}
    - {name: spare}
    # With no cores, a device is never given an application.
    - {name: drive, cores: 0}
    - {name: camera, cores: 0}
  links:
    # An interface name is optional. It is passed on in the node's schedule.
    - endpoints: ["sw1:swp1", "sw2:swp2"]
    - endpoints: ["sw2:swp1", "sw3:swp2"]
    - endpoints: ["sw3:swp1", "sw1:swp2"]
    - endpoints: ["pc:eth0", "sw1:swp3"]
    - endpoints: ["spare:eth0", "sw3:swp3"]
    - endpoints: [camera, "sw3:swp4"]
    - {endpoints: [drive, "sw2:swp3"], speed: 100Mbps}
  applications:
    # It takes 40% of a core. Its flows inherit its criticality.
    - {name: motion, endSystem: pc, wcet: 400us, period: 1ms, criticality: 2}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: setpoint}
spec:
  network: ring
  source: motion # an application, so the flow follows it
  destinations: [drive] # an end system, which never moves
  frameBytes: 128
  period: 1ms
  deadline: 50us # from the first bit sent to the last received
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: position}
spec:
  network: ring
  source: drive
  destinations: [motion]
  frameBytes: 96
  period: 1ms
  criticality: 2
  release: {earliest: 500us, latest: 600us} # when the drive has its sample
  due: 700us # counted from the start of the period
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: image}
spec:
  network: ring
  source: camera
  destinations: [motion, spare] # multicast
  frameBytes: 1500
  framesPerPeriod: 6 # one burst, in one window
  period: 4ms
