- story: an application goes further as cores fail, and stays after the repairs
  network:
    switches: [{name: west}, {name: east}]
    endSystems: [{name: pc1, cores: 2}, {name: pc2}, {name: pc3}, {name: drive, cores: 0}, {name: cam, cores: 0}]
    links: [{endpoints: [pc1, west]}, {endpoints: [pc2, west]}, {endpoints: [cam, west]}, {endpoints: [west, east]}, {endpoints: [pc3, east]}, {endpoints: [drive, east]}]
    applications: [{name: servo, endSystem: pc1, wcet: 300us, period: 1ms}]
  flows:
    torque: {source: servo, destinations: [drive], frameBytes: 90, period: 500us}
    angle: {source: drive, destinations: [servo], frameBytes: 70, period: 500us}
    video: {source: cam, destinations: [drive], frameBytes: 1400, period: 1ms}
  strategy: Initial
- faults: {one: {node: pc1, core: 0}}
  strategy: Local
  want: {servo: pc1 core 1}
  changed: [servo]
- faults: {two: {node: pc1, core: 1}}
  strategy: Local
  want: {servo: pc2 core 0}
  changed: [servo, angle, torque]
  keeps: [torque west>east, torque east>drive, angle drive>east, angle east>west]
- faults: {three: {node: pc2}}
  strategy: Global
  want: {servo: pc3 core 0, torque: ^pc3 > east > drive}
  changed: [servo, angle, torque]
- faults: {four: {node: pc3, core: 0}}
  exit: 3
  want: {servo: ^NoCore, torque: ^SourceStopped.*servo, angle: ^DestinationsStopped.*servo, video: ^cam}
- faults: {three: null}
  want: {servo: pc2 core 0}
  changed: [servo, angle, torque]
- faults: {one: null, two: null, four: null}
  changed: []
---
- story: a multicast flow keeps its times to the listeners that a fault does not touch
  network:
    switches: [{name: r1}, {name: r2}, {name: r3}]
    endSystems: [{name: clock, cores: 0}, {name: near, cores: 0}, {name: left, cores: 0}, {name: right, cores: 0}]
    links: [{endpoints: [r1, r2]}, {endpoints: [r2, r3]}, {endpoints: [r3, r1]},
            {endpoints: [clock, r1]}, {endpoints: [near, r1]}, {endpoints: [left, r2]}, {endpoints: [right, r3]}]
  flows:
    tick: {source: clock, destinations: [near, left, right], frameBytes: 64, period: 250us, deadline: 9us}
  want: {tick: 'clock > r1 > \(near, r2 > left, r3 > right\)'}
- flows: {tick: {deadline: 100us}}
  changed: []
- faults: {cable: {node: r3, peer: r1}}
  strategy: Global
  want: {tick: 'r2 > \(left, r3 > right\)'}
  keeps: [tick clock>r1, tick r1>near, tick r2>left]
- faults: {dead: {node: left}}
  exit: 3
  want: {tick: 'without \[left\]'}
  keeps: [tick r1>near, tick r3>right]
- faults: {dead: null, cable: null}
  want: {tick: 'r2 > \(left, r3 > right\).*without \[\]'}
  keeps: [tick r1>near, tick r3>right]
---
- story: an isolated application moves, and its more critical peers do not
  network:
    switches: [{name: edge}, {name: hub}]
    endSystems: [{name: far, cores: 2}, {name: h1}, {name: h2}, {name: spare}]
    links: [{endpoints: [far, edge]}, {endpoints: [edge, hub]}, {endpoints: [h1, hub]}, {endpoints: [h2, hub]}, {endpoints: [spare, hub]}]
    applications:
      - {name: probe, endSystem: far, wcet: 6ms, period: 10ms}
      - {name: main, endSystem: h1, wcet: 6ms, period: 10ms, criticality: 5}
      - {name: backup, endSystem: h2, wcet: 6ms, period: 10ms, criticality: 5}
  flows:
    sample: {source: probe, destinations: [main, backup], frameBytes: 200, period: 1ms}
- faults: {cut: {node: edge}}
  strategy: Global
  want: {probe: spare core 0}
  changed: [probe, sample]
---
- story: a peer's own failure moves nobody
  network:
    switches: [{name: sw}]
    endSystems: [{name: pc}, {name: spare}, {name: io}]
    links: [{endpoints: [pc, sw]}, {endpoints: [spare, sw]}, {endpoints: [io, sw]}]
    applications: [{name: scan, endSystem: pc, wcet: 1ms, period: 10ms}]
  flows: {out: {source: scan, destinations: [io], frameBytes: 64, period: 1ms}}
- faults: {dead: {node: io}}
  exit: 3
  changed: [out]
---
- story: no route leads through an end system
  network:
    switches: [{name: red}, {name: blue}]
    endSystems: [{name: both}, {name: one}, {name: two}]
    links: [{endpoints: [one, red]}, {endpoints: [red, both]}, {endpoints: [both, blue]}, {endpoints: [blue, two]}]
  flows:
    through: {source: one, destinations: [two], frameBytes: 64, period: 1ms}
    fan: {source: both, destinations: [one, two], frameBytes: 64, period: 1ms}
  exit: 3
  want: {through: ^NoRoute.*one to two, fan: 'both > \(blue > two, red > one\)'}
---
- story: a device set up by hand keeps its send time through faults
  network:
    switches: [{name: r1}, {name: r2}, {name: r3}]
    endSystems: [{name: plc, cores: 0, managed: false}, {name: valve, cores: 0}, {name: lamp, cores: 0}]
    links: [{endpoints: [r1, r2]}, {endpoints: [r2, r3]}, {endpoints: [r3, r1]}, {endpoints: [plc, r1]}, {endpoints: [valve, r2]}, {endpoints: [lamp, r1]}]
  flows:
    big: {source: plc, destinations: [lamp], frameBytes: 980, period: 1ms}
    open: {source: plc, destinations: [valve], frameBytes: 100, period: 1ms}
  want: {open: at 8us}
- flows: {big: null}
  faults: {cable: {node: r1, peer: r2}}
  want: {open: r3 > r2 > valve at 8us}
- faults: {dead: {node: valve}}
  exit: 3
- flows: {late: {source: plc, destinations: [lamp], frameBytes: 1400, period: 1ms}}
  exit: 3
  want: {late: at 9us}
- faults: {dead: null}
  want: {open: at 8us}
- flows: {open: {release: {earliest: 500us}}}
  want: {open: at 500us}
---
- story: of two equally critical flows, the one that was running gets the last room
  network:
    forwarding: TTE
    switches: [{name: r1}, {name: r2}, {name: r3}]
    endSystems: [{name: talker}, {name: listener}]
    links: [{endpoints: [r1, r2], speed: 10Mbps}, {endpoints: [r2, r3]}, {endpoints: [r3, r1], speed: 10Mbps},
            {endpoints: [talker, r1]}, {endpoints: [listener, r2]}]
  flows: {veteran: {source: talker, destinations: [listener], frameBytes: 900, period: 1ms}}
  want: {veteran: r1 > r2}
- flows: {newcomer: {source: talker, destinations: [listener], frameBytes: 1000, period: 1ms}}
  faults: {cable: {node: r1, peer: r2}}
  exit: 3
  want: {veteran: r1 > r3 > r2, newcomer: ^LinkFull}
