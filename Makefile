CARGO ?= cargo
PYTHON ?= python3
CFLAGS ?= -O2
FILE ?= examples_c/sample.bracket
FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/fuzz_targets/*.rs)))
SECONDS_EACH ?= 180

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release
VENV := $(TARGET)/venv
WARNINGS := -Wall -Wextra -Werror -pedantic
USE_RELEASE := -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lvcpc

.PHONY: all release demo check test test-rust test-python test-releases lint fuzz bench header docs reference clean
.DELETE_ON_ERROR:

all:

include packaging/install.mk

release:
	$(CARGO) build --release --locked

demo:
	$(CARGO) rustc --locked --profile demo --lib --no-default-features --crate-type cdylib
	$(CC) -std=c99 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude examples_c/survey.c -o $(TARGET)/demo/survey $(LDFLAGS) \
	    -L$(TARGET)/demo -Wl,-rpath,$(TARGET)/demo -lvcpc
	$(TARGET)/demo/survey "$(FILE)" $(TARGET)/report.html

# The tools that a plain machine lacks. Debian's Python has no pip for a new environment unless python3-venv
# is installed, so the system's pip is the second choice.
$(VENV)/%.ready: %/requirements.txt
	test -e $(VENV)/bin/python || $(PYTHON) -m venv $(VENV) || $(PYTHON) -m venv --without-pip $(VENV)
	$(VENV)/bin/python -m pip install -q -r $< || $(PYTHON) -m pip --python $(VENV)/bin/python install -q -r $<
	touch $@
.PRECIOUS: $(VENV)/%.ready

# Every run gets the same libclang, since a change would compile bindgen and all the tests again.
LIBCLANG := LIBCLANG_PATH="$$(echo $(VENV)/lib/python*/site-packages/clang/native)"
CARGO_TEST := $(LIBCLANG) $(CARGO) test --locked --features header

test: lint test-rust test-python docs

# All but the slowest of the Rust tests, without real data, and the C and C++ tests once.
SLOW_TESTS := c_programs costs damaged_input distances real_corpora relations streams
check: export VCPC_DATA :=
check: lint
	$(CARGO_TEST) --lib $(addprefix --test ,$(filter-out $(SLOW_TESTS),$(basename $(notdir $(wildcard tests/*.rs)))))
	$(CARGO_TEST) --test c_programs shared_library

# Two of them need headers that only `make bench` asks for, and the rivals are written for x86-64.
RIVALS_IF_X86 := $(if $(filter x86_64,$(shell uname -m)),$(wildcard benches/rivals/*.cpp))
LINTED_BENCHES := $(filter-out %/native_peers.cpp %/compact_tree.cpp,$(wildcard benches/*.cpp) $(RIVALS_IF_X86))

lint: $(VENV)/tests.ready
	$(CARGO) fmt --check
	rustfmt --check --edition 2024 $(wildcard tests/*/*.rs tests/fuzz/*/*.rs packaging/tests/*.rs)
	$(LIBCLANG) $(CARGO) clippy --locked --all-targets --features header -- -D warnings
	$(CXX) -std=c++17 $(WARNINGS) -Wno-psabi -Iinclude -fsyntax-only $(LINTED_BENCHES)
	$(VENV)/bin/ruff check --quiet
	$(VENV)/bin/ruff format --check --quiet
	$(VENV)/bin/mypy

test-rust: $(VENV)/tests.ready
	$(CARGO_TEST) --no-fail-fast -- --include-ignored

# The tests run on the contents of a built wheel.
.PHONY: $(TARGET)/wheel/contents
$(TARGET)/wheel/contents: $(VENV)/tests.ready
	rm -rf $(@D)
	$(VENV)/bin/hatchling build --target wheel --directory $(@D)
	$(VENV)/bin/python -m zipfile --extract $(@D)/*.whl $@

test-python: $(TARGET)/wheel/contents
	PYTHONPATH=$< $(VENV)/bin/pytest -q

# Needs cargo-fuzz. The samples are the seeds, and what is learnt is kept under target/.
fuzz:
	for name in $(FUZZ); do \
	    mkdir -p $(TARGET)/fuzz/corpus/$$name && \
	    $(CARGO) fuzz run --fuzz-dir tests/fuzz --target-dir $(TARGET)/fuzz --sanitizer none --debug-assertions $$name \
	        $(TARGET)/fuzz/corpus/$$name tests/samples -- -max_total_time=$(SECONDS_EACH) -timeout=10 || exit; \
	done

BENCHES := $(patsubst %.cpp,$(TARGET)/%,$(wildcard benches/*.cpp benches/rivals/*.cpp))

# Earlier releases, from the repository's history, to measure against.
COMMIT_1.0.0 := 6495b07
COMMIT_1.1.0 := 1d4b87e
RELEASES := $(TARGET)/releases/1.0.0/ready $(TARGET)/releases/1.1.0/ready
$(TARGET)/releases/%/ready:
	mkdir -p $(@D)
	git archive $(COMMIT_$*) | tar -xf - -C $(@D)
	cd $(@D) && $(CARGO) build --release --locked --target-dir target
	touch $@

# Whatever an earlier release read rightly must give the same trees. It takes some minutes.
test-releases: release $(RELEASES)
	$(PYTHON) tests/releases/compare.py 10000 $(RELEASE)/vcpc $(RELEASES:ready=target/release/vcpc)

# The peers of queries, of which treesearch needs a newer Python than the project does.
PEERS_PYTHON ?= python3.12
$(TARGET)/peers/ready:
	$(PEERS_PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install -q treesearch-ud==0.3.1 'glycowork==1.11.*'
	touch $@

# Needs a processor with AVX2, Boost.Graph and nauty (Debian: libboost-graph-dev, libnauty2-dev). BENCH names tables, for only those.
bench: $(BENCHES) $(VENV)/benches.ready $(RELEASES) $(TARGET)/peers/ready
	$(VENV)/bin/python benches/run.py $(TARGET) $(BENCH)

$(TARGET)/benches/%: benches/%.cpp $(wildcard benches/*.hpp) release
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O3 $(WARNINGS) -Iinclude $(RIVAL_FLAGS) $< -o $@ $(USE_RELEASE) $(PEER_LIBS)
$(TARGET)/benches/native_peers: PEER_LIBS := -lnauty
$(TARGET)/benches/rivals/%: RIVAL_FLAGS := -march=x86-64-v3 -isystem $(TARGET)/compacttree-1.0.0/CompactTree
$(TARGET)/benches/rivals/compact_tree: $(TARGET)/compacttree-1.0.0
$(TARGET)/compacttree-1.0.0: | $(VENV)/benches.ready
	$(VENV)/bin/python -m pip download -q --no-deps --no-binary CompactTree -d $(TARGET) CompactTree==1.0.0
	tar -xzf $@.tar.gz -C $(TARGET)

header: $(VENV)/tests.ready
	VCPC_WRITE_HEADER=1 $(CARGO_TEST) --test header committed_header

# The pages link to files outside docs/, so the site is made from a copy with the same layout.
docs: $(VENV)/docs.ready
	rm -rf $(TARGET)/manual
	mkdir -p $(TARGET)/manual/pages
	tar -cf - *.md LICENSE-* docs/*.md docs/*.csv docs/pictures include examples_c bindings/java bindings/node/match.js tests/golden/*.tsv tests/golden/*.vcpc | \
	    tar -xf - -C $(TARGET)/manual/pages
	cp docs/mkdocs.yml $(TARGET)/manual
	NO_MKDOCS_2_WARNING=1 $(VENV)/bin/mkdocs build --strict --config-file $(TARGET)/manual/mkdocs.yml

reference: $(TARGET)/wheel/contents
	PYTHONPATH=$< $(VENV)/bin/python docs/reference.py

clean:
	$(CARGO) clean
