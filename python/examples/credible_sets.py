"""
Which markers affect the traits, and how sure is that?
======================================================

Linked markers cannot be told apart, so the honest answer is a set of them that probably holds the true one. Here
three of 600 simulated markers, those at 100, 320 and 480, affect six traits.
"""

import matplotlib.pyplot as plt
import multisel
import numpy as np

rng = np.random.default_rng(0)
haplotypes = multisel.datasets.make_sparse_regression(1000, 600, 1, 0, correlation=0.995)[0] > 0.5
genotypes = haplotypes[:500].astype(np.int8) + haplotypes[500:]
traits = genotypes[:, [100, 320, 480]] @ rng.choice([-0.25, 0.25], (3, 6)) + rng.normal(size=(500, 6))
post = multisel.posterior(genotypes, traits)
print(post)
multisel.plot.posterior(post)
plt.show()
