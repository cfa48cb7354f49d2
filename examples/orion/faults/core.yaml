# One core of a flight computer fails. Its other core has room.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: orion-core}
spec: {network: orion, node: FCM1, core: 0}
