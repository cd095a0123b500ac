# Needs Python 3.10 or later and a C++17 compiler. Everything else is installed into .venv.
PYTHON ?= python3
VENV := $(CURDIR)/.venv
export PATH := $(VENV)/bin:$(PATH)
# The tests start many interpreters, and each would compile SciPy and scikit-learn anew.
unexport PYTHONDONTWRITEBYTECODE
PIP := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile
# Test processes run side by side, so idle threads must not spin.
PYTEST := OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $(VENV)/bin/pytest --quiet --numprocesses 2
SOURCES := CMakeLists.txt pyproject.toml $(shell find cmake cpp python/multisel third_party -type f ! -name '*.pyc')
CPP := $(shell find cpp tests -name '*.[ch]pp')
PROGRAMS := tests/cpp/main.cpp $(wildcard cpp/examples/*.cpp)

.PHONY: demo test test-python test-packaging test-oldest test-wheel-windows compile-macos bench dev lint tidy format wheel docs figures clean

demo: $(VENV)/.installed $(VENV)/.group-examples
	@$(VENV)/bin/python python/examples/demo.py

test: test-python test-cpp-default

# Everything on the best instruction set; then, on each other one that is installed, the tests of the kernels.
test-python: $(VENV)/.installed $(VENV)/.group-test
	$(PYTEST)
	for isa in $$(python -c "import multisel; print(*multisel.build_info()['isas'][1:])"); do \
	    MULTISEL_ISA=$$isa $(PYTEST) -m "not slow" || exit 1; \
	done

# One for each preset in CMakePresets.json. Wine is started first, since tests that race to start it fail.
test-cpp-%: $(VENV)/.tools
	$(if $(findstring eigen5,$*),$(MAKE) build/eigency)
	$(VENV)/bin/cmake --preset $* --log-level=WARNING
	$(VENV)/bin/cmake --build build/$* --parallel 2
	$(if $(findstring windows,$*),wineserver --persistent=60 && wineboot --init)
	$(VENV)/bin/ctest --test-dir build/$* --output-on-failure --parallel 2

build/eigency: $(VENV)/.tools
	$(PIP) --no-deps --upgrade --target $@ 'eigency>=5'

# Zig carries Clang, libc++ and the C headers of macOS. Nothing is run.
compile-macos: $(VENV)/.tools
	$(PIP) --group macos
	mkdir -p build
	printf '#include "../%s"\n' tests/cpp/main.cpp $(wildcard tests/cpp/test_*.cpp cpp/bindings/*.cpp) > build/macos.cpp
	bash .ci/conda-python osx-arm64 build/macos-python
	for cpu in aarch64 x86_64; do \
	    $(VENV)/bin/python -m ziglang c++ -target $$cpu-macos.11.0 -std=c++17 -Wall -Wextra -Werror -O0 -g0 \
	        -Icpp/include -isystem third_party/eigen -isystem build/macos-python/include/python3.11 \
	        -isystem $$(python -c "import pybind11; print(pybind11.get_include())") \
	        -DMULTISEL_MODULE=_core '-DMULTISEL_ISA="baseline"' -c build/macos.cpp -o build/macos-$$cpu.o || exit 1; \
	done

# A wheel for Windows, built with MinGW, and its quick tests under Wine.
test-wheel-windows: $(VENV)/.tools
	bash .ci/check-windows

# test-wheel-3.10, test-wheel-3.13: a wheel for that Python, which must be on the path, and its tests.
test-wheel-%:
	bash .ci/check-python python$* build/python$*

# The Python tests on the lowest versions that pyproject.toml allows.
test-oldest:
	bash .ci/check-python python3.10 build/oldest oldest

test-packaging: dist/.built $(VENV)/.group-test
	$(MAKE) $(VENV)/.installed
	$(PYTEST) tests/packaging

# The commands of docs/benchmarks/, in about two hours.
bench: $(VENV)/.installed $(VENV)/.group-bench
	python -m bench --patience 40
	for study in growth outputs memory machine latency; do python -m bench.scale $$study || exit 1; done
	for study in targets rows sparse; do python -m bench.shapes $$study || exit 1; done
	python -m bench.spectra
	for study in targets grid spectra genotypes; do python -m bench.subsets $$study || exit 1; done
	python -m bench.subsets reach --targets 1 --first 120
	python -m bench.subsets reach --targets 5 --first 80
	python -m bench.subsets reach --targets 20 --first 60
	python -m bench.subsets shards --targets 5 --first 80
	python -m bench.evidence selection
	python -m bench.evidence permutation --draws 500
	python -m bench.evidence mice --draws 50
	for study in prediction sets susie windows wide; do python -m bench.posterior $$study || exit 1; done
	python -m bench.posterior modes --draws 20
	for study in sets prediction swaps; do python -m bench.rows $$study || exit 1; done
	for study in noise budget; do python -m bench.instruments $$study || exit 1; done
	python -m bench.classes
	python -m bench.genetics targets
	python -m bench.genetics one-target --draws 400
	python -m bench.genetics z-scores --draws 60
	python -m bench.genetics speed --draws 5
	for study in scan narrow ridge; do python -m bench.genotypes $$study || exit 1; done
	python -m bench.first_fit real
	python -m bench.first_fit unseen
	python -m bench.first_fit grid --kinds GroupLasso BestSubset MRSR Stepwise
	python -m bench.first_fit grid --kinds SVS --draws 3

# An editable install of one instruction set, which recompiles only what changed.
ISA ?= native
dev: $(VENV)/.tools $(VENV)/.group-test
	rm -f $(VENV)/.installed
	$(PIP) --no-build-isolation --no-deps --editable . -Cbuild-dir=build/dev \
	    -Ccmake.define.MULTISEL_ISAS=$(ISA) -Ccmake.define.MULTISEL_UNITY=OFF

lint: $(VENV)/.tools $(VENV)/.group-test
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	@$(VENV)/bin/clang-format --dry-run --Werror $(CPP)
	$(VENV)/bin/mypy

# One translation unit for all the C++, since parsing the headers is most of the time.
tidy: $(VENV)/.tools
	mkdir -p build
	printf '#include "../%s" // NOLINT\n' $(filter-out $(PROGRAMS),$(filter %.cpp,$(CPP))) > build/tidy.cpp
	printf '#undef main\n#define main %s_main\n#include "../%s" // NOLINT\n' \
	    $(foreach each,$(PROGRAMS),$(basename $(notdir $(each))) $(each)) >> build/tidy.cpp
	$(VENV)/bin/clang-tidy --quiet build/tidy.cpp -- -std=c++17 -DNDEBUG -Icpp/include -isystem third_party/eigen \
	    -DMULTISEL_MODULE=_core '-DMULTISEL_ISA="baseline"' $$(python -m pybind11 --includes | sed 's/-I/-isystem /g')

format: $(VENV)/.tools
	$(VENV)/bin/ruff check --fix --quiet --exit-zero .
	$(VENV)/bin/ruff format .
	@$(VENV)/bin/clang-format -i $(CPP)

# The sdist, the wheel from it, its repair, and the demo in a new environment with no compiler.
wheel: dist/.built
	bash .ci/check-wheel

# The site, in build/docs. Every example of the gallery runs, and a warning is an error.
docs: $(VENV)/.installed $(VENV)/.group-docs
	rm -rf build/docs docs/generated
	$(VENV)/bin/sphinx-build --quiet --fail-on-warning --keep-going docs build/docs
	@echo "Open build/docs/index.html"

# Redraws docs/figures, from the code on the pages that show them.
figures: $(VENV)/.installed $(VENV)/.group-examples
	$(VENV)/bin/python docs/draw_figures.py

clean:
	rm -rf build docs/generated dist wheelhouse .venv

$(VENV)/.pip: pyproject.toml
	@$(PYTHON) -m venv $(VENV)
	@$(PIP) 'pip>=25.1'
	@touch $@

# One of the dependency groups in pyproject.toml.
.PRECIOUS: $(VENV)/.group-%
$(VENV)/.group-%: $(VENV)/.pip
	@echo "Installing the $* dependencies into .venv"
	@$(PIP) --group $*
	@touch $@

# In turn, since two installers must not share an environment.
$(VENV)/.tools: $(VENV)/.group-build
	@$(PIP) --group tools
	@touch $@

$(VENV)/.group-test: $(VENV)/.tools

dist/.built: $(VENV)/.tools $(SOURCES)
	rm -rf dist $(VENV)/.installed
	env -u MAKEFLAGS $(VENV)/bin/python -m build --no-isolation
	touch $@

# The wheel with every instruction set, if it is up to date. Otherwise only the set that this CPU runs is compiled.
$(VENV)/.installed: $(VENV)/.group-build $(SOURCES) $(wildcard dist/.built)
	@if [ -e dist/.built ] && [ -z "$$(find $(SOURCES) -newer dist/.built)" ]; then \
	    $(PIP) dist/*.whl && $(PIP) --force-reinstall --no-deps dist/*.whl; \
	else \
	    echo "Compiling multisel for this CPU, which takes a minute or two" && \
	    env -u MAKEFLAGS $(PIP) --no-build-isolation . -Cbuild-dir=build/native -Ccmake.define.MULTISEL_ISAS=native; \
	fi
	@touch $@
