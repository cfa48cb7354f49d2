# The direct link fails, so setpoint and position go the long way round.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ring-link}
spec: {network: ring, node: sw1, peer: sw2}
