PYTHON ?= python3
BIN := .venv/bin
NEED := sh scripts/system-package.sh

.PHONY: run test quick install checks bench translations

run: install
	@$(BIN)/python manage.py migrate --verbosity 0
	@exec $(BIN)/python manage.py serve --demo

test: checks
	@command -v "$${CHROMIUM:-chromium}" >/dev/null || command -v chromium-browser >/dev/null || $(NEED) chromium
	$(BIN)/python -m pytest --numprocesses 2 $(ARGS)

quick: install
	$(BIN)/python -m pytest --numprocesses 2 -m "not processes" $(ARGS)

install: .venv/installed
	@$(BIN)/python -c 'import weasyprint' >/dev/null 2>&1 || $(NEED) pango
	@$(BIN)/python -m compileall -q common config decisions tariffs billing

.venv/installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Taryfa needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(NEED) venv
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	@touch $@

checks: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

bench: install
	$(BIN)/python -m pip install --quiet --requirement benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

translations: install
	$(BIN)/python -m scripts.translations
