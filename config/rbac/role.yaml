---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: timetable-operator
rules:
- apiGroups:
  - ""
  resources:
  - configmaps
  verbs:
  - create
  - delete
  - get
  - list
  - update
  - watch
- apiGroups:
  - ""
  - events.k8s.io
  resources:
  - events
  verbs:
  - create
  - patch
- apiGroups:
  - coordination.k8s.io
  resources:
  - leases
  verbs:
  - create
  - get
  - update
- apiGroups:
  - timetable.dev
  resources:
  - nodefaults
  - ttflows
  - ttnetworks
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - timetable.dev
  resources:
  - nodefaults/status
  - ttflows/status
  - ttnetworks/status
  verbs:
  - update
