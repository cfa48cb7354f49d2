- story: the fewest of the least critical stop, and the most critical come back first
  network:
    endSystems: [{name: a, cores: 3}]
    applications:
      - {name: control, endSystem: a, wcet: 9ms, period: 10ms, criticality: 2}
      - {name: middle, endSystem: a, core: 1, wcet: 8ms, period: 10ms, criticality: 1}
      - {name: large, endSystem: a, core: 2, wcet: 9ms, period: 10ms}
      - {name: small, endSystem: a, core: 2, wcet: 1ms, period: 10ms}
- faults: {first: {node: a, core: 0}}
  exit: 3
  strategy: Degraded
  changed: [control, large]
- faults: {second: {node: a, core: 2}}
  exit: 3
  want: {control: a core 1, small: a core 1, middle: NoCore}
- exit: 3
  changed: []
- faults: {first: null}
  exit: 3
  want: {middle: a core 0, large: NoCore}
  changed: [middle]
- faults: {second: null}
  changed: [large]
---
- story: the application that a critical flow needs is not the one to stop
  network:
    endSystems: [{name: a, cores: 2}, {name: sensor, cores: 0}]
    links: [{endpoints: [a, sensor]}]
    applications:
      - {name: control, endSystem: a, wcet: 5ms, period: 10ms, criticality: 2}
      - {name: alarm, endSystem: a, core: 1, wcet: 5ms, period: 10ms}
      - {name: report, endSystem: a, core: 1, wcet: 4ms, period: 10ms}
  flows: {smoke: {source: sensor, destinations: [alarm], frameBytes: 64, period: 1ms, criticality: 1}}
- faults: {core: {node: a, core: 0}}
  exit: 3
  changed: [control, report]
---
- story: an application displaces its equal only for a more critical flow that then runs
  network:
    endSystems: [{name: a, cores: 2}, {name: sensor, cores: 0}]
    links: [{endpoints: [a, sensor]}]
    applications:
      - {name: alarm, endSystem: a, wcet: 6ms, period: 10ms}
      - {name: report, endSystem: a, core: 1, wcet: 6ms, period: 10ms}
  flows: {smoke: {source: sensor, destinations: [alarm], frameBytes: 64, period: 1ms, criticality: 1}}
- faults: {core: {node: a, core: 0}, sensor: {node: sensor}}
  exit: 3
  want: {alarm: NoCore, report: a core 1}
- faults: {sensor: null}
  exit: 3
  strategy: Degraded
  want: {alarm: a core 1, report: NoCore, smoke: ^sensor > a}
- exit: 3
  changed: []
---
- story: a lesser application that must be apart makes way
  network:
    endSystems: [{name: a}, {name: b}]
    applications:
      - {name: control, endSystem: a, wcet: 1ms, period: 10ms, criticality: 2, apartFrom: [noisy]}
      - {name: noisy, endSystem: b, wcet: 1ms, period: 10ms}
- faults: {a: {node: a}}
  exit: 3
  strategy: Degraded
  want: {control: b core 0, noisy: apartFrom}
---
- story: a critical application leaves a lesser peer to rejoin its drive
  network:
    switches: [{name: s1}, {name: s2}]
    endSystems: [{name: a}, {name: b}, {name: c}, {name: drive, cores: 0}]
    links: [{endpoints: [a, s1]}, {endpoints: [b, s1]}, {endpoints: [s1, s2]}, {endpoints: [c, s2]}, {endpoints: [drive, s2]}]
    applications:
      - {name: control, endSystem: a, wcet: 6ms, period: 10ms, criticality: 2}
      - {name: panel, endSystem: b, wcet: 6ms, period: 10ms}
      - {name: archive, endSystem: c, wcet: 6ms, period: 10ms}
  flows:
    command: {source: control, destinations: [drive], frameBytes: 64, period: 1ms}
    keys: {source: panel, destinations: [control], frameBytes: 64, period: 1ms}
- faults: {split: {node: s1, peer: s2}}
  exit: 3
  strategy: Degraded
  want: {command: ^c > s2 > drive, archive: a core 0, keys: NoRoute}
---
- story: a flow is rescheduled rather than stopped, and one large stops rather than two small
  network:
    forwarding: TTE
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    large: {source: a, destinations: [b], frameBytes: 1230, period: 20us}
    small1: {source: a, destinations: [b], frameBytes: 355, period: 20us}
    small2: {source: a, destinations: [b], frameBytes: 355, period: 20us}
- flows: {early: {source: a, destinations: [b], frameBytes: 230, period: 20us, release: {earliest: 10us, latest: 10us}, criticality: 2}}
  strategy: Degraded
  changed: [early, small1]
- flows: {urgent: {source: a, destinations: [b], frameBytes: 855, period: 20us, criticality: 1}}
  exit: 3
  strategy: Degraded
  changed: [large, urgent]
- flows: {equal: {source: a, destinations: [b], frameBytes: 605, period: 20us}}
  exit: 3
  want: {equal: "LinkFull|SlotNotFound"}
  changed: [equal]
- flows: {urgent: null, equal: null}
  changed: [equal, large, urgent]
