#!/usr/bin/env bash
# On a cluster of its own, takes a small cell down all four strategies and back
# up, and then breaks and repairs the Orion network.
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
# prepared waits until the operator has planned for every next fault.
prepared() { await --for=jsonpath='{.status.survivability.revision}'="$(field "ttnetwork/$1" .status.revision)" "ttnetwork/$1"; }
versions() { kubectl get configmaps -l timetable.dev/network=orion -o 'jsonpath={range .items[*]}{.metadata.resourceVersion}{"\n"}{end}' | sort; }

heading "Starting etcd, kube-apiserver and the operator"
hack/cluster.sh up "$work/cluster"

heading "Applying a cell with four computers, four applications and five flows"
kubectl apply -f examples/ladder >/dev/null
await --for=jsonpath='{.status.flows}'=5/5 ttnetwork/ladder
show ttctl get plan ladder
show valid ttctl survive -f examples/ladder --criticality 3 | sed -n '1p;2s/valid //p;/^ladder,/,$p'

# step applies or deletes a fault, and checks which strategy answered.
step() {
	local verb=$1 file=examples/ladder/faults/$2.yaml strategy=$3 next
	next=$(($(field ttnetwork/ladder .status.revision) + 1))
	prepared ladder
	show kubectl "$verb" -f "$file"
	await --for=jsonpath='{.status.revision}'="$next" ttnetwork/ladder
	[[ $(field ttnetwork/ladder .status.strategy) == "$strategy" ]]
	echo "$strategy: $(field ttnetwork/ladder '.status.conditions[?(@.type=="Ready")].message')"
}

heading "Down the ladder: the computers fail one by one"
step apply 1-core Local
step apply 2-pc1 Elastic
step apply 3-pc2 Global
step apply 4-spare Degraded
await --for=condition=Ready nodefault/ladder-4-spare
show kubectl get nodefaults | cut -c1-110

heading "And back up: each repair restores the most critical of what was lost"
step delete 4-spare Global
step delete 3-pc2 Global
step delete 2-pc1 Global
show kubectl delete -f examples/ladder/faults/1-core.yaml
await --for=jsonpath='{.status.faults}'=0 ttnetwork/ladder
await --for=condition=AllRunning ttnetwork/ladder
await --for=condition=Nominal ttnetwork/ladder
kubectl delete -f examples/ladder >/dev/null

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
	prepared orion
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
