- story: routed flows are rerouted, and best effort reserves nothing
  network:
    switches: [{name: s1}, {name: s2}, {name: s3}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, s2]}, {endpoints: [s1, s3]}, {endpoints: [s3, s2], speed: 100Mbps}, {endpoints: [s2, b]}]
  flows:
    audio: {class: AVB, source: a, destinations: [b], frameBytes: 230, period: 100us, criticality: 1}
    bulk: {class: BE, source: a, destinations: [b], frameBytes: 1500, period: 1us}
    video: {class: RC, source: a, destinations: [b], frameBytes: 1230, period: 100us}
  want: {audio: ^AVB a > s1 > s2 > b, bulk: ^BE .* in 0ns, video: ^RC a > s1 > s2 > b}
- faults: {direct: {node: s1, peer: s2}}
  exit: 3
  want: {audio: s3, bulk: s3, video: "LinkFull: link s3 -> s2 is 20% full, and the flow needs 100% of it"}
- faults: {direct: null}
  changed: [video]
---
- story: a link may be reserved in full, and not one bit more
  network:
    timing: {guardBand: 1us}
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    timed: {source: a, destinations: [b], frameBytes: 1105, period: 30us}
    stream: {class: RC, source: a, destinations: [b], frameBytes: 1230, period: 15us}
  want: {stream: "NoBound: its bandwidth is reserved, but its wait on link a -> b has no bound"}
- flows: {stream: {frameBytes: 1231}}
  exit: 3
  want: {stream: "LinkFull: .* guard bands take the rest"}
---
- story: new windows break no admitted flow, unless it is less critical
  network:
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    # 12,336 ns behind a stray frame, and 1,000 of its own, to three digits.
    alarm: {class: RC, source: a, destinations: [b], frameBytes: 105, period: 1ms, deadline: 20us, criticality: 1}
  want: {alarm: in 13400ns}
- flows: {timed: {source: a, destinations: [b], frameBytes: 1500, period: 1ms, criticality: 1}}
  exit: 3
  want: {timed: "flow alarm would have a latency bound of .*, and its deadline is 20us"}
  changed: [timed]
- flows: {timed: {frameBytes: 100}}
  changed: [timed]
- flows: {timed: {frameBytes: 1500, criticality: 2}}
  exit: 3
  strategy: Degraded
  want: {alarm: "BoundTooLong: it would have a latency bound"}
- flows: {alarm: {deadline: 30us}}
  changed: [alarm]
---
- story: a flow falls back to RC until it can have windows, and nothing stops for it
  network:
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows: {first: {source: a, destinations: [b], frameBytes: 500, period: 70us}}
- flows: {second: {source: a, destinations: [b], frameBytes: 500, period: 33us, fallback: RC, criticality: 1}}
  want: {second: "^RC a > b .*Fallback: .*always collides with flow first"}
  changed: [second]
- changed: []
- flows: {first: null}
  want: {second: ^a > b at 0s}
- flows: {first: {source: a, destinations: [b], frameBytes: 500, period: 70us}}
  exit: 3
  want: {first: PeriodConflict}
- flows: {first: {criticality: 2}}
  strategy: Degraded
  want: {second: Fallback}
---
- story: with every priority scheduled, other classes have no queue
  network:
    scheduledPriorities: [0, 1, 2, 3, 4, 5, 6, 7]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows: {data: {class: BE, source: a, destinations: [b], frameBytes: 100, period: 1ms, deadline: 1ms}}
  exit: 3
  want: {data: NoPriority}
- network: {scheduledPriorities: [7]}
  want: {data: "NoBound: class BE has no latency bound"}
