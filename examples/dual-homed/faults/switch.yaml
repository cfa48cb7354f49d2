# One plane is lost. Everything that used it moves to the other.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: plant-switch}
spec: {network: plant, node: blue}
