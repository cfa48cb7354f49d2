apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - bases/timetable.dev_nodefaults.yaml
  - bases/timetable.dev_ttflows.yaml
  - bases/timetable.dev_ttnetworks.yaml
