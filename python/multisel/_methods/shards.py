"""Runs an exact search in shards on a concurrent.futures executor.

A shard is some open tasks, the best subsets so far, and a slice of time. It comes back with better subsets
and with what is left of its tasks, cut smaller. So the shards balance themselves, and running one twice, as
an executor may after losing a worker, does no harm. A worker is sent the data once, and keeps its set-up.
"""

from __future__ import annotations

import contextlib
import math
import os
import time
import uuid
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any

from .._native import core
from .._types import Fields

#: A shard's longest slice, in seconds. It dwarfs the cost of sending one, and bounds how stale its
#: incumbents get.
_SLICE = 0.25
#: A worker holds on to this many searches, in case one ended without a word.
_MOST_HELD = 2

#: In a worker's process, by search: the instance, and its set-ups that no thread is using.
_held: dict[str, tuple[Fields, list[core.Branch]]] = {}


def run_shard(instance: Fields | None, shard: Fields) -> Fields | None:
    """Work on one shard. This is what the executor calls. Returns None if it must be sent again with the instance."""
    if "over" in shard:
        _forget(shard["search"])
    held = _held.get(shard["search"])
    if held is None:
        if instance is None:
            return None
        for search in list(_held)[: 1 - _MOST_HELD]:
            _forget(search)
        held = _held.setdefault(shard["search"], (instance, []))
    try:
        branch = held[1].pop()
    except IndexError:
        branch = core.Branch(held[0], shard["n_threads"])
    outcome = branch.work(shard)
    held[1].append(branch)
    return outcome


def _forget(search: str) -> None:
    """Free what this process holds of a search."""
    _held.pop(search, None)


def _as_executor(given: Any) -> Executor:
    executor: Executor = given.get_executor(pure=False) if hasattr(given, "get_executor") else given
    if not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor or a Dask client; found {given!r}")
    return executor


def _slots(executor: Any) -> int:
    """Guess how many shards run at once. Executors have no public way to say, and a wrong guess costs only time."""
    client: Any = getattr(executor, "_client", None)
    count = sum(client.nthreads().values()) if hasattr(client, "nthreads") else getattr(executor, "_max_workers", None)
    return int(count or os.cpu_count() or 1)


def search_in_shards(source: object, options: Fields, given: Any) -> core.Job:
    """Return the job once it is finished, or out of time."""
    started = time.monotonic()
    executor = _as_executor(given)
    limit = math.inf if options["time_limit"] is None else options["time_limit"]
    job = core.Job(source, options)
    if not job.run_before_shards():
        return job
    instance, waiting = job.instance(), job.tasks()
    running: dict[Future[Fields | None], list[Fields]] = {}
    slots, counted_at, looked_at = _slots(executor), started, -math.inf
    # This many of the next shards carry the instance: the first round, and another whenever a worker lacks it.
    search, to_carry = uuid.uuid4().hex, slots
    try:
        while True:
            now = time.monotonic()
            left = limit - (now - started)
            finished = not (waiting or running) or left <= 0
            if finished or now - looked_at > 0.1:
                job.set_tasks([task for tasks in (waiting, *running.values()) for task in tasks])
                if finished:
                    return job
                looked_at = now
                job.watch()
                if options["progress"]:
                    options["progress"](*job.progress())
            if now - counted_at > 5:
                slots, counted_at = _slots(executor), now
            # Twice as many shards as slots, so that no worker waits for this loop.
            room = 2 * slots - len(running)
            waiting = job.spread(waiting, 2 * room) if len(waiting) < 2 * room else waiting
            # While tasks are scarce, short slices break them up quickly.
            seconds = min(_SLICE if len(waiting) >= room else _SLICE / 8, left)
            count = min(room, len(waiting))
            # The newest tasks are the deepest; taking them first keeps the list short.
            kept = max(0, len(waiting) - 16 * count)
            shard = {"incumbents": job.incumbents(), "seconds": seconds, "n_threads": options["n_threads"] or 1}
            for first in range(count):
                tasks = waiting[kept + first :: count]
                sent, to_carry = instance if to_carry else None, max(0, to_carry - 1)
                running[executor.submit(run_shard, sent, {**shard, "search": search, "tasks": tasks})] = tasks
            waiting = waiting[:kept]
            for future in wait(running, timeout=min(left, 0.1), return_when=FIRST_COMPLETED).done:
                outcome, tasks = future.result(), running.pop(future)
                if outcome is None:
                    waiting, to_carry = waiting + tasks, slots
                    continue
                job.receive(outcome)
                waiting += outcome["tasks"]
    finally:
        for future in running:
            future.cancel()
        _forget(search)
        # No executor can address a worker, so this may miss some. An executor that has failed takes no more.
        with contextlib.suppress(Exception):
            for _ in range(slots):
                executor.submit(run_shard, None, {"search": search, "over": True})
