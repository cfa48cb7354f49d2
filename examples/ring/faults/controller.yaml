# The PC fails. The motion application moves to the spare, and its flows follow.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ring-controller}
spec: {network: ring, node: pc}
