---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
    helm.sh/resource-policy: keep
  name: ttflows.timetable.dev
spec:
  group: timetable.dev
  names:
    categories:
    - timetable
    kind: TTFlow
    listKind: TTFlowList
    plural: ttflows
    shortNames:
    - ttf
    singular: ttflow
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.network
      name: Network
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.state
      name: State
      type: string
    - jsonPath: .spec.period
      name: Period
      type: string
    - jsonPath: .status.latency
      name: Latency
      type: string
    - jsonPath: .status.offset
      name: Offset
      priority: 1
      type: string
    - jsonPath: .status.priority
      name: Priority
      priority: 1
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Status
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: TTFlow is a periodic stream of frames from one talker to its
          listeners.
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
            description: What the flow carries, and how soon it must arrive.
            properties:
              class:
                default: TT
                description: |-
                  The traffic class. TT is scheduled. RC, AVB and BE are routed, and RC and
                  AVB have their bandwidth reserved.
                enum:
                - TT
                - RC
                - AVB
                - BE
                type: string
              criticality:
                description: |-
                  When not everything can run, higher is kept longer. Defaults to the source
                  application's criticality, else 0.
                format: int32
                maximum: 1000000000
                minimum: -1000000000
                type: integer
              deadline:
                description: |-
                  The longest time from the first bit sent to the last bit received, at
                  every destination. For TT it defaults to the period. For RC and AVB, the
                  latency bound must meet it only if it is given.
                maxLength: 32
                pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                type: string
                x-kubernetes-validations:
                - message: must be longer than zero
                  rule: self.matches('[1-9]')
              destinations:
                description: 'The listeners: applications or end systems.'
                items:
                  description: |-
                    Name names a switch, an end system or an application. The three share one
                    name space, and letter case matters.
                  maxLength: 63
                  pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                  type: string
                maxItems: 4096
                minItems: 1
                type: array
                x-kubernetes-list-type: set
              due:
                description: The latest arrival at any destination, counted from the
                  start of the period.
                maxLength: 32
                pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                type: string
                x-kubernetes-validations:
                - message: must be longer than zero
                  rule: self.matches('[1-9]')
              fallback:
                description: Lets a TT flow that cannot get windows be carried as
                  RC until it can.
                enum:
                - RC
                type: string
              frameBytes:
                description: |-
                  The size of one Ethernet frame, from header to FCS. Shorter frames count
                  as 64 bytes.
                format: int32
                maximum: 65535
                minimum: 1
                type: integer
              framesPerPeriod:
                default: 1
                description: |-
                  Frames sent back to back in one window. A switch forwards them when the
                  whole burst has arrived.
                format: int32
                maximum: 10000
                minimum: 1
                type: integer
              network:
                description: A TTNetwork in the same namespace.
                maxLength: 63
                minLength: 1
                type: string
              period:
                description: |-
                  How often the talker sends: a multiple of the network's granularity. For
                  RC, the bandwidth allocation gap.
                maxLength: 32
                pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                type: string
                x-kubernetes-validations:
                - message: must be longer than zero
                  rule: self.matches('[1-9]')
              redundancy:
                default: 1
                description: |-
                  How many replicas to send on disjoint routes (IEEE 802.1CB). With too
                  few routes, the flow runs with fewer, and its Redundant condition says so.
                format: int32
                maximum: 8
                minimum: 1
                type: integer
              release:
                description: The range for the first send offset. Defaults to the
                  whole period.
                properties:
                  earliest:
                    description: The earliest first offset. Defaults to the start
                      of the period.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                  latest:
                    description: The latest first offset. Defaults to the end of the
                      period.
                    maxLength: 32
                    pattern: ^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$
                    type: string
                type: object
              source:
                description: 'The talker: an application, which can move, or an end
                  system, which cannot.'
                maxLength: 63
                pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                type: string
              stream:
                description: |-
                  What identifies the flow's frames. What is left out is allocated, and then
                  never changes.
                properties:
                  destinationMAC:
                    description: The destination address, such as 03:00:00:00:00:01.
                    maxLength: 17
                    pattern: ^[0-9A-Fa-f]{2}((:[0-9A-Fa-f]{2}){5}|(-[0-9A-Fa-f]{2}){5})$
                    type: string
                  vlan:
                    description: The VLAN ID.
                    format: int32
                    maximum: 4094
                    minimum: 1
                    type: integer
                type: object
            required:
            - destinations
            - frameBytes
            - network
            - period
            - source
            type: object
          status:
            default:
              observedGeneration: -1
            description: The flow in the plan in force.
            properties:
              class:
                description: 'How a Routed flow is carried: RC, AVB or BE.'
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
              latency:
                description: |-
                  From the first bit sent to the last bit received, at the slowest
                  destination. For RC and AVB, an upper bound.
                type: string
              observedGeneration:
                description: The metadata.generation that this status describes.
                format: int64
                type: integer
              offset:
                description: When the talker sends, counted from the start of the
                  period.
                type: string
              priority:
                description: The queue that the flow uses on every hop (Qbv).
                format: int32
                maximum: 7
                minimum: 0
                type: integer
              routes:
                description: The route of each replica.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              skew:
                description: The most time between two replicas' arrivals at one destination.
                type: string
              state:
                description: Scheduled, Routed or Stopped. Empty until a valid spec
                  has been planned.
                type: string
              streams:
                description: What identifies each replica's frames.
                items:
                  description: Stream identifies a flow's frames.
                  properties:
                    destinationMAC:
                      description: The destination address, such as 03:00:00:00:00:01.
                      maxLength: 17
                      pattern: ^[0-9A-Fa-f]{2}((:[0-9A-Fa-f]{2}){5}|(-[0-9A-Fa-f]{2}){5})$
                      type: string
                    vlan:
                      description: The VLAN ID.
                      format: int32
                      maximum: 4094
                      minimum: 1
                      type: integer
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              unserved:
                description: The destinations that are stopped or cannot be reached.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
