apiVersion: v2
name: timetable
description: Timetable's CRDs. They are upgraded with the release, and kept when it is uninstalled.
type: application
version: 0.1.0
