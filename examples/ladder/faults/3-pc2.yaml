# Global: both leave the cluster.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: ladder-3-pc2}
spec: {network: ladder, node: pc2}
