SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help
export CGO_ENABLED := 0

CLUSTER := $(CURDIR)/.cluster
SOLVERS := $(CURDIR)/.tools/solvers

.PHONY: help demo cluster cluster-down build solvers test bench lint generate clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

demo: build ## Plan, break and repair two networks on a local cluster
	@hack/demo.sh

cluster: build ## Leave the demo's cluster running, with the operator and Orion
	@PATH="$$(hack/solvers.sh || echo "$(SOLVERS)"):$$PATH" hack/cluster.sh up "$(CLUSTER)"
	@tools=$$(hack/kube-binaries.sh); export KUBECONFIG="$(CLUSTER)/kubeconfig" KUBECACHEDIR="$(CURDIR)/.tools/kubectl-cache"; \
	"$$tools/kubectl" apply -f examples/orion >/dev/null; \
	"$$tools/kubectl" wait --timeout=60s --for=condition=Ready ttnetwork/orion >/dev/null; \
	ln -sf "$$tools/kubectl" bin/kubectl; \
	echo "# The cluster runs until 'make cluster-down'. Its log is .cluster/log."; \
	printf 'export KUBECONFIG=%q\nexport PATH=%q:$$PATH\n' "$$KUBECONFIG" "$(CURDIR)/bin:$(SOLVERS)"

cluster-down: ## Stop that cluster, and forget all that was in it
	@hack/cluster.sh down "$(CLUSTER)"

build: ## Build ttctl and the operator into bin/
	@test -x bin/operator || echo "Building. The first time takes a few minutes." >&2
	@go build -o bin/ ./cmd/... ./hack/controlplane

solvers: ## Fetch HiGHS and Cbc, and print the line that puts them on PATH
	@folder=$$(hack/solvers.sh); printf 'export PATH=%q:$$PATH\n' "$$folder"

test: ## Run all tests, with a real etcd, kube-apiserver and ILP solvers
	@hack/kube-binaries.sh >/dev/null
	@hack/solvers.sh >/dev/null
	go test ./...

bench: ## Measure the planner, and repeat the paper's experiments in small; under ten minutes
	@hack/solvers.sh >/dev/null
	rm -rf bench-results/quick
	PATH="$(SOLVERS):$$PATH" go run ./cmd/ttctl bench --cases 3 --time-limit 3s --depth-flows 50 --out bench-results/quick
	go test ./test/bench -run '^$$' -bench 'CoreFault|PreparedPlan' -benchtime 1x -cpu 1
	go test ./test/bench -run '^$$' -bench 'Survive|Scale' -benchtime 1x -cpu 2
	go test ./test/bench -run '^$$' -bench PlanCommand -benchtime 1x

lint: ## Run go vet and golangci-lint
	go vet ./...
	hack/golangci-lint.sh run

generate: ## Regenerate the CRDs, RBAC, deep copies and examples/orion
	go tool controller-gen object crd:allowDangerousTypes=true rbac:roleName=timetable-operator \
		paths=./api/... paths=./controllers/... output:crd:dir=config/crd/bases output:rbac:dir=config/rbac
	cp config/crd/bases/*.yaml charts/timetable/templates/
	go run ./cmd/ttctl generate orion --forwarding Qbv >examples/orion/orion.yaml

clean: cluster-down ## Remove what was built and fetched
	if [[ -d .tools ]]; then chmod -R u+w .tools; fi
	rm -rf bin .tools
