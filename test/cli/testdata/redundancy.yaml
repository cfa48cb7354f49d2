- story: the shortest route is a trap
  network:
    switches: [{name: p}, {name: q}, {name: r}, {name: s}, {name: up1}, {name: up2}, {name: low1}, {name: low2}]
    endSystems: [{name: a}, {name: b}]
    links:
      - {endpoints: [a, p]}
      - {endpoints: [p, q]}
      - {endpoints: [q, r]}
      - {endpoints: [r, s]}
      - {endpoints: [s, b]}
      - {endpoints: [p, up1]}
      - {endpoints: [up1, up2]}
      - {endpoints: [up2, r]}
      - {endpoints: [q, low1]}
      - {endpoints: [low1, low2]}
      - {endpoints: [low2, s]}
  flows: {data: {source: a, destinations: [b], frameBytes: 100, period: 1ms}}
  want: {data: ^a > p > q > r > s > b at}
- flows: {data: {redundancy: 2}}
  want: {data: "low1.* and .*up1|up1.* and .*low1"}
- flows: {data: {redundancy: 3}}
  want: {data: "TooFewRoutes: it has 2 of 3 replicas: the working links give only 2 disjoint routes from a to b"}
  keeps: [data q>low1, data p>up1]
- flows: {data: {redundancy: 2}}
  faults: {up: {node: up1}}
  keeps: [data q>low1, data low2>s]
- faults: {up: null}
  want: {data: up1}
  keeps: [data q>low1, data low2>s]
---
- story: the survivor is not touched, even to make room for a second replica
  network:
    switches: [{name: p}, {name: q}, {name: u}, {name: v}, {name: w}]
    endSystems: [{name: a}, {name: b}]
    links:
      - {endpoints: [a, p]}
      - {endpoints: [p, q]}
      - {endpoints: [q, b]}
      - {endpoints: [a, w]}
      - {endpoints: [w, b]}
      - {endpoints: [a, u], speed: 100Mbps}
      - {endpoints: [u, q]}
      - {endpoints: [p, v]}
      - {endpoints: [v, b], speed: 100Mbps}
  flows: {data: {source: a, destinations: [b], frameBytes: 100, period: 1ms, redundancy: 2}}
  want: {data: ^a > w > b and a > p > q > b at}
- faults: {w: {node: w}}
  want: {data: "^a > p > q > b at .*ReplicaKept"}
  keeps: [data a>p, data p>q, data q>b]
- changed: []
- faults: {w: null}
  want: {data: ^a > w > b and a > p > q > b at}
  keeps: [data a>p, data p>q, data q>b]
---
- story: a multicast goes both ways round a ring, and says so when the ring is cut
  network:
    switches: [{name: s1}, {name: s2}, {name: s3}]
    endSystems: [{name: a, managed: false}, {name: b}, {name: c}]
    links: [{endpoints: [s1, s2]}, {endpoints: [s2, s3]}, {endpoints: [s3, s1]}, {endpoints: [a, s1]}, {endpoints: [b, s2]}, {endpoints: [c, s3]}]
  flows: {data: {source: a, destinations: [b, c], frameBytes: 100, period: 1ms, redundancy: 2}}
  want: {data: 's2 > \(b, s3 > c\)'}
- faults: {cut: {node: s1, peer: s2}}
  want: {data: '^a > s1 > s3 > \(c, s2 > b\) at .*TooFewRoutes'}
  keeps: [data s1>s3, data s3>s2]
- faults: {cut: null}
  want: {data: " and "}
  keeps: [data s1>s3, data s3>s2]
---
- story: at one criticality, a second replica gives way to another flow's first
  network:
    forwarding: TTE
    switches: [{name: s1}, {name: s2}]
    endSystems: [{name: a}, {name: b}]
    links: [{endpoints: [a, s1]}, {endpoints: [s1, b]}, {endpoints: [a, s2]}, {endpoints: [s2, b]}]
  flows:
    double: {source: a, destinations: [b], frameBytes: 1500, period: 20us, deadline: 60us, redundancy: 2}
    single: {source: a, destinations: [b], frameBytes: 1400, period: 20us, deadline: 60us}
  want: {double: "ReplicaNotFound: it has 1 of 2 replicas"}
- flows: {single: null}
  want: {double: " and "}
