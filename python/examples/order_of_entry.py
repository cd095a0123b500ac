"""
In what order do features matter to all the targets?
====================================================

MRSR adds one feature at a time, and SVS loosens a bound on the coefficients. Both give a whole path of models in one
call. Here four of thirty simulated features affect five targets, and both paths take those four first.
"""

import matplotlib.pyplot as plt
import multisel

X, Y, coef = multisel.datasets.make_sparse_regression(100, 30, 5, 4, snr=3)
print("The true features:", coef.any(axis=1).nonzero()[0])

_, axes = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for ax, (name, method) in zip(axes, {"MRSR": multisel.mrsr_path, "SVS": multisel.svs_path}.items(), strict=True):
    path = method(X, Y, max_features=15)
    print(f"{name} takes them in the order {path.order[:8]}")
    multisel.plot.path(path, labels=4, ax=ax).set_title(name)
plt.show()
