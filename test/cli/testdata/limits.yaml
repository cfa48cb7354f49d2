- story: a deadline holds to the nanosecond
  network:
    defaults: {speed: 100Mbps, propagationDelay: 30ns}
    switches: [{name: sw}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, sw]}, {endpoints: [sw, b]}]
  # Two windows of 8 us, 3.03 us in between rounded up to 3.1, and 30 ns at the end.
  flows: {data: {source: a, destinations: [b], frameBytes: 80, period: 1ms, deadline: 19130ns}}
  want: {data: in 19130ns}
- flows: {data: {deadline: 19129ns}}
  exit: 3
  want: {data: '^DeadlineTooShort: .* takes 19.13us, and the deadline is 19.129us'}
- flows: {data: {deadline: 1ms, release: {earliest: 100us}, due: 119us}}
  exit: 3
  want: {data: ^DeadlineTooShort.*due at 119us}
- flows: {data: {due: 1ms, release: {earliest: 10010ns, latest: 10090ns}}}
  exit: 3
  want: {data: ^ReleaseEmpty}
- flows: {data: {release: {}, framesPerPeriod: 126}}
  exit: 3
  want: {data: ^WindowTooLong.*1.008ms on link a -> sw}
---
- story: a link fills to the last tick, and the fewest and least critical stop
  network:
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    vital: {source: a, destinations: [b], frameBytes: 1230, period: 20us, criticality: 1}
    heavy: {source: a, destinations: [b], frameBytes: 1230, period: 20us}
    light1: {source: a, destinations: [b], frameBytes: 1230, period: 40us}
    light2: {source: a, destinations: [b], frameBytes: 1230, period: 40us}
  exit: 3
  want: {vital: ^a > b, light1: ^a > b, light2: ^a > b, heavy: '^LinkFull: link a -> b is 100% full'}
- flows: {vital: null}
  want: {heavy: ^a > b}
---
- story: periods that cannot share a port are told apart
  network:
    timing: {maxCycle: 10ms}
    defaults: {maxGateEntries: 12}
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    base: {source: a, destinations: [b], frameBytes: 500, period: 1ms, criticality: 1}
    clash: {source: a, destinations: [b], frameBytes: 500, period: 1005us}
    cycle: {source: a, destinations: [b], frameBytes: 500, period: 1100us}
    list: {source: a, destinations: [b], frameBytes: 500, period: 125us}
    fits: {source: a, destinations: [b], frameBytes: 500, period: 1500us}
  exit: 3
  want:
    clash: '^PeriodConflict: on link a -> b .* flow base.* = 5us'
    cycle: ^CycleTooLong.*a -> b past maxCycle, 10ms
    list: ^GateListFull.*maxGateEntries is 12
    fits: ^a > b
---
- story: huge coprime periods cost nothing, since no hyperperiod is unrolled
  network:
    forwarding: TTE
    timing: {granularity: 1ns}
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows:
    p1: {source: a, destinations: [b], frameBytes: 64, period: 999.983s}
    p2: {source: a, destinations: [b], frameBytes: 64, period: 999.979s}
    p3: {source: a, destinations: [b], frameBytes: 64, period: 999.961s}
    p4: {source: a, destinations: [b], frameBytes: 64, period: 10us}
---
- story: a full trunk sends a flow the long way
  network:
    forwarding: TTE
    switches: [{name: r1}, {name: r2}, {name: r3}]
    endSystems: [{name: a1}, {name: a2}, {name: b1}, {name: b2}]
    links: [{endpoints: [r1, r2]}, {endpoints: [r2, r3]}, {endpoints: [r3, r1]},
            {endpoints: [a1, r1]}, {endpoints: [a2, r1]}, {endpoints: [b1, r2]}, {endpoints: [b2, r2]}]
  flows:
    roomy: {source: a1, destinations: [b1], frameBytes: 1000, period: 15us, deadline: 100us}
    tight: {source: a2, destinations: [b2], frameBytes: 1000, period: 15us, deadline: 45us}
  want: {roomy: r1 > r3 > r2, tight: r1 > r2}
---
- story: a stream that is in use is not given away
  network:
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, b]}]
  flows: {old: {source: a, destinations: [b], frameBytes: 64, period: 1ms, stream: {vlan: 7, destinationMAC: 03-00-00-00-00-AA}}}
- flows: {old: {stream: {}}}
  changed: []
- flows: {new: {source: b, destinations: [a], frameBytes: 64, period: 1ms, stream: {vlan: 7, destinationMAC: "03:00:00:00:00:aa"}}}
  exit: 3
  want: {new: ^StreamInUse.*flow old, old: ^a > b}
---
- story: flows that overfill two routes together are told so
  network:
    forwarding: TTE
    switches: [{name: s1}, {name: s2}, {name: s3}, {name: s4}]
    endSystems: [{name: a}, {name: b}]
    links:
      - {endpoints: [a, s1], speed: 10Gbps}
      - {endpoints: [s1, s2]}
      - {endpoints: [s1, s3]}
      - {endpoints: [s2, s4], speed: 10Gbps}
      - {endpoints: [s3, s4], speed: 10Gbps}
      - {endpoints: [s4, b], speed: 10Gbps}
  # Each takes 10 us of 25 on a slow link.
  flows:
    f1: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us, criticality: 1}
    f2: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us, criticality: 1}
    f3: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us, criticality: 1}
    f4: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us, criticality: 1}
    f5: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us}
  exit: 3
  # The sum fits exactly, so counting proves nothing.
  want: {f5: ^SlotNotFound}
- flows: {f6: {source: a, destinations: [b], frameBytes: 1230, period: 25us, deadline: 100us}}
  exit: 3
  want:
    f5: '^LinkFull: the flows that must cross link s1 -> s2 or s1 -> s3 need 120.0% of the time there$'
    f6: ^LinkFull
---
- story: flows that are due too soon for a link that is all but idle are told so
  network:
    switches: [{name: sw}]
    endSystems: [{name: a}, {name: b}, {name: c}]
    links: [{endpoints: [a, sw]}, {endpoints: [b, sw]}, {endpoints: [sw, c]}]
  # The last link is free from 13 us, and each takes 10.
  flows:
    first: {source: a, destinations: [c], frameBytes: 1230, period: 1ms, due: 33us, criticality: 1}
    second: {source: b, destinations: [c], frameBytes: 1230, period: 1ms, due: 33us}
- flows: {first: {due: 32900ns}, second: {due: 32900ns}}
  exit: 3
  want: {second: '^LinkFull: the flows that must cross link sw -> c need 100.6% of the time there between 13us and 32.9us$'}
---
- story: a flow that lacks only a queue is told so
  network:
    scheduledPriorities: [7]
    switches: [{name: sw}]
    endSystems: [{name: a}, {name: b}, {name: c}]
    links: [{endpoints: [a, sw]}, {endpoints: [b, sw]}, {endpoints: [sw, c]}]
  # Each holds its queue for 14 us, and the link for 10.
  flows:
    first: {source: a, destinations: [c], frameBytes: 1230, period: 26us, deadline: 100us, release: {earliest: 13us}, criticality: 1}
    second: {source: b, destinations: [c], frameBytes: 1230, period: 26us, deadline: 100us}
  exit: 3
  want: {second: '^SlotNotFound: .*; another queue would let it run: add 6 to scheduledPriorities$'}
- network: {scheduledPriorities: [6, 7]}
  changed: [second]
---
- story: windows are packed to fit a short gate list
  network:
    defaults: {maxGateEntries: 6}
    switches: [{name: sw}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, sw]}, {endpoints: [sw, b]}]
  # Apart, they would take nine entries on the last link.
  flows:
    f1: {source: a, destinations: [b], frameBytes: 1400, period: 1ms}
    f2: {source: a, destinations: [b], frameBytes: 1000, period: 1ms}
    f3: {source: a, destinations: [b], frameBytes: 700, period: 1ms}
    f4: {source: a, destinations: [b], frameBytes: 500, period: 1ms}
