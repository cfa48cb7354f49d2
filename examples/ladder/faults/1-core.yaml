# Local: motion moves to the other core.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ladder-1-core}
spec: {network: ladder, node: pc1, core: 0}
