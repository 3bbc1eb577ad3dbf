GO          ?= go
STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2
MODULE      := github.com/selfishlab/selfishlab
VERSION     ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS     := -X $(MODULE)/internal/version.stamped=$(VERSION)

.PHONY: build install test race lint bench fuzz results verify clean

build: ## bin/selfishlab
	$(GO) build -ldflags '$(LDFLAGS)' -o bin/ ./cmd/selfishlab

install: ## selfishlab into Go's bin folder
	$(GO) install -ldflags '$(LDFLAGS)' ./cmd/selfishlab

test: ## every test; those that lack their data or a peer skip and say so
	$(GO) test ./...

race: ## the quick tests under the race detector
	$(GO) test -race -short ./...

lint: ## formatting, types, vet and staticcheck
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) build ./...
	$(GO) vet ./...
	$(GO) run $(STATICCHECK) ./...

bench: ## ratios to the peers that are on the PATH; see docs/performance.md
	$(GO) test -p 1 -run '^$$' -bench . -timeout 1h ./...

FUZZTIME ?= 1m
fuzz: ## each fuzz target, for FUZZTIME
	@for package in $$(grep -rl --include='*_test.go' '^func Fuzz' . | xargs -n1 dirname | sort -u); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			$(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package || exit 1; \
		done; \
	done

results: build ## every experiment, into results/
	bin/selfishlab run --all

verify: build ## every published claim
	bin/selfishlab verify

clean:
	rm -rf bin dist
