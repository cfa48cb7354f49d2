# Elastic: vision slows down, so that motion can stay in its cluster.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ladder-2-pc1}
spec: {network: ladder, node: pc1}
