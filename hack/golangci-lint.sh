#!/usr/bin/env bash
# Runs the pinned golangci-lint, and fetches it into .tools if need be. It is no
# Go tool of this module, since its dependencies would raise the product's.
set -euo pipefail

version=2.12.2
prefix=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/.tools/golangci-lint-$version

if [[ ! -x $prefix/bin/golangci-lint ]]; then
	echo "Fetching golangci-lint $version into .tools" >&2
	rm -rf "$prefix"
	if ! command -v micromamba >/dev/null ||
		! micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "golangci-lint=$version" >&2; then
		GOBIN=$prefix/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
	fi
fi
exec "$prefix/bin/golangci-lint" "$@"
