"""
Which markers affect which traits?
==================================

From a PLINK file of related animals to credible sets, each with its traits. A kinship from the other chromosomes keeps
the families from making false sets. The same region is then mapped from z-scores alone, with another sample's linkage.
"""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import multisel
import numpy as np
import pandas as pd
from bed_reader import open_bed, to_bed

# %%
# 1,600 animals in families of four, with four chromosomes of 300 linked markers. The second has three true ones.
rng = np.random.default_rng(0)
founders = multisel.datasets.make_sparse_regression(1600, 1200, 1, 0, correlation=0.99)[0] > 0.3
family, chromosome = np.arange(1600) // 4, np.arange(1200) // 300 + 1
inherited = (4 * family[:, None] + first + rng.integers(2, size=(1600, 4))[:, chromosome - 1] for first in (0, 2))
calls = sum(founders[each, np.arange(1200)].astype(np.int8) for each in inherited)
names = ["HDL", "LDL", "glucose", "urea", "calcium", "sodium", "weight", "length"]
effects = pd.DataFrame([{"HDL": 0.5}, {"weight": 0.45, "length": 0.45}, {"LDL": 0.4, "glucose": -0.4, "urea": 0.4}])
traits = calls[:, [350, 450, 550]] @ effects.reindex(columns=names).fillna(0)
traits += calls[:, chromosome != 2] @ rng.normal(0, 0.03, (900, 8)) + rng.normal(size=(1600, 8))
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "herd.bed")
    to_bed(file, calls, properties={"chromosome": chromosome, "sid": [f"rs{j}" for j in range(1200)]})
    with open_bed(file) as bed:
        markers = pd.DataFrame(bed.read(dtype="int8"), columns=bed.sid)
        region = bed.chromosome == "2"

# %%
# The study has the first 1,000 animals.
X, Y = markers.loc[:999, region], traits[:1000]
kinship = multisel.Kinship.from_features(markers.loc[:999, ~region])
post = multisel.posterior(X, Y, shared=False, kinship=kinship)
print(post)
multisel.plot.posterior(post)

# %%
# What it would publish, with the other animals as the reference panel.
z = pd.DataFrame(multisel.association_test(X, Y, kinship=kinship).tvalues.round(2), X.columns, names)
moments = multisel.Moments.from_z_scores(1000, markers.loc[1000:, region].corr(), z)
print("From z-scores:", multisel.posterior(moments, shared=False), sep="\n")
plt.show()
