"""
Which terms make up each equation?
==================================

The three rates of Lorenz's system are each a sum of a few terms from a library. Each equation has its own, so
``shared=False``. With so little noise, a criterion would keep terms that are significant but tiny; ``within`` takes the
fewest whose R² is that close to the best.
"""

import matplotlib.pyplot as plt
import multisel
import numpy as np
import pandas as pd

rng = np.random.default_rng(0)
x, y, z = rng.normal([[0], [0], [25]], 8, size=(3, 400))
terms = pd.DataFrame({"x": x, "y": y, "z": z, "xx": x * x, "xy": x * y, "xz": x * z, "yy": y * y, "yz": y * z})
rates = pd.DataFrame({"dx": 10 * (y - x), "dy": 28 * x - y - x * z, "dz": x * y - 8 / 3 * z})
rates += rng.normal(0, 0.1, rates.shape)

found = multisel.best_subset(terms, rates, shared=False, fit_intercept=False).select(within=1e-4).to_frame()
print(found.round(1))
ax = found.reindex(terms.columns, fill_value=0).plot.bar(rot=0, xlabel="term", ylabel="coefficient")
for bars in ax.containers:
    ax.bar_label(bars, [f"{value:.1f}" if value else "" for value in bars.datavalues])
plt.show()
