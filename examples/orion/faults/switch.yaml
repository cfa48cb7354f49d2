# A switch fails, and cuts off two end systems with four applications.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: orion-switch}
spec: {network: orion, node: NS14}
