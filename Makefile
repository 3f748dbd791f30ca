PYTHON ?= python3
PROFILE ?= quick
LOCK := requirements.lock
BIN := .venv/bin
NOTEBOOKS := $(basename $(notdir $(wildcard notebooks/*.py)))

# A variable as it was typed, whatever spaces, quotes and dollars it holds.
option = $(if $(value $(2)),$(1)='$(subst ','\'',$(value $(2)))')
unexport OUT
# The notebooks choose their own backend. With another one, nbval would find no figures in their outputs.
unexport MPLBACKEND

FIGURES = $(BIN)/grslib figures $(call option,--profile,PROFILE) $(call option,--out,OUT) \
	$(call option,--workers,WORKERS) $(call option,--scheduler,SCHEDULER) $(if $(filter-out 0,$(FRESH)),--fresh)
PYTEST := $(BIN)/pytest -q -n 2

# .venv grows as targets need it. A stamp stands for some extras of pyproject.toml, at the versions of the lock file.
EXTRAS_base :=
EXTRAS_dask := [dask]
EXTRAS_lab := [lab]
EXTRAS_site := [site]
EXTRAS_test := [dask,site,test]
EXTRAS_all := [dask,lab,site,test]
INCLUDES_test := dask site
INCLUDES_all := dask lab site test
STAMPS := $(addprefix .venv/installed-,base dask lab site test all)
DOT_PER_PACKAGE := tee .venv/install.log | while read -r word rest; do [ "$$word" != Collecting ] || printf .; done
FIGURES_ENV := .venv/installed-$(if $(value SCHEDULER),dask,base)

.PHONY: help env figures test test-quick lint site bench lab notebooks $(NOTEBOOKS)
.NOTPARALLEL:

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/  make \1|\2/p' Makefile | awk -F'|' '{printf "%-20s%s\n", $$1, $$2}'
	@echo "One notebook alone:"; for name in $(NOTEBOOKS); do echo "  make $$name"; done
	@echo "Options: PROFILE=smoke|quick|paper OUT=folder WORKERS=n SCHEDULER=tcp://host:port FRESH=1"

env: .venv/installed-all ## build all of .venv from the lock file; other targets install only what they need

# Python byte-compiles the few modules that get imported, which costs far less than pip's compiling them all.
unexport PYTHONDONTWRITEBYTECODE
$(STAMPS): .venv/installed-%: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=")'
	@printf '%s' "Installing grslib$(EXTRAS_$*) into .venv, once. The log is .venv/install.log "
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@{ $(BIN)/python -m pip install --disable-pip-version-check $(if $(filter all,$*),,--no-compile) \
		$(if $(LOCK),-c $(LOCK),--prefer-binary) -e '.$(EXTRAS_$*)' 2>&1 && echo "Installed."; } | $(DOT_PER_PACKAGE)
	@tail -n 1 .venv/install.log | grep -qx "Installed." || { echo " failed:"; tail -n 25 .venv/install.log; exit 1; }
	@echo " done."
	@touch $@ .venv/installed-base $(addprefix .venv/installed-,$(INCLUDES_$*))

figures: $(FIGURES_ENV) ## regenerate every table and figure
	@$(FIGURES)

$(NOTEBOOKS): $(FIGURES_ENV)
	@$(FIGURES) --notebook $@

# The tests, the notebooks and the installed wheel share one cache, so that each kernel is compiled once.
test test-quick: export NUMBA_CACHE_DIR ?= $(CURDIR)/.numba_cache

test: .venv/installed-test ## tests, strict nbval, and a smoke run from the wheel that is checked against the record
	$(PYTEST) --dist worksteal tests grslib docs README.md
	PATH="$$PWD/$(BIN):$$PATH" TQDM_DISABLE=1 $(PYTEST) --dist loadscope --nbval --nbval-current-env notebooks/*.ipynb

test-quick: .venv/installed-test ## for daily work: the tests that are not marked slow
	$(PYTEST) --dist worksteal -m "not slow" tests

lint: .venv/installed-test ## ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

site: .venv/installed-site ## build the notebooks, figures and manual as a static site, in site/ or OUT
	@$(BIN)/python docs/site/build.py $(call option,--out,OUT)

bench: .venv/installed-test ## time the decoders and the simulator
	$(BIN)/python tests/benchmarks/run.py

lab: .venv/installed-lab ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab notebooks

notebooks: .venv/installed-base ## rebuild each .ipynb from its .py, with outputs from the record; ONLY="2 5" picks some
	$(BIN)/python -m grslib.workbook.run.pairs $(ONLY)
