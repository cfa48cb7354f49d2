- story: an edit changes only what it makes invalid
  network:
    switches: [{name: sw}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, sw]}, {endpoints: [sw, b]}]
  flows:
    first: {source: a, destinations: [b], frameBytes: 480, period: 100us}
    second: {source: a, destinations: [b], frameBytes: 480, period: 100us}
- flows: {first: {deadline: 90us, criticality: 4, frameBytes: 479}}
  changed: []
- flows: {first: {frameBytes: 400}}
  changed: [first]
  keeps: [first a>sw, first sw>b]
- flows: {first: {frameBytes: 1200}}
  changed: [first]
- flows: {third: {source: b, destinations: [a], frameBytes: 64, period: 50us}}
  strategy: Global
  changed: [third]
- flows: {second: null}
  changed: [second]
- network: {forwarding: TTE}
  keeps: [first a>sw, first sw>b, third b>sw]
---
- story: links come and go
  network:
    switches: [{name: s1}, {name: s2}, {name: s3}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s2, s3]}, {endpoints: [s3, b]}]
  flows: {data: {source: a, destinations: [b], frameBytes: 100, period: 1ms}}
- network:
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s2, s3]}, {endpoints: [s3, b]}, {endpoints: [s1, s3]}]
  changed: []
- network:
    links: [{endpoints: [a, s1]}, {endpoints: [s2, s3]}, {endpoints: [s3, b]}, {endpoints: [s1, s3]}]
  want: {data: ^a > s1 > s3 > b}
---
- story: of two applications that no longer fit, the edited one moves
  network:
    endSystems: [{name: a}, {name: b}, {name: c}]
    applications:
      - {name: grows, endSystem: a, wcet: 4ms, period: 10ms, criticality: 3}
      - {name: stays, endSystem: b, wcet: 4ms, period: 10ms, criticality: 3}
- faults: {a: {node: a}, c: {node: c}}
  want: {grows: b core 0}
- faults: {c: null}
  network:
    applications:
      - {name: grows, endSystem: a, wcet: 6ms, period: 10ms, criticality: 3}
      - {name: stays, endSystem: b, wcet: 4ms, period: 10ms, criticality: 3}
  changed: []
- network:
    applications:
      - {name: grows, endSystem: a, wcet: 7ms, period: 10ms, criticality: 3}
      - {name: stays, endSystem: b, wcet: 4ms, period: 10ms, criticality: 3}
  want: {grows: c core 0}
  changed: [grows]
- network:
    applications:
      - {name: grows, endSystem: b, wcet: 7ms, period: 10ms, criticality: 3}
      - {name: later, endSystem: b, wcet: 2ms, period: 10ms}
  want: {grows: c core 0, later: b core 0}
  changed: [later, stays]
