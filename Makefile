FUZZTIME ?= 30s
export ARALIA ?= $(abspath ../shared/data/open-psa/aralia)

.PHONY: run build test lint bench fuzz

run: ## Open the window, or with no display solve the example in the terminal
	@if [ "$$(uname)" = Linux ] && [ -z "$$DISPLAY" ]; then \
		echo "There is no display, so the ETCS example is solved here instead."; \
		scripts/setup go && CGO_ENABLED=0 go run . solve example:etcs --analysis target; \
	else \
		$(MAKE) --no-print-directory build && bin/ramify $(FILE); \
	fi

build: ## Build bin/ramify, with the window
	@scripts/setup go cc graphics
	@echo "Building; the first time takes a few minutes."
	CGO_ENABLED=1 go build -o bin/ramify .

test: ## Run every test, and those with concurrent work again under the race detector
	@scripts/setup go cc
	CGO_ENABLED=0 go test ./...
	CGO_ENABLED=1 go test -race -skip 'Killed|RandomEdits' ./app ./solvers/markov
	CGO_ENABLED=1 go test -race -run Cores ./app/analysis

lint: ## gofmt, go vet and staticcheck, with and without the window
	@scripts/setup go cc graphics staticcheck
	@test -z "$$(gofmt -l .)" || { echo "Not formatted:"; gofmt -l .; exit 1; }
	for cgo in 0 1; do CGO_ENABLED=$$cgo go vet ./... && CGO_ENABLED=$$cgo bin/staticcheck ./... || exit 1; done
	@! CGO_ENABLED=0 go list -deps . | grep fyne.io || { echo "The build without cgo imports Fyne."; exit 1; }

bench: ## Measure speed and memory
	@scripts/setup go
	@[ ! -d "$(ARALIA)" ] || scripts/setup scram
	CGO_ENABLED=0 go test -p 1 -timeout 1h -run '^$$' -bench . -benchmem ./... | grep -E '^(Benchmark|cpu|FAIL|---|panic)'

fuzz: ## Fuzz the parsers, each for FUZZTIME
	@scripts/setup go
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzParse -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./solvers/expr
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzDecode -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/pnml
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/oris
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/galileo
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/openpsa
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/sheet
