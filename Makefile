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

.PHONY: all library demo test lint fuzz header clean

all:
	$(CARGO) build --release --locked

library:
	$(CARGO) build --release --locked --no-default-features

$(TARGET)/examples/%: examples_c/%.c library
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude $< -o $@ $(LDFLAGS) -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lvcpc

$(TARGET)/benches/%: benches/%.cpp benches/common.hpp library
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O3 $(WARNINGS) -Iinclude $< -o $@ -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lvcpc

# Needs cargo-fuzz. The samples are the seeds, and what is learnt is kept under target/.
fuzz:
	for name in $(FUZZ); do \
	    mkdir -p $(TARGET)/fuzz/corpus/$$name && \
	    $(CARGO) fuzz run --fuzz-dir tests/fuzz --target-dir $(TARGET)/fuzz --sanitizer none --debug-assertions $$name \
	        $(TARGET)/fuzz/corpus/$$name tests/samples -- -max_total_time=$(SECONDS_EACH) -timeout=10 || exit; \
	done

demo: $(TARGET)/examples/survey
	$< "$(FILE)"

# The tools that tests need and a plain machine lacks. Debian's Python has no pip for a new environment
# unless python3-venv is installed, so the system's pip is the second choice.
$(VENV)/ready: tests/requirements.txt
	$(PYTHON) -m venv $(VENV) || $(PYTHON) -m venv --without-pip $(VENV)
	$(VENV)/bin/python -m pip install -q -r $< || $(PYTHON) -m pip --python $(VENV)/bin/python install -q -r $<
	touch $@

test: lint $(VENV)/ready
	LIBCLANG_PATH="$$(echo $(VENV)/lib/python*/site-packages/clang/native)" \
	    $(CARGO) test --locked --features header --no-fail-fast -- --include-ignored

lint:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets --features header -- -D warnings

header:
	VCPC_WRITE_HEADER=1 $(CARGO) test --locked --features header --test header committed_header

clean:
	$(CARGO) clean
