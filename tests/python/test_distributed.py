"""Dask reductions, and exact searches in shards."""

import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import dask
import dask.array as da
import dask.dataframe as dd
import multisel as ms
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from designs import simulate
from distributed import Client, LocalCluster, WorkerPlugin
from numpy.testing import assert_allclose

pytestmark = pytest.mark.slow


def test_moments_of_arrays_read_each_chunk_once():
    data, reads = np.hstack(simulate(300, 6, 2)), []

    def read(block):
        reads.append(len(block))
        return block

    lazy = da.from_array(data, chunks=(25, 3)).map_blocks(read, meta=data[:0])
    weights = np.arange(300) % 4
    found = ms.dask.moments(lazy[:, :6], lazy[:, 6:], sample_weight=weights)
    assert len(reads) == 12 * 3
    assert_allclose(
        found.cross_products,
        ms.Moments.from_data(data[:, :6], data[:, 6:], sample_weight=weights).cross_products,
        atol=1e-10,
    )
    with pytest.raises(ValueError, match="same number of rows"):
        ms.dask.moments(lazy, lazy[1:, 0])
    with pytest.raises(TypeError, match=r"multisel\.dask\.moments"):
        ms.mrsr_path(lazy, lazy)


def test_moments_of_frames_keep_names_and_pass_over_empty_partitions():
    frame, reads = pd.DataFrame(np.hstack(simulate(300, 3, 1)), columns=list("abcy")), []

    def read(part):
        reads.append(len(part))
        return part[part.index >= 100]

    lazy = dd.from_pandas(frame, npartitions=6).map_partitions(read, meta=frame[:0])
    found = ms.dask.moments(lazy[["a", "b", "c"]], lazy["y"])
    assert len(reads) == 6
    assert (found.feature_names, found.n_rows) == (["a", "b", "c"], 200)
    assert_allclose(ms.least_squares(found).coef, ms.least_squares(frame.iloc[100:, :3], frame["y"][100:]).coef)


SEARCHES = [
    ((200, 46, 1, 0.9), {"top": 2}),
    ((300, 60, 2, 0.5), {"sizes": [10, 20]}),
    ((50, 250, 2, 0.9), {"sizes": 4, "shared": False}),
    ((100, 30, 1, 0.9), {"groups": [[0, 1, 2], [5, 9]], "include": [3], "exclude": [4]}),
]


@pytest.mark.parametrize(("shape", "options"), SEARCHES)
def test_shards_return_what_one_machine_would(shape, options):
    X, Y = simulate(*shape, informative=10, snr=1)
    with ThreadPoolExecutor(3) as executor:
        assert (
            ms.best_subset(X, Y, executor=executor, **options)
            .to_frame()
            .equals(ms.best_subset(X, Y, **options).to_frame())
        )


def test_shards_under_a_time_limit_keep_a_true_gap():
    X, Y = simulate(200, 52, 1, 0.9, informative=10, snr=1)
    with ThreadPoolExecutor(2) as executor:
        cut = ms.best_subset(X, Y, executor=executor, time_limit=0.3, method="enumerate")
    exact = ms.best_subset(X, Y)
    assert cut.status == "time_limit"
    assert all(1 - exact.model(k).rss / cut.model(k).rss <= cut.gap(k) + 1e-10 for k in cut.sizes)


def test_the_data_is_sent_once_and_again_to_a_worker_that_lost_it():
    X, Y = simulate(200, 62, 1, 0.9, informative=10, snr=1)
    carried = []

    class Forgetful(ThreadPoolExecutor):
        def submit(self, fn, instance, shard):
            carried.append(instance is not None)
            if len(carried) == 2:
                super().submit(fn, None, {"search": shard["search"], "over": True})
            return super().submit(fn, instance, shard)

    with Forgetful(1) as executor:
        assert ms.best_subset(X, Y, executor=executor).to_frame().equals(ms.best_subset(X, Y).to_frame())
    assert carried[:2] == [True, False]
    assert 2 <= sum(carried) <= 3


def test_best_model_on_a_process_pool():
    X, Y = simulate(200, 50, 1, 0.9, informative=20, snr=1)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert ms.best_model(X, Y, "aic", executor=executor).score == ms.best_model(X, Y, "aic").score


class DieInMidShard(WorkerPlugin):
    """Kills the first worker that starts its third shard."""

    def __init__(self, marker):
        self.marker, self.started = marker, 0

    def transition(self, key, start, finish, **_):
        self.started += finish == "executing"
        if self.started == 3 and finish == "executing":
            try:
                os.close(os.open(self.marker, os.O_CREAT | os.O_EXCL))
            except FileExistsError:
                return
            threading.Timer(0.005, os.kill, (os.getpid(), signal.SIGKILL)).start()


def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    X, Y = simulate(200, 54, 1, 0.9, informative=10, snr=1)
    with (
        LocalCluster(
            host="127.0.0.1",
            n_workers=2,
            threads_per_worker=1,
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        ) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(DieInMidShard(tmp_path / "killed"))
        found = ms.best_subset(X, Y, executor=client.get_executor())
    assert (tmp_path / "killed").exists()
    assert found.optimal
    assert found.to_frame().equals(ms.best_subset(X, Y).to_frame())


def test_dask_frames_whose_partitions_are_joined_and_sparse_chunks(tmp_path):
    X, Y = simulate(60, 3, 4)
    with dask.config.set(scheduler="sync"):
        for name, values in (("x", X), ("y", Y)):
            dd.from_pandas(pd.DataFrame(values).add_prefix(name), 12).to_parquet(tmp_path / name)
        x, y = (dd.read_parquet(tmp_path / name, calculate_divisions=True) for name in "xy")
        chunks = da.from_array(X, (20, 3)).map_blocks(scipy.sparse.csr_array)
        for moments in (ms.dask.moments(x, y["y0"]), ms.dask.moments(chunks, Y[:, 0])):
            assert_allclose(moments.cross_products, ms.Moments.from_data(X, Y[:, 0]).cross_products)
