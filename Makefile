# Every target sets up what it needs, in .venv.
PYTHON ?= python3
MINUTES ?= 20
DATA ?= ../shared/data
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
RECIPE := $(BIN)/python -m lexicons.recipe
BUILD := $(BIN)/python lexicons/sources/build.py fastseg/data
SETUP := build .venv/extra-bench .venv/extra-neural .venv/lac
KERNELS := $(shell find fastseg fastseg_spacy -name '*.pyx' -o -name '*.pxd')
# What lexicons/sources/build.py reads and runs to compile the shipped lexicon and tagger.
DATA_SOURCES := $(wildcard lexicons/sources/*.* fastseg/lexicon/*.py fastseg/compiler/*.py fastseg/tagging/*.py) \
	$(addprefix fastseg/data/,classes.json name-weights.bin script-pairs.txt) \
	$(addprefix fastseg/,core.py segmenter.py engine/oov/settings.py training/lexicons/layers.py)
SOURCES := setup.py pyproject.toml $(KERNELS) $(shell find fastseg -name '*.h') $(DATA_SOURCES)
KERNEL_TESTS := tests/engine tests/fuzz tests/*/test_kernels.py tests/*/test_damage.py tests/api/test_user_words.py \
	tests/analysis tests/entities tests/search --ignore=tests/entities/test_neural.py \
	--deselect tests/analysis/test_keywords.py::test_memory_grows_with_the_vocabulary_and_not_with_the_text
PLATFORMS := arm64 windows clang free-threaded frozen workflow

.PHONY: demo build test test-neural lint bench fuzz sanitize wheel data platforms $(PLATFORMS)

demo: build
	@$(BIN)/python -m benchmarks.demo

build: .venv/built

test: build .venv/extra-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-neural: build .venv/extra-test .venv/extra-neural
	$(BIN)/python -c "import fastseg; fastseg.Segmenter(method='neural')"
	$(BIN)/python -m pytest tests/neural tests/entities/test_neural.py

lint: .venv/extra-lint .venv/extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(KERNELS)
	$(BIN)/mypy

bench: build .venv/extra-bench
	$(BIN)/python -m benchmarks.speed $(TEXT)

fuzz: build .venv/extra-lint .venv/extra-test
	tests/fuzz/sanitized.sh python -m tests.fuzz --minutes $(MINUTES)

sanitize: build .venv/extra-lint .venv/extra-test
	tests/fuzz/sanitized.sh python -m pytest --quiet --numprocesses 2 $(KERNEL_TESTS)

wheel: .venv/extra-test
	$(BIN)/python -m build

# Each step learns from the lexicon that the one before it made. See lexicons/README.md.
data: $(SETUP)
	$(RECIPE).neural.states --data $(DATA)
	$(RECIPE).neural.head --data $(DATA)
	$(RECIPE).remake --data $(DATA)
	$(RECIPE).second_look --data $(DATA)
	$(BUILD)
	$(RECIPE).tagger --data $(DATA)
	$(RECIPE).sizes --data $(DATA)
	$(BUILD)
	$(RECIPE).names --data $(DATA)
	$(BUILD)
	$(RECIPE).keyword_counts --data $(DATA)

# Only its weights are used, so Paddle is left out. Its setup.py needs an old setuptools.
.venv/lac: | .venv/built
	$(INSTALL) "setuptools<80" wheel
	$(INSTALL) --no-deps --no-build-isolation lac==2.1.2
	@touch $@

platforms: $(PLATFORMS)

$(PLATFORMS): build .venv/extra-platforms
	$(BIN)/python -m platforms $@ $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: $(SOURCES) | $(BIN)/python
	@echo "Building the kernels and the lexicon; this takes a few minutes."
	$(INSTALL) --editable .
	@touch $@

# Installing ".[extra]" would build the kernels again, so ask for the extra of the installed package.
.venv/extra-%: pyproject.toml | .venv/built
	$(INSTALL) "fastseg-zh[$*]"
	@touch $@
