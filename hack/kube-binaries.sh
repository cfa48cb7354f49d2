#!/usr/bin/env bash
# Prints a folder that holds etcd, kube-apiserver and kubectl, and fetches them
# into .tools if need be. The demo and the tests both ask this script.
set -euo pipefail

version=1.34
conda_version=$version.3
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

complete() { [[ -x $1/etcd && -x $1/kube-apiserver && -x $1/kubectl ]]; }

if [[ -n ${KUBEBUILDER_ASSETS:-} ]]; then
	if ! complete "$KUBEBUILDER_ASSETS"; then
		echo "KUBEBUILDER_ASSETS=$KUBEBUILDER_ASSETS lacks etcd, kube-apiserver or kubectl: correct it, or unset it" >&2
		exit 1
	fi
	cd "$KUBEBUILDER_ASSETS" && pwd
	exit
fi

conda=$root/.tools/kube-$conda_version
if ! complete "$conda/bin" && command -v micromamba >/dev/null; then
	echo "Fetching etcd and Kubernetes $conda_version from conda-forge into .tools" >&2
	rm -rf "$conda"
	micromamba create --yes --quiet --prefix "$conda" --override-channels --channel conda-forge \
		etcd "kubernetes-server=$conda_version" "kubernetes-client=$conda_version" >&2 ||
		echo "That failed, so trying setup-envtest" >&2
fi
if complete "$conda/bin"; then
	echo "$conda/bin"
	exit
fi

cd "$root"
if ! go tool setup-envtest use "$version.x" --bin-dir "$root/.tools/envtest" --print path; then
	echo "Could not fetch etcd, kube-apiserver and kubectl: install micromamba, or set KUBEBUILDER_ASSETS to a folder that holds them" >&2
	exit 1
fi
