- story: applications are packed so that all fit, though the first choice fails
  network:
    endSystems: [{name: old, cores: 2}, {name: new, cores: 2}]
    applications:
      - {name: a1, endSystem: old, core: 0, wcet: 3ms, period: 6ms}
      - {name: a2, endSystem: old, core: 0, wcet: 3ms, period: 6ms}
      - {name: b1, endSystem: old, core: 1, wcet: 1ms, period: 3ms}
      - {name: b2, endSystem: old, core: 1, wcet: 1ms, period: 3ms}
      - {name: b3, endSystem: old, core: 1, wcet: 1ms, period: 3ms}
- faults: {dead: {node: old}}
  want: {a1: new core 0, a2: new core 0, b1: new core 1, b2: new core 1, b3: new core 1}
---
- story: the most critical gets the last core, and as few as possible stop
  network:
    endSystems: [{name: old, cores: 3}, {name: new}]
    applications:
      - {name: brake, endSystem: old, core: 0, wcet: 3ms, period: 10ms, criticality: 9}
      - {name: large, endSystem: old, core: 1, wcet: 7ms, period: 10ms}
      - {name: small1, endSystem: old, core: 2, wcet: 3ms, period: 10ms}
      - {name: small2, endSystem: old, core: 2, wcet: 3ms, period: 10ms}
- faults: {dead: {node: old}}
  exit: 3
  want: {brake: new, small1: new, small2: new, large: '^NoCore: it needs 70% .* core 0 of new, has 10% free'}
- faults: {dead: null}
  want: {large: old core 1}
  changed: [large]
---
- story: in a first plan, too, the more critical application runs
  network:
    endSystems: [{name: pc, cores: 2}]
    applications:
      - {name: brake, endSystem: pc, core: 0, wcet: 6ms, period: 10ms, criticality: 1}
      - {name: radio, endSystem: pc, core: 1, wcet: 6ms, period: 10ms}
  faults: {core: {node: pc, core: 0}}
  exit: 3
  strategy: Initial
  want: {brake: pc core 1, radio: ^NoCore}
---
- story: a move obeys allowedEndSystems, apartFrom and kubernetesNode
  network:
    endSystems: [{name: a, kubernetesNode: k1}, {name: b, kubernetesNode: k2}, {name: c}, {name: d, kubernetesNode: k4}, {name: e, kubernetesNode: k5}]
    applications:
      - {name: primary, endSystem: a, wcet: 1ms, period: 10ms, allowedEndSystems: [a, b, c, e]}
      - {name: standby, endSystem: b, wcet: 1ms, period: 10ms, apartFrom: [primary]}
- faults: {first: {node: a}}
  want: {primary: e core 0}
- faults: {second: {node: e}}
  exit: 3
  want: {primary: ^NoCore.*allowedEndSystems or apartFrom or the need for a kubernetesNode}
---
- story: a host is chosen by whether the flows fit
  network:
    switches: [{name: sw}]
    endSystems: [{name: pc}, {name: slow}, {name: zippy}, {name: io, cores: 0}]
    links: [{endpoints: [pc, sw]}, {endpoints: [slow, sw], speed: 10Mbps}, {endpoints: [zippy, sw]}, {endpoints: [io, sw]}]
    applications: [{name: scan, endSystem: pc, wcet: 1ms, period: 10ms}]
  flows: {out: {source: scan, destinations: [io], frameBytes: 300, period: 1ms, deadline: 40us}}
- faults: {dead: {node: pc}}
  want: {scan: zippy}
---
- story: a flow within one end system gets hops when its ends part
  network:
    endSystems: [{name: pc, cores: 2}, {name: other}]
    links: [{endpoints: [pc, other]}]
    applications:
      - {name: read, endSystem: pc, core: 0, wcet: 6ms, period: 10ms}
      - {name: write, endSystem: pc, core: 1, wcet: 6ms, period: 10ms}
  flows: {data: {source: read, destinations: [write], frameBytes: 300, period: 1ms}}
  want: {data: within one end system}
- faults: {core: {node: pc, core: 1}}
  want: {data: ^pc > other}
---
- story: of two equally critical applications, the one that was running gets the last core
  network:
    endSystems: [{name: pc1}, {name: pc2}, {name: spare}]
    applications:
      - {name: heavy, endSystem: pc1, wcet: 7ms, period: 10ms}
      - {name: light, endSystem: pc2, wcet: 6ms, period: 10ms}
- faults: {one: {node: pc1}, spare: {node: spare}}
  exit: 3
  want: {heavy: ^NoCore, light: pc2}
- faults: {two: {node: pc2}, spare: null}
  exit: 3
  want: {heavy: ^NoCore, light: spare}
