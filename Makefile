# Each target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(wildcard solver/native/*/*.cpp solver/native/*/*.hpp)

.PHONY: run test lint lint-python lint-frontend

# `make run MAP=region.osm.pbf` plans on that map's roads.
run: .venv/runtime
	$(if $(MAP)$(ROUTEPROOF_MAP),$(BIN)/routeproof install-maps)
	$(BIN)/routeproof serve $(if $(MAP),--map "$(patsubst ~/%,$(HOME)/%,$(MAP))") $(ARGS)

# Where OSRM has no wheel, its tests skip.
test: .venv/development .venv/nominatim
	-$(BIN)/routeproof install-maps
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: lint-python lint-frontend

lint-python: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

lint-frontend: frontend/node_modules
	cd frontend && npm run check

frontend/node_modules: frontend/package.json
	cd frontend && npm install --no-audit --no-fund
	touch $@

# A real geocoder for the tests, apart from the product. It takes Debian's build of PyICU, and its
# tests skip without that.
.venv/nominatim: | .venv/development
	-/usr/bin/python3 -c 'import icu' && /usr/bin/python3 -m venv --without-pip --system-site-packages $@ \
	  && $(BIN)/pip --python $@/bin/python install 'nominatim-db==5.3.*' 'nominatim-api==5.3.*' \
	  'psycopg[binary]' falcon uvicorn || rm -rf $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml CMakeLists.txt $(NATIVE) | $(BIN)/python
	$(BIN)/pip install --editable .
	$(BIN)/python -m compileall -q solver cli store api worker
	touch $@

.venv/development: pyproject.toml CMakeLists.txt $(NATIVE) | $(BIN)/python
	$(BIN)/pip install --editable '.[dev]'
	$(BIN)/python -m compileall -q solver cli store api worker
	touch $@ .venv/runtime
