# Ten ways lead from left to right, and only the last is free when `probe` needs it.
# window gives up after eight routes. The joint ILP finds the tenth:
#
#     ttctl plan -f examples/backstop --method window
#     ttctl plan -f examples/backstop
---
apiVersion: timetable.dev/v1alpha1
kind: TTNetwork
metadata: {name: backstop}
spec:
  method: auto
  timeLimit: 20s
  forwarding: TTE
  switches:
    - {name: left}
    - {name: right}
    - {name: m01}
    - {name: m02}
    - {name: m03}
    - {name: m04}
    - {name: m05}
    - {name: m06}
    - {name: m07}
    - {name: m08}
    - {name: m09}
    - {name: m10}
  endSystems:
    - {name: sensor}
    - {name: plc}
    - {name: clock}
    - {name: io01}
    - {name: io02}
    - {name: io03}
    - {name: io04}
    - {name: io05}
    - {name: io06}
    - {name: io07}
    - {name: io08}
    - {name: io09}
  links:
    - endpoints: [sensor, left]
    - endpoints: [clock, left]
    - endpoints: [plc, right]
    - endpoints: [left, m01]
    - endpoints: [m01, right]
    - endpoints: [m01, io01]
    - endpoints: [left, m02]
    - endpoints: [m02, right]
    - endpoints: [m02, io02]
    - endpoints: [left, m03]
    - endpoints: [m03, right]
    - endpoints: [m03, io03]
    - endpoints: [left, m04]
    - endpoints: [m04, right]
    - endpoints: [m04, io04]
    - endpoints: [left, m05]
    - endpoints: [m05, right]
    - endpoints: [m05, io05]
    - endpoints: [left, m06]
    - endpoints: [m06, right]
    - endpoints: [m06, io06]
    - endpoints: [left, m07]
    - endpoints: [m07, right]
    - endpoints: [m07, io07]
    - endpoints: [left, m08]
    - endpoints: [m08, right]
    - endpoints: [m08, io08]
    - endpoints: [left, m09]
    - endpoints: [m09, right]
    - endpoints: [m09, io09]
    - endpoints: [left, m10]
    - endpoints: [m10, right]
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: sync}
spec:
  network: backstop
  source: clock
  destinations: [io01, io02, io03, io04, io05, io06, io07, io08, io09]
  frameBytes: 1500
  period: 1ms
  release: {latest: 0s}
  deadline: 45us
  criticality: 1
---
apiVersion: timetable.dev/v1alpha1
kind: TTFlow
metadata: {name: probe}
spec:
  network: backstop
  source: sensor
  destinations: [plc]
  frameBytes: 1500
  period: 1ms
  release: {latest: 0s}
  deadline: 60us
