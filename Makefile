FUZZTIME ?= 30s
export ARALIA ?= $(abspath ../shared/data/open-psa/aralia)
export REACTOR ?= $(abspath ../shared/data/open-psa/pwr)
export GALILEO ?= $(abspath ../shared/data/qvbs)
export CLUSTER ?= $(abspath ../shared/models/cluster.ramify)

# The tests that take each analysis through its work on several cores.
CONCURRENT = Cores|BoundsHold|CutsOfALargeTree|MonteCarlo|DynamicGatesMatch|MixedLawsAndLinksAgree|CommonCycle|Allocat|SharedAgain|Throughputs

# The tests that make quick leaves to make test: long runs of random models, edits and kills.
SLOW = RandomEdits|Killed|EveryExampleHasAReport|StateClassesAgreeWithTheSimulator|RandomProcessesAgainst
SLOW := $(SLOW)|UnderDynamicGatesAgree|BoundsHoldTheExactValue|ChainsNetsAndSimulationAgree|NetErrors|IntervalsCover
SLOW := $(SLOW)|NeverRegenerates|CannotBeTrusted|SwitchesEnvironment|LeavesNoTrace|BothThemes
SLOW := $(SLOW)|TestEveryKind|SlidesTheHeadway|SixtyEvents|TenThousandDeep|EveryExampleSolves|ThroughputsOfTheNet
SLOW := $(SLOW)|EveryReduction|RandomDiagrams|DoubleAtEveryStep|DisguisedMarkov|GiveTheSamePhi

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)

.PHONY: run build install uninstall package cross quick test lint bench fuzz pictures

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

install: build ## Install under PREFIX, with the desktop entry, the file type and shell completion
	scripts/stage "$(DESTDIR)$(abspath $(PREFIX))"
	@[ -n "$(DESTDIR)" ] || { update-mime-database "$(PREFIX)/share/mime"; update-desktop-database "$(PREFIX)/share/applications"; } >/dev/null 2>&1 || true
	@echo "Installed $(PREFIX)/bin/ramify."

uninstall: ## Undo that
	scripts/stage "$(DESTDIR)$(abspath $(PREFIX))" remove

package: build ## Write Fyne's archive and a Debian package into dist/
	@scripts/setup packagers
	scripts/package

cross: ## Build the window for Windows and the command line for macOS into dist/
	@scripts/setup go mingw
	CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=x86_64-w64-mingw32-gcc go build -o dist/ramify.exe .
	for arch in arm64 amd64; do CGO_ENABLED=0 GOOS=darwin GOARCH=$$arch go build -o dist/ramify-macos-$$arch . || exit 1; done

quick: ## Run the tests that take no more than a few seconds
	@scripts/setup go
	CGO_ENABLED=0 go test -skip '$(SLOW)' ./...

test: ## Run every test, and those with concurrent work again under the race detector
	@scripts/setup go cc
	CGO_ENABLED=0 go test -timeout 30m ./...
	CGO_ENABLED=1 go test -timeout 30m -race -skip 'Killed|RandomEdits|EveryKind' ./app/internal/document ./app ./solvers/markov ./solvers/simulation
	CGO_ENABLED=1 go test -timeout 30m -race -run '$(CONCURRENT)' ./app/analysis

lint: ## gofmt, go vet and staticcheck, with and without the window
	@scripts/setup go cc graphics staticcheck
	@test -z "$$(gofmt -l .)" || { echo "Not formatted:"; gofmt -l .; exit 1; }
	for cgo in 0 1; do CGO_ENABLED=$$cgo go vet ./... && CGO_ENABLED=$$cgo bin/staticcheck ./... || exit 1; done
	@! CGO_ENABLED=0 go list -deps . | grep fyne.io || { echo "The build without cgo imports Fyne."; exit 1; }

bench: ## Measure speed and memory
	@scripts/setup go
	@[ ! -d "$(ARALIA)" ] || scripts/setup scram
	CGO_ENABLED=0 go test -p 1 -timeout 1h -run '^$$' -bench . -benchmem ./... | grep -E '^(Benchmark|cpu|FAIL|---|panic)'

pictures: build ## Make the manual's pictures again
	scripts/pictures

fuzz: ## Fuzz the parsers, each for FUZZTIME
	@scripts/setup go
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzParse -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./solvers/expr
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzDecode -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/pnml
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/oris
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/galileo
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/openpsa
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/sheet
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzEvents -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./projects/sheet
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzOutline -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./internal/branches
	CGO_ENABLED=0 go test -run '^$$' -fuzz FuzzBlock -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./app/internal/tables
