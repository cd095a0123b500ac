"""From simulated genotypes with six traits to credible sets. Writes credible_sets.png."""

import multisel
import numpy as np

rng = np.random.default_rng(0)
haplotypes = multisel.datasets.make_sparse_regression(1000, 600, 1, 0, correlation=0.995)[0] > 0.5
genotypes = haplotypes[:500].astype(np.int8) + haplotypes[500:]
traits = genotypes[:, [100, 320, 480]] @ rng.choice([-0.25, 0.25], (3, 6)) + rng.normal(size=(500, 6))
post = multisel.posterior(genotypes, traits)
print(post)
multisel.plot.posterior(post).figure.savefig("credible_sets.png", dpi=100)
