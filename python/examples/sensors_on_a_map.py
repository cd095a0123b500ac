"""
Where should the sensors go, on a budget?
=========================================

The aim is to rebuild a whole field from a few of its points, so the field is both X and Y. Here it is a simulated
lake, on which a buoy costs more the further it lies from the harbour. ``scale_y=False`` lets a point that varies much
count for more than a quiet one.
"""

import matplotlib.pyplot as plt
import multisel
import numpy as np
import pandas as pd

grid = pd.DataFrame(np.mgrid[:36, :20].reshape(2, -1).T, columns=["east, km", "north, km"])
lake = grid[np.hypot((grid["east, km"] - 17.5) / 18, (grid["north, km"] - 9.5) / 10) < 1].reset_index(drop=True)
distances = np.linalg.norm(lake.to_numpy()[:, None] - lake.to_numpy(), axis=2)
field = np.random.default_rng(0).normal(size=(400, len(lake))) @ np.exp(-((distances / 9) ** 2)) / 10
costs = 1 + distances[0] / 10  # The harbour is at the west end.

found = multisel.best_subset(field[:300], field[:300], costs=costs, budget=15, noise=0.05, scale_y=False, method="swap")
sensors = found.select(within=0)  # The best fit among all that can be afforded.
error = np.std(sensors.restrict().predict(field[300:, sensors.support]) - field[300:]) / np.std(field)
print(f"{len(sensors.support)} buoys cost {costs[sensors.support].sum():.1f}, and leave {error:.0%} of the spread")
multisel.plot.selection(sensors, field[300:], coordinates=lake)
plt.show()
