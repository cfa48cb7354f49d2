# Degraded: one core is left, and the least critical stop.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ladder-4-spare}
spec: {network: ladder, node: spare}
