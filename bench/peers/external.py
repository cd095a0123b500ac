"""Peers that run in a process of their own: R's, and those that may have to be stopped."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..common import Array, MissingError
from . import Outcome

HERE = Path(__file__).parent


def _run(name: str, command: list[str], patience: float) -> list[float] | None:
    """Return the numbers that a script prints, or None if it runs for `patience` seconds once it is ready."""
    if not shutil.which(command[0]):
        raise MissingError(name)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        if process.stdout is None or not process.stdout.readline():
            raise MissingError(name)
        try:
            process.wait(patience)
        except subprocess.TimeoutExpired:
            process.kill()
            return None
        if process.returncode:
            raise RuntimeError(f"{name} failed with status {process.returncode}")
        return [float(word) for word in process.stdout.read().split()]


def r_subsets(name: str, X: Array, Y: Array, sizes: range, patience: float) -> Outcome:
    """Run leaps, lmSubsets or lmSelect. The answer is the least RSS of each size, or of the model chosen."""
    with tempfile.TemporaryDirectory() as folder:
        np.column_stack([Y, X]).T.tofile(file := Path(folder, "data"))
        numbers = _run(
            name, ["Rscript", *map(str, (HERE / "subsets.R", file, len(X), name, sizes[0], sizes[-1]))], patience
        )
    return Outcome(name, patience) if numbers is None else Outcome(name, numbers[0], np.array(numbers[1:]))


def r_genotypes() -> tuple[NDArray[np.int8], Array]:
    """Return the markers of BGLR's mice, and each one's sex, HDL, LDL, total cholesterol and triglycerides."""
    with tempfile.TemporaryDirectory() as folder:
        shape = _run("BGLR", ["Rscript", str(HERE / "genotypes.R"), folder], 600)
        if shape is None:
            raise RuntimeError("BGLR did not finish")
        markers, traits = (
            np.fromfile(Path(folder, name), kind).reshape(int(shape[0]), -1, order="F")
            for name, kind in (("markers", np.int8), ("traits", np.float64))
        )
    return markers, traits


def susie_genotypes() -> dict[str, Array]:
    """Return the genotypes N2 and N3 that come with susieR."""
    with tempfile.TemporaryDirectory() as folder:
        shapes = _run("susieR", ["Rscript", str(HERE / "susie.R"), folder], 600)
        if shapes is None:
            raise RuntimeError("susieR did not finish")
        return {name: np.fromfile(Path(folder, name)).reshape(int(shapes[0]), -1, order="F") for name in ("N2", "N3")}


def susie(name: str, Y: Array, firsts: Sequence[int] = (), width: int = 0) -> list[tuple[float, list[list[int]]]]:
    """Run susieR with its defaults on one set of its genotypes. Returns each target's seconds and credible sets.

    With `firsts`, each target has a window of its own, of this many markers from that one on.
    """
    with tempfile.TemporaryDirectory() as folder:
        Y.T.tofile(Path(folder, "targets"))
        numbers = map(str, (Y.shape[1], width, *firsts))
        _run("susieR", ["Rscript", str(HERE / "susie.R"), folder, name, *numbers], 3600)
        return _credible_sets(folder)


def susie_rss(n: int, studies: Sequence[tuple[Array, Array]]) -> list[tuple[float, list[list[int]]]]:
    """Run susie_rss with its defaults on each pair of correlations and z-scores."""
    with tempfile.TemporaryDirectory() as folder:
        np.array([np.vstack([z, ld]) for ld, z in studies]).tofile(Path(folder, "studies"))
        numbers = map(str, (len(studies[0][1]), len(studies), n))
        _run("susieR", ["Rscript", str(HERE / "susie_rss.R"), folder, *numbers], 3600)
        return _credible_sets(folder)


def _credible_sets(folder: str) -> list[tuple[float, list[list[int]]]]:
    out = []
    for line in Path(folder, "answers").read_text().splitlines():
        words = iter(line.split())
        seconds, count = float(next(words)), int(next(words))
        out.append((seconds, [[int(next(words)) for _ in range(int(next(words)))] for _ in range(count)]))
    return out


def glmnet(X: Array, codes: NDArray[np.int64], new: Array) -> tuple[Array, int, float]:
    """Run cv.glmnet on classes. Returns the probabilities of the new rows, the number of features and the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        np.column_stack([codes, X]).T.tofile(Path(folder, "training"))
        new.T.tofile(Path(folder, "test"))
        _run("glmnet", ["Rscript", str(HERE / "glmnet.R"), folder, str(len(X)), str(len(new))], 3600)
        answer = np.fromfile(Path(folder, "answer"))
    return answer[2:].reshape(len(new), -1, order="F"), int(answer[1]), answer[0]


def penalised_path(name: str, X: Array, Y: Array, penalties: Array, patience: float) -> Outcome:
    """Run one of the solvers in penalised.py. The answer is the coefficients, of shape (K, p, q)."""
    python = os.environ.get("ADELIE_PYTHON", sys.executable) if name == "adelie" else sys.executable
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "problem.npz"), X=X, Y=Y, penalties=penalties)
        numbers = _run(name, [python, str(HERE / "penalised.py"), name, folder], patience)
        return (
            Outcome(name, patience)
            if numbers is None
            else Outcome(name, numbers[0], np.load(Path(folder, "coefs.npy")))
        )


def ridge_subset(name: str, X: Array, y: Array, settings: tuple[int, float, float], patience: float) -> Outcome:
    """Run sparse_ridge.py on unit columns, given the size, the ridge and a feature's price. Answers a support."""
    with tempfile.TemporaryDirectory() as folder:
        for key, value in {"X": X, "y": y - y.mean(), "settings": np.array(settings)}.items():
            np.save(Path(folder, key), value)
        python = os.environ.get("RIDGE_PYTHON", sys.executable)
        numbers = _run(name, [python, str(HERE / "sparse_ridge.py"), name, folder], patience)
    return Outcome(name, patience) if numbers is None else Outcome(name, numbers[0], np.array(numbers[1:], dtype=int))
