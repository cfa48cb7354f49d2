version: "2"

run:
  timeout: 15m

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - misspell
    - modernize
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        solver:
          files: ["**/solver/**"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/timetable-tsn/timetable/solver
            - github.com/timetable-tsn/timetable/internal/text
            - github.com/timetable-tsn/timetable/internal/localsolvers
            - gonum.org/v1/gonum
        verifier:
          files: ["**/solver/verify/**"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/timetable-tsn/timetable/solver/model
            - github.com/timetable-tsn/timetable/solver/plan
            - github.com/timetable-tsn/timetable/solver/internal/optional
            - github.com/timetable-tsn/timetable/solver/internal/same
        one-way:
          files: ["**/api/**", "**/internal/**"]
          deny:
            - pkg: github.com/timetable-tsn/timetable/controllers
              desc: imports point from cmd to controllers to solver

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/timetable-tsn/timetable]
