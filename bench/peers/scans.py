"""PLINK 2 and GEMMA, each on a PLINK file that is written beforehand. Their times include reading it."""

from __future__ import annotations

import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from bed_reader import to_bed

from ..common import Array, MissingError


def write_markers(folder: str, X: Any, trait: Array) -> None:
    """Write the files that both programs read. A marker is named by its position."""
    names = {"sid": np.arange(X.shape[1]), "iid": np.arange(len(X)) + 1, "fid": np.arange(len(X)) + 1}
    to_bed(Path(folder, "data.bed"), X, properties={**names, "chromosome": ["1"] * X.shape[1], "pheno": trait})


def _seconds(command: str, folder: str) -> float:
    if not shutil.which(command.split(maxsplit=1)[0]):
        raise MissingError(command.split(maxsplit=1)[0])
    start = time.perf_counter()
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def plink(folder: str, Y: Array, covariates: Array) -> tuple[float, pd.Series]:
    """Return the time of a scan that writes only the p-values under 0.001, and those of the first trait."""
    for name, values in (("y", Y), ("c", covariates)):
        table = pd.DataFrame(values).add_prefix(name)
        table.insert(0, "IID", table.index + 1)
        table.insert(0, "#FID", table.index + 1)
        table.to_csv(Path(folder, name), sep="\t", index=False, na_rep="NA")
    command = "plink2 --bfile data --no-psam-pheno --pheno y --covar c --glm hide-covar --pfilter 1e-3 --threads 2"
    elapsed = _seconds(command, folder)
    return elapsed, pd.read_table(Path(folder, "plink2.y0.glm.linear"), index_col="ID").P


def gemma(folder: str) -> tuple[float, pd.Series]:
    """Return the time of a standardized kinship and a mixed-model scan, and its p-values."""
    elapsed = _seconds("gemma -bfile data -gk 2 -o k", folder)
    elapsed += _seconds("gemma -bfile data -k output/k.sXX.txt -lmm 1 -o scan", folder)
    return elapsed, pd.read_table(Path(folder, "output", "scan.assoc.txt"), index_col="rs").p_wald
