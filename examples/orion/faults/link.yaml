# A link between two switches fails, both ways.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: orion-link}
spec: {network: orion, node: NS31, peer: NS41}
