"""
Which pixels rebuild a whole handwritten digit?
===============================================

Every pixel is both a feature and a target. Forward selection gives a model of every size, and the first column shows
which pixels each one reads.

The images are Alpaydin and Kaynak's, as scikit-learn ships them.
"""

import matplotlib.pyplot as plt
import multisel
import numpy as np
from sklearn.datasets import load_digits

images = load_digits().data
train, test = images[:1200], images[1200:]
path = multisel.stepwise_path(train, train, scale_y=False, max_features=32)

_, axes = plt.subplots(4, 7, figsize=(8, 5), layout="constrained", subplot_kw={"xticks": [], "yticks": []})
for row, size in zip(axes, (4, 8, 16, 32), strict=True):
    rebuilt = path[size].predict(test)
    explained = 1 - np.mean((rebuilt - test) ** 2) / test.var(axis=0).mean()
    print(f"{size:2} pixels explain {explained:.0%} of the held-out variance")
    row[0].imshow(np.isin(np.arange(64), path[size].support).reshape(8, 8), cmap="Reds")
    row[0].set_ylabel(f"{size} pixels")
    for ax, image in zip(row[1:], rebuilt, strict=False):
        ax.imshow(image.reshape(8, 8), cmap="gray_r", vmin=0, vmax=16)
plt.show()
