#!/usr/bin/env bash
# Plans, breaks and repairs the Orion network on a cluster of its own.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

PATH=$PWD/bin:$(hack/kube-binaries.sh):$PATH
work=$(mktemp -d)
trap 'hack/cluster.sh down "$work/cluster"; rm -rf "$work"' EXIT
export KUBECONFIG=$work/cluster/kubeconfig KUBECACHEDIR=$work/cache

heading() { printf '\n== %s\n' "$*"; }
show() {
	printf '\n$ %s\n' "$*"
	"$@"
}
# ttctl exits 3 when a valid plan leaves something stopped.
valid() { "$@" || [[ $? == 3 ]]; }
await() { kubectl wait --timeout=60s "$@" >/dev/null; }
field() { kubectl get "$1" -o "jsonpath={$2}"; }
versions() { kubectl get configmaps -l timetable.dev/network=orion -o 'jsonpath={range .items[*]}{.metadata.resourceVersion}{"\n"}{end}' | sort; }

heading "Starting etcd, kube-apiserver and the operator"
hack/cluster.sh up "$work/cluster"

heading "Applying Orion: 15 switches, 31 end systems, 62 applications, 200 flows"
show kubectl apply -f examples/orion | sed -n '1,5p;6s/.*/.../p'
await --for=jsonpath='{.status.flows}'=200/200 ttnetwork/orion
show kubectl get ttnetworks
show kubectl get ttflows | sed -n '1,7p;8s/.*/.../p'
ttctl get plan orion -o json >"$work/before.json"

manifests=(-f examples/orion)
for fault in core link switch; do
	file=examples/orion/faults/$fault.yaml
	manifests+=(-f "$file")
	versions >"$work/versions"

	heading "A $fault fails"
	show kubectl apply -f "$file"
	await --for=condition=Ready -f "$file"
	show kubectl get -f "$file"

	valid ttctl get plan orion -o json >"$work/after.json"
	printf '\n%s of 46 schedules were rewritten in %s.\n' \
		"$(versions | comm -13 "$work/versions" - | grep -c .)" "$(field "nodefault/orion-$fault" .status.responseTime)"
	echo "Checking the new plan, and that nothing changed that was not affected:"
	valid ttctl verify "${manifests[@]}" --plan "$work/after.json" --previous "$work/before.json"
	mv "$work/after.json" "$work/before.json"
done

heading "The story so far"
show kubectl get ttnetworks,nodefaults

heading "Everything is repaired, and what runs stays where it is"
show kubectl delete nodefaults --all
await --for=jsonpath='{.status.faults}'=0 ttnetwork/orion
await --for=condition=AllRunning ttnetwork/orion
show kubectl get ttnetworks

heading "Cleaning up. 'make cluster' leaves the same cluster running"
