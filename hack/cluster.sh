#!/usr/bin/env bash
# Starts or stops etcd, kube-apiserver and the operator, on loopback.
#
#   hack/cluster.sh up|down FOLDER
#
# FOLDER holds the kubeconfig, the log and the process id. It needs `make build`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

action=${1:?up or down}
state=${2:?a folder}

# The command is checked too, since a process id may be used again after a reboot.
running() {
	[[ -f $state/pid ]] || return 1
	local pid
	pid=$(<"$state/pid")
	if [[ -d /proc/self ]]; then
		grep -qs controlplane "/proc/$pid/cmdline"
	else
		ps -p "$pid" -o command= | grep -q controlplane
	fi
}

case $action in
up)
	running && exit
	# Fetch here, where its progress and its errors can be seen.
	KUBEBUILDER_ASSETS=$(hack/kube-binaries.sh)
	export KUBEBUILDER_ASSETS
	mkdir -p "$state"
	rm -f "$state/kubeconfig"
	nohup bin/controlplane bin/operator "$state/kubeconfig" </dev/null >"$state/log" 2>&1 &
	echo $! >"$state/pid"
	until [[ -f $state/kubeconfig ]]; do
		sleep 0.1
		if ! kill -0 $! 2>/dev/null; then
			cat "$state/log" >&2
			exit 1
		fi
	done
	;;
down)
	if running; then
		kill "$(<"$state/pid")"
		while running; do sleep 0.1; done
	fi
	rm -f "$state/pid" "$state/log" "$state/kubeconfig"
	rmdir "$state" 2>/dev/null || true
	;;
*)
	echo "usage: hack/cluster.sh up|down FOLDER" >&2
	exit 2
	;;
esac
