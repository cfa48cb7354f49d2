# Converted by ttctl import tsnkit from task.csv and topo.csv.
---
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: tsnkit}
spec:
  timing: {granularity: 100ns, clockPrecision: 0s, wireOverheadBytes: 0}
  scheduledPriorities: [0, 1, 2, 3, 4, 5, 6, 7]
  defaults: {speed: 1Gbps, propagationDelay: 0s, processingDelay: 2us, minProcessingDelay: 2us, maxGateEntries: 1048576, minGateInterval: 100ns}
  switches:
    - {name: sw0}
    - {name: sw1}
  endSystems:
    - {name: es2}
    - {name: es3}
    - {name: es4}
  links:
    - {endpoints: [sw0, sw1]}
    - {endpoints: [sw0, es2]}
    - {endpoints: [sw0, es3]}
    - {endpoints: [sw1, es4]}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: stream0}
spec: {network: tsnkit, source: es2, destinations: [es4], frameBytes: 400, period: 1ms, deadline: 50us}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: stream1}
spec: {network: tsnkit, source: es3, destinations: [es4], frameBytes: 1500, period: 2ms, deadline: 2ms}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: stream2}
spec: {network: tsnkit, source: es4, destinations: [es2], frameBytes: 100, period: 500us, deadline: 500us}
