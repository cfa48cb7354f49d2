- story: periods stretch in proportion, and come back after the repair
  network:
    endSystems: [{name: a, cores: 2}, {name: b, cores: 0}]
    links: [{endpoints: [a, b]}]
    applications:
      - {name: control, endSystem: a, wcet: 5ms, period: 10ms, criticality: 2}
      - {name: stiff, endSystem: a, core: 1, wcet: 3ms, period: 10ms, maxPeriod: 50ms, criticality: 1}
      - {name: soft, endSystem: a, core: 1, wcet: 4ms, period: 10ms, maxPeriod: 50ms, elasticity: 3}
  flows: {log: {source: soft, destinations: [b], frameBytes: 100, period: 10ms}}
- faults: {core: {node: a, core: 0}}
  strategy: Elastic
  want: {control: a core 1$, stiff: every 12ms, soft: every 16ms}
  changed: [control, soft, stiff]
- changed: []
- faults: {core: null}
  strategy: Local
  want: {control: a core 1$, stiff: a core 0$, soft: a core 1$}
---
- story: a compressed application migrates as soon as another cluster has room
  network:
    switches: [{name: s1}, {name: s2}]
    endSystems: [{name: a, cores: 2}, {name: b}, {name: c, cores: 0}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s2, b]}, {endpoints: [s1, c]}]
    applications:
      - {name: control, endSystem: a, wcet: 5ms, period: 10ms, criticality: 2}
      - {name: soft, endSystem: a, core: 1, wcet: 8ms, period: 10ms, maxPeriod: 50ms}
  flows: {log: {source: soft, destinations: [c], frameBytes: 100, period: 10ms}}
- faults: {core: {node: a, core: 0}, b: {node: b}}
  want: {soft: a core 1 every 16ms}
- faults: {b: null}
  strategy: Global
  want: {soft: b core 0$, log: ^b > s2}
  changed: [soft, log]
---
- story: a compressed application stays where its flow can follow it nowhere
  network:
    switches: [{name: s1}, {name: s2}]
    endSystems: [{name: a, cores: 2}, {name: b}, {name: c, cores: 0}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s2, b]}, {endpoints: [s1, c]}]
    applications:
      - {name: control, endSystem: a, wcet: 5ms, period: 10ms, criticality: 2}
      - {name: soft, endSystem: a, core: 1, wcet: 8ms, period: 10ms, maxPeriod: 50ms}
  flows: {log: {source: soft, destinations: [c], frameBytes: 100, period: 10ms, deadline: 6us}}
- faults: {core: {node: a, core: 0}}
  want: {soft: a core 1 every 16ms}
  changed: [control, soft]
---
- story: the lesser leaves the cluster, but only if it then runs
  network:
    switches: [{name: s1}, {name: s2}]
    endSystems: [{name: a, cores: 2}, {name: b}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s2, b]}]
    applications:
      - {name: control, endSystem: a, wcet: 6ms, period: 10ms, criticality: 2}
      - {name: bulk, endSystem: a, core: 1, wcet: 7ms, period: 10ms}
      - {name: other, endSystem: b, wcet: 4ms, period: 10ms, criticality: 2}
- faults: {core: {node: a, core: 0}}
  strategy: Global
  want: {control: b core 0}
  changed: [control]
---
- story: an equal is not stretched, and an application stretches itself only as a last resort
  network:
    endSystems: [{name: a, cores: 3}]
    applications:
      - {name: control, endSystem: a, wcet: 6ms, period: 10ms, maxPeriod: 20ms, criticality: 1}
      - {name: equal, endSystem: a, core: 1, wcet: 6ms, period: 10ms, maxPeriod: 20ms, criticality: 1}
      - {name: lesser, endSystem: a, core: 2, wcet: 6ms, period: 10ms}
- faults: {first: {node: a, core: 0}}
  exit: 3
  strategy: Degraded
  want: {control: a core 2$, equal: a core 1$, lesser: NoCore}
- faults: {second: {node: a, core: 2}}
  exit: 3
  strategy: Elastic
  want: {control: a core 1 every 15ms, equal: a core 1$}
---
- story: an elasticity of zero is rigid
  network:
    endSystems: [{name: a, cores: 2}]
    applications:
      - {name: control, endSystem: a, wcet: 5ms, period: 10ms, criticality: 2}
      - {name: hard, endSystem: a, core: 1, wcet: 8ms, period: 10ms, maxPeriod: 50ms, elasticity: 0}
- faults: {core: {node: a, core: 0}}
  exit: 3
  want: {hard: NoCore}
