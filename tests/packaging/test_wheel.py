"""The installed wheel: what it carries, and that it runs on a CPU without AVX. Needs qemu-user."""

import importlib.metadata
import platform
import subprocess
import sys

import pytest

SCRIPT = """
import multisel as ms
X, Y, _ = ms.datasets.make_sparse_regression(60, 20, 3, 4)
print(ms.build_info()["isa"])
for model in ms.mrsr_path(X, Y)[6], ms.svs(X, Y, 1.5), ms.best_model(X, Y), ms.mic(X, Y), ms.association_test(X, Y):
    print(model.support)
"""


def test_the_wheel_is_typed_and_carries_the_licences():
    names = {file.name for file in importlib.metadata.files("multisel")}
    assert {"py.typed", "_core.pyi", "LICENSE", "COPYING.MPL2", "multisel.hpp", "multiselConfig.cmake"} <= names


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the choice of instruction set is x86-64's")
@pytest.mark.parametrize(("cpu", "isa"), [("Nehalem", "baseline"), ("Haswell", "avx2")])
def test_an_older_cpu_gives_the_same_selections(cpu, isa):
    # NumPy's OpenBLAS is told the processor, since the environment may name the real one.
    native, emulated = (
        subprocess.run(
            [*prefix, sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True
        ).stdout.splitlines()
        for prefix in ([], ["env", f"OPENBLAS_CORETYPE={cpu}", "qemu-x86_64", "-cpu", cpu])
    )
    assert emulated == [isa, *native[1:]]
