# A core fails. Its application moves to the other core, and no flow changes.
apiVersion: timetable.dev/v1alpha1
kind: NodeFault
metadata: {name: plant-core}
spec: {network: plant, node: controller, core: 0}
