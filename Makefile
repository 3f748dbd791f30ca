PYTHON ?= python3
PROFILE ?= quick
BIN := .venv/bin
ENV := .venv/installed
NOTEBOOKS := $(basename $(notdir $(wildcard notebooks/*.py)))

FIGURES = $(BIN)/grslib figures --profile "$(PROFILE)" $(if $(OUT),--out "$(OUT)") \
	$(if $(WORKERS),--workers "$(WORKERS)") $(if $(SCHEDULER),--scheduler "$(SCHEDULER)") \
	$(if $(filter-out 0,$(FRESH)),--fresh)

.PHONY: help env figures test lint bench lab notebooks $(NOTEBOOKS)

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/  make \1|\2/p' Makefile | awk -F'|' '{printf "%-18s%s\n", $$1, $$2}'
	@echo "One notebook alone:"; for name in $(NOTEBOOKS); do echo "  make $$name"; done
	@echo "Options: PROFILE=smoke|quick|paper OUT=folder WORKERS=n SCHEDULER=tcp://host:port FRESH=1"

env: $(ENV) ## build .venv from the lock file

$(ENV): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock -e .
	@touch $@

figures: $(ENV) ## regenerate every table and figure
	@$(FIGURES)

$(NOTEBOOKS): $(ENV)
	@$(FIGURES) --notebook $@

test: $(ENV) ## tests, strict nbval, and a smoke run from the wheel that is checked against the record
	$(BIN)/pytest -q -n 2 --dist worksteal tests grslib docs README.md
	PATH="$(CURDIR)/$(BIN):$$PATH" TQDM_DISABLE=1 $(BIN)/pytest -q -n 2 --dist loadscope --nbval --nbval-current-env notebooks/*.ipynb

lint: $(ENV) ## ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(ENV) ## time the decoders and the simulator
	$(BIN)/python tests/benchmarks/run.py

lab: $(ENV) ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab notebooks

notebooks: $(ENV) ## rebuild each .ipynb from its .py, with outputs from the record
	$(BIN)/python -m grslib.workbook.run.pairs
