PYTHON ?= python3
BIN := .venv/bin

.PHONY: run audit test lint tree docs guide bench error-bars endurance refit lock

run: .venv/ready
	$(BIN)/notchproof run

audit: .venv/ready
	$(BIN)/notchproof run audit.yaml

test: .venv/ready
	$(BIN)/pytest -q -n auto --dist worksteal -m 'not (slow or sweep or papers or slurm)'

lint: .venv/ready tree
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd .venv/tree && ../bin/lint-imports --no-cache --config ../../pyproject.toml
	$(BIN)/snakefmt --check Snakefile
	$(BIN)/python scripts/make_reference.py --check

# mypy and import-linter need the package in one piece, as an install has it.
tree:
	rm -rf .venv/tree && mkdir -p .venv/tree/notchproof
	cd .venv/tree/notchproof && ln -s ../../../notchproof/* ../../../meshes ../../../solvers ../../../compare .

docs: .venv/ready
	$(BIN)/python scripts/make_reference.py

# The screenshots need Chromium.
guide: run audit
	$(BIN)/python scripts/make_guide.py
	$(BIN)/python scripts/screenshots.py

bench: .venv/ready
	$(BIN)/python -m pip install --quiet ngsolve
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/shaft_speed.py
	$(BIN)/python benchmarks/spectrum_speed.py
	$(BIN)/python benchmarks/solid_speed.py
	$(BIN)/python benchmarks/large_solids.py
	$(BIN)/python benchmarks/scale.py

error-bars: .venv/ready
	$(BIN)/pytest -q -n auto -m sweep
	$(BIN)/python benchmarks/error_bars.py
	$(BIN)/python benchmarks/large_solids.py --only brackets
	$(BIN)/python benchmarks/mesh_studies.py

endurance: .venv/ready
	$(BIN)/python benchmarks/endurance.py

refit: .venv/ready
	$(BIN)/python scripts/refit.py
	$(BIN)/python scripts/fit_standard_grooves.py

# Needs uv. The lock file names no index, so it installs from whichever one pip is set to use.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev --extra slurm --no-header \
		--no-annotate --output-file requirements.lock pyproject.toml

.venv/ready: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "notchproof needs Python 3.11 or later. Name one: make PYTHON=python3.12 run")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	sh scripts/ensure_gmsh.sh $(BIN)/python
	$(BIN)/python -m compileall -q notchproof meshes solvers compare
	$(MAKE) --quiet tree
	touch $@
