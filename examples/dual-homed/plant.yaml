# A controller and an I/O rack, each with a link to both of two switches. An end
# system never forwards, so the two planes are independent.
#
#                +- red --+
#   controller --+        +-- rack
#                +- blue -+
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: plant}
spec:
  timing:
    # Software taprio needs time to release a frame, and a talker to queue it.
    windowMargin: 2us
    talkerLead: 10us
  switches:
    - {name: red, maxGateEntries: 64}
    - {name: blue, maxGateEntries: 64}
  endSystems:
    - {name: controller, cores: 2}
    # The rack is set up by hand, so its flows keep their send time and priority
    # through every fault.
    - {name: rack, cores: 0, managed: false}
  links:
    - endpoints: ["controller:eth0", red]
    - endpoints: ["controller:eth1", blue]
    - endpoints: [rack, red]
    - endpoints: [rack, blue]
  applications:
    - {name: control, endSystem: controller, core: 0, wcet: 250us, period: 500us, criticality: 3}
    - {name: logger, endSystem: controller, core: 1, wcet: 1ms, period: 4ms}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: inputs}
spec:
  network: plant
  source: rack
  destinations: [control, logger]
  frameBytes: 256
  period: 500us
  criticality: 3
  # The rack's firmware fixes what its frames look like.
  stream: {vlan: 20, destinationMAC: "03:00:00:00:00:01"}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: outputs}
spec: {network: plant, source: control, destinations: [rack], frameBytes: 128, period: 500us, deadline: 100us}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: trace}
# Both ends are on the controller, so this flow needs no hop while they stay there.
spec: {network: plant, source: control, destinations: [logger], frameBytes: 1500, period: 4ms}
