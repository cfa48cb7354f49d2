---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
    helm.sh/resource-policy: keep
  name: ttnetworks.timetable.dev
spec:
  group: timetable.dev
  names:
    categories:
    - timetable
    kind: TTNetwork
    listKind: TTNetworkList
    plural: ttnetworks
    shortNames:
    - ttn
    singular: ttnetwork
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.revision
      name: Revision
      type: integer
    - jsonPath: .status.strategy
      name: Strategy
      type: string
    - jsonPath: .status.applications
      name: Apps
      type: string
    - jsonPath: .status.flows
      name: Flows
      type: string
    - jsonPath: .status.faults
      name: Faults
      type: integer
    - jsonPath: .status.survivability.survived
      name: Survives
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Status
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          TTNetwork is a time-triggered Ethernet network: its switches, end systems
          and links, and the applications that run on it.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: The network as it is built.
            properties:
              applications:
                description: Periodic tasks, which Timetable may move when their core
                  fails.
                items:
                  description: |-
                    Application is a periodic task. A core holds applications while the sum of
                    wcet/period is at most 1.
                  properties:
                    allowedEndSystems:
                      description: The only end systems that may host the application.
                        Defaults to any.
                      items:
                        description: |-
                          Name names a switch, an end system or an application. The three share one
                          name space, and letter case matters.
                        maxLength: 63
                        pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                        type: string
                      maxItems: 4096
                      type: array
                      x-kubernetes-list-type: set
                    apartFrom:
                      description: Applications that must not share this one's end
                        system.
                      items:
                        description: |-
                          Name names a switch, an end system or an application. The three share one
                          name space, and letter case matters.
                        maxLength: 63
                        pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                        type: string
                      maxItems: 4096
                      type: array
                      x-kubernetes-list-type: set
                    core:
                      default: 0
                      description: The core where the application starts, counted
                        from 0.
                      format: int32
                      maximum: 1023
                      minimum: 0
                      type: integer
                    criticality:
                      default: 0
                      description: When not everything can run, higher is kept longer.
                      format: int32
                      maximum: 1000000000
                      minimum: -1000000000
                      type: integer
                    elasticity:
                      description: |-
                        How readily the period stretches, relative to other applications. Defaults
                        to 1 where maxPeriod is given. 0 makes the application rigid.
                      minimum: 0
                      type: number
                    endSystem:
                      description: |-
                        The end system where the application starts. The plan says where it is
                        now, and editing this does not move it.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                      type: string
                    maxPeriod:
                      description: |-
                        How far the period may stretch to make room for a more critical
                        application. Without it, the application is rigid.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    name:
                      description: Unique among switches, end systems and applications.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                      type: string
                    period:
                      description: How often the application runs.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    wcet:
                      description: Worst-case execution time in each period.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                  required:
                  - endSystem
                  - name
                  - period
                  - wcet
                  type: object
                  x-kubernetes-validations:
                  - message: elasticity needs a maxPeriod
                    rule: '!has(self.elasticity) || self.elasticity == 0.0 || has(self.maxPeriod)'
                maxItems: 100000
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              defaults:
                default: {}
                description: Values for the links and nodes that give none of their
                  own.
                properties:
                  maxGateEntries:
                    default: 1024
                    description: The most entries in one port's gate list.
                    format: int32
                    maximum: 1048576
                    minimum: 1
                    type: integer
                  minGateInterval:
                    description: The shortest gate entry. Defaults to the time of
                      64 bytes on the link.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  minProcessingDelay:
                    default: 0s
                    description: The shortest time in a switch from a frame's last
                      bit in to its being queued.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  processingDelay:
                    default: 2us
                    description: The longest time in a switch from a frame's last
                      bit in to its being queued.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  propagationDelay:
                    default: 0s
                    description: The time that a bit takes to cross a link.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  speed:
                    default: 1Gbps
                    description: 'Link speed, with its unit: 100Mbps, 2.5Gbps.'
                    maxLength: 32
                    pattern: ^[0-9]+(\.[0-9]+)?[kKMGT]?bps$
                    type: string
                type: object
              endSystems:
                description: |-
                  The nodes that send and receive. An end system may have several links,
                  but never forwards.
                items:
                  description: EndSystem is a node that sends and receives frames.
                  properties:
                    cores:
                      default: 1
                      description: How many cores can host applications; 0 for a device
                        that hosts nothing.
                      format: int32
                      maximum: 1024
                      minimum: 0
                      type: integer
                    kubernetesNode:
                      description: |-
                        The Kubernetes Node that this device is. If any end system has one,
                        applications move only to end systems that do.
                      maxLength: 253
                      type: string
                    managed:
                      default: true
                      description: |-
                        False for a device that runs no agent and is set up by hand, such as a
                        PLC. The flows that it sends keep their first offset and priority through
                        every fault.
                      type: boolean
                    maxGateEntries:
                      description: Overrides defaults.maxGateEntries for this node's
                        ports.
                      format: int32
                      maximum: 1048576
                      minimum: 1
                      type: integer
                    minGateInterval:
                      description: Overrides defaults.minGateInterval for this node's
                        ports.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    name:
                      description: Unique among switches, end systems and applications.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                      type: string
                  required:
                  - name
                  type: object
                maxItems: 100000
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              forwarding:
                default: Qbv
                description: |-
                  How switches forward. Qbv is IEEE 802.1Qbv: FIFO queues behind gates.
                  TTE is TTEthernet: one buffer per flow, and no gates.
                enum:
                - Qbv
                - TTE
                type: string
              links:
                description: Full-duplex links, at most one for each pair of nodes.
                items:
                  description: Link is a full-duplex link.
                  properties:
                    endpoints:
                      description: The two ends, each as "node" or "node:interface".
                      items:
                        description: 'Endpoint is one end of a link: "node" or "node:interface".'
                        maxLength: 127
                        pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?(:[A-Za-z0-9][A-Za-z0-9._/:-]*)?$
                        type: string
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                    propagationDelay:
                      description: Overrides defaults.propagationDelay.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    speed:
                      description: Overrides defaults.speed.
                      maxLength: 32
                      pattern: ^[0-9]+(\.[0-9]+)?[kKMGT]?bps$
                      type: string
                  required:
                  - endpoints
                  type: object
                maxItems: 200000
                type: array
                x-kubernetes-list-type: atomic
              method:
                default: window
                description: |-
                  The planning method. window needs no solver. auto adds an exact search, in the
                  background, for what window leaves stopped. The rest are the ILP methods of
                  Li et al. (2022), and need HiGHS or Cbc.
                enum:
                - window
                - auto
                - jilp
                - ojilp
                - sca-ilp
                - rilp
                - mlilp
                - spr-ilp
                - lbr-ilp
                type: string
              removalGrace:
                default: 30s
                description: |-
                  How long a deleted TTFlow keeps its slots, so that a half-finished sync
                  or restore moves nothing.
                maxLength: 32
                pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                type: string
              scheduledPriorities:
                default:
                - 5
                - 6
                description: The queues that TT flows may use under Qbv. More queues
                  fit more flows.
                items:
                  description: Priority is an IEEE 802.1Q priority.
                  format: int32
                  maximum: 7
                  minimum: 0
                  type: integer
                maxItems: 8
                minItems: 1
                type: array
                x-kubernetes-list-type: set
              switches:
                description: The nodes that forward frames.
                items:
                  description: Switch is a node that forwards frames.
                  properties:
                    kubernetesNode:
                      description: |-
                        The Kubernetes Node that this device is. If any end system has one,
                        applications move only to end systems that do.
                      maxLength: 253
                      type: string
                    managed:
                      default: true
                      description: |-
                        False for a device that runs no agent and is set up by hand, such as a
                        PLC. The flows that it sends keep their first offset and priority through
                        every fault.
                      type: boolean
                    maxGateEntries:
                      description: Overrides defaults.maxGateEntries for this node's
                        ports.
                      format: int32
                      maximum: 1048576
                      minimum: 1
                      type: integer
                    minGateInterval:
                      description: Overrides defaults.minGateInterval for this node's
                        ports.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    minProcessingDelay:
                      description: Overrides defaults.minProcessingDelay.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                    name:
                      description: Unique among switches, end systems and applications.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                      type: string
                    processingDelay:
                      description: Overrides defaults.processingDelay.
                      maxLength: 32
                      pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                      type: string
                  required:
                  - name
                  type: object
                maxItems: 10000
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              timeLimit:
                description: How long the ILP solver may take over one change. Defaults
                  to 60s.
                maxLength: 32
                pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                type: string
              timing:
                default: {}
                description: Timing that holds for the whole network.
                properties:
                  clockPrecision:
                    default: 1us
                    description: The largest difference between any two clocks.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  granularity:
                    default: 100ns
                    description: Offsets and window lengths are multiples of this.
                      Flow periods must be too.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                    x-kubernetes-validations:
                    - message: must be longer than zero
                      rule: self.matches('[1-9]')
                  guardBand:
                    default: 0s
                    description: |-
                      How long all gates are closed before a window, for hardware that cannot
                      hold back a frame that will not fit.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  maxCycle:
                    default: 1s
                    description: |-
                      The longest cycle of a gate list. A flow whose period would push a port's
                      cycle past this is stopped.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                    x-kubernetes-validations:
                    - message: must be longer than zero
                      rule: self.matches('[1-9]')
                  talkerLead:
                    default: 0s
                    description: How long before its window a talker may queue a frame.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  windowMargin:
                    default: 0s
                    description: |-
                      Added to every window, for devices that need time to release a frame.
                      Software taprio does.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  wireOverheadBytes:
                    default: 20
                    description: |-
                      Bytes that each frame adds on the wire: preamble, start delimiter and
                      inter-frame gap.
                    format: int32
                    maximum: 1000
                    minimum: 0
                    type: integer
                type: object
            type: object
          status:
            default:
              observedGeneration: -1
            description: The plan in force. `ttctl get plan` prints all of it.
            properties:
              applications:
                description: Running and declared applications, as "61/62".
                type: string
              conditions:
                description: |-
                  Ready, and Stalled when the spec needs mending. A TTNetwork also has
                  AllRunning, Nominal and, unless its method is window, Settled. A TTFlow with
                  several replicas has Redundant.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                maxItems: 16
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              epoch:
                description: Rises when the network is recreated, restored from a
                  backup, or planned afresh.
                format: int64
                type: integer
              faults:
                description: How many NodeFaults the plan avoids.
                format: int32
                type: integer
              flows:
                description: Running and declared flows, as "198/200".
                type: string
              method:
                description: The method of that reconfiguration. It is window where
                  an ILP method failed.
                type: string
              observedGeneration:
                description: The metadata.generation that this status describes.
                format: int64
                type: integer
              prepared:
                description: Whether that plan had been prepared in advance.
                type: boolean
              revision:
                description: Rises by one with each new plan.
                format: int64
                type: integer
              strategy:
                description: The highest strategy that the last reconfiguration needed.
                type: string
              survivability:
                description: |-
                  What any one further fault would do. It is worked out in the background
                  after each change, and until then describes the revision before.
                properties:
                  prepared:
                    description: For how many a plan is held ready.
                    format: int32
                    type: integer
                  revision:
                    description: The revision of the plan that was examined.
                    format: int64
                    type: integer
                  singlePointsOfFailure:
                    description: The faults that would stop something, worst first;
                      at most 32.
                    items:
                      description: PointOfFailure is a fault that would stop something.
                      properties:
                        criticality:
                          description: The highest criticality among what would stop
                            or lose a destination.
                          format: int32
                          type: integer
                        fault:
                          description: What would have failed, in words.
                          type: string
                        stops:
                          description: What that is, in words.
                          type: string
                        strategy:
                          description: The strategy that would answer.
                          type: string
                      required:
                      - criticality
                      - fault
                      - stops
                      - strategy
                      type: object
                    maxItems: 32
                    type: array
                    x-kubernetes-list-type: atomic
                  strategies:
                    description: How many each strategy would answer.
                    properties:
                      degraded:
                        description: Those answered at the cost of something less
                          critical.
                        format: int32
                        type: integer
                      elastic:
                        description: Those answered by making room within a cluster.
                        format: int32
                        type: integer
                      global:
                        description: Those answered by moving and rerouting what is
                          affected.
                        format: int32
                        type: integer
                      local:
                        description: Those answered by moves within a cluster.
                        format: int32
                        type: integer
                      none:
                        description: The faults that would affect nothing.
                        format: int32
                        type: integer
                    required:
                    - degraded
                    - elastic
                    - global
                    - local
                    - none
                    type: object
                  survived:
                    description: The faults that would stop nothing more, and all
                      of them, as "150/163".
                    type: string
                required:
                - prepared
                - revision
                - strategies
                - survived
                type: object
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: 'metadata.name is used as a label value: keep it to 63 characters'
          rule: size(self.metadata.name) <= 63
    served: true
    storage: true
    subresources:
      status: {}
