---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
    helm.sh/resource-policy: keep
  name: nodefaults.timetable.dev
spec:
  group: timetable.dev
  names:
    categories:
    - timetable
    kind: NodeFault
    listKind: NodeFaultList
    plural: nodefaults
    shortNames:
    - nf
    singular: nodefault
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.network
      name: Network
      type: string
    - jsonPath: .status.failed
      name: Failed
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.revision
      name: Revision
      type: integer
    - jsonPath: .status.strategy
      name: Strategy
      type: string
    - jsonPath: .status.responseTime
      name: Took
      type: string
    - jsonPath: .status.prepared
      name: Prepared
      type: boolean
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
          NodeFault says that a core, a link, a switch or an end system has failed.
          Deleting it means repaired: what is running stays where it is, and what was
          stopped or compressed is restored.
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
            description: What has failed. With neither core nor peer, the whole node
              has.
            properties:
              core:
                description: Only this core of the end system has failed.
                format: int32
                maximum: 1023
                minimum: 0
                type: integer
              network:
                description: A TTNetwork in the same namespace.
                maxLength: 63
                minLength: 1
                type: string
              node:
                description: A switch or an end system.
                maxLength: 63
                pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                type: string
              peer:
                description: Only the link to this node has failed, both ways.
                maxLength: 63
                pattern: ^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$
                type: string
            required:
            - network
            - node
            type: object
            x-kubernetes-validations:
            - message: give core or peer, not both; use one NodeFault for each
              rule: '!(has(self.core) && has(self.peer))'
            - message: peer must be the node at the other end of the link
              rule: '!has(self.peer) || self.peer != self.node'
          status:
            default:
              observedGeneration: -1
            description: How the fault was answered.
            properties:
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
              failed:
                description: What has failed, in words.
                type: string
              observedGeneration:
                description: The metadata.generation that this status describes.
                format: int64
                type: integer
              prepared:
                description: Whether the answer had been prepared in advance, so that
                  nothing was solved.
                type: boolean
              responseTime:
                description: From the operator taking up the fault to its last schedule
                  being written.
                type: string
              revision:
                description: The first revision of the plan that took the fault into
                  account.
                format: int64
                type: integer
              strategy:
                description: The strategy that answered. Empty if the fault affected
                  nothing.
                type: string
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
