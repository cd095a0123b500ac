"""
Which markers go with which traits?
===================================

A scan tests every marker against every trait, here beside a covariate, and with 2% of the genotypes and a tenth of the
traits missing. Permutations hold the chance of any false discovery for a trait to 5%. MIC answers the same question by
building a model, in which a marker may serve some traits and not others.
"""

import matplotlib.pyplot as plt
import multisel
import numpy as np

rng = np.random.default_rng(0)
markers = np.ma.masked_array(rng.integers(0, 3, (300, 2000), dtype=np.int8), rng.random((300, 2000)) < 0.02)
sex = rng.integers(0, 2, 300)
effects = 0.6 * np.array([[1, 1, 1, 1, 1, 1], [1, -1, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1]])
traits = markers.data[:, [70, 900, 1500]] @ effects + 2 * sex[:, None] + rng.normal(size=(300, 6))
traits[rng.random(traits.shape) < 0.1] = np.nan

options = {"covariates": sex, "impute": True, "missing": "ignore"}
scan = multisel.association_test(markers, traits, correction="permutation", **options)
print(scan, multisel.mic(markers, traits, **options), sep="\n\n")
multisel.plot.discoveries(scan)
plt.show()
