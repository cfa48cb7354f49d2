# Converted by ttctl import tas-benchmark from instance.json.
---
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: tas-benchmark}
spec:
  timing: {granularity: 1ns, clockPrecision: 0s, wireOverheadBytes: 0}
  scheduledPriorities: [0, 1, 2, 3]
  defaults: {speed: 1Gbps, propagationDelay: 50ns, processingDelay: 1.5us, minProcessingDelay: 1.5us, maxGateEntries: 64, minGateInterval: 1ns}
  switches:
    - {name: S}
  endSystems:
    - {name: A}
    - {name: B, maxGateEntries: 32}
  links:
    - {endpoints: [A, S]}
    - {endpoints: [B, S], speed: 10Gbps, propagationDelay: 70ns}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: up}
spec: {network: tas-benchmark, source: A, destinations: [B], frameBytes: 500, period: 1ms, deadline: 20us, release: {earliest: 1us, latest: 5us}, due: 900us}
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: down}
spec: {network: tas-benchmark, source: B, destinations: [A], frameBytes: 84, period: 2ms}
