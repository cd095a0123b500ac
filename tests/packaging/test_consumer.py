"""The README's C++ snippet, built by a separate project in each way that multisel can reach one.

These need CMake, Ninja, a compiler and a system Eigen, and multisel installed from a wheel.
"""

import os
import re
import subprocess
from pathlib import Path

import multisel
import pytest

ROOT = Path(__file__).resolve().parents[2]


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def write_program(page, folder):
    (source := folder / "app.cpp").write_text(re.search(r"```cpp\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[1])
    return source


@pytest.mark.parametrize("own_eigen", [True, False])
@pytest.mark.parametrize("way", ["installed", "subdirectory", "wheel"])
def test_a_cmake_project(way, own_eigen, tmp_path):
    if way == "installed":
        run("cmake", "-S", ROOT, "-B", tmp_path / "library", "-G", "Ninja")
        run("cmake", "--install", tmp_path / "library", "--prefix", tmp_path / "first")
        (tmp_path / "first").rename(tmp_path / "moved")
    location = {
        "installed": f"-DCMAKE_PREFIX_PATH={tmp_path / 'moved'}",
        "subdirectory": f"-DMULTISEL_SOURCE={ROOT}",
        "wheel": f"-Dmultisel_DIR={multisel.get_cmake_dir()}",
    }[way]
    build, source = tmp_path / "build", write_program("README.md", tmp_path)
    run(
        "cmake",
        "-S",
        ROOT / "tests/consumer",
        "-B",
        build,
        "-G",
        "Ninja",
        location,
        f"-DOWN_EIGEN={own_eigen}",
        f"-DAPP_SOURCE={source}",
    )
    commands = run("cmake", "--build", build, "--verbose")
    assert ("third_party/eigen" in commands) != own_eigen
    assert not re.search(r" -m(avx|fma|arch)|-DEIGEN", commands)
    assert run(build / "app").split() == ["2", "7"]


@pytest.mark.parametrize("where", ["subdirectory", "wheel"])
def test_an_eigen_that_cmake_does_not_know_is_not_shadowed(where, tmp_path):
    """It comes late on the path, as /usr/local/include does."""
    source = tmp_path / "app.cpp"
    source.write_text(
        "#include <Eigen/LU>\n#include <multisel/core/types.hpp>\n"
        "int main() { return Eigen::Matrix2d::Identity().inverse().trace() == 2 ? 0 : 1; }\n"
    )
    location = f"-DMULTISEL_SOURCE={ROOT}" if where == "subdirectory" else f"-Dmultisel_DIR={multisel.get_cmake_dir()}"
    run("cmake", "-S", ROOT / "tests/consumer", "-B", tmp_path, "-G", "Ninja", location, f"-DAPP_SOURCE={source}")
    run("cmake", "-E", "env", "CPLUS_INCLUDE_PATH=/usr/include/eigen3", "ninja", "-C", tmp_path)
    run(tmp_path / "app")
    assert "third_party/eigen/Eigen" not in run("ninja", "-C", tmp_path, "-t", "deps")


def test_the_include_directory_alone_is_enough(tmp_path):
    source = write_program("docs/cpp.md", tmp_path)
    run(
        os.environ.get("CXX", "c++"),
        "-std=c++17",
        "-pthread",
        f"-I{multisel.get_include()}",
        source,
        "-o",
        tmp_path / "app",
    )
    assert run(tmp_path / "app").split() == ["optimal", "2", "7"]
