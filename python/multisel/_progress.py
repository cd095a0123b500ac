"""The progress bar."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable, Iterator

from ._text import TELLING_GAP

#: Takes the work done, the total, the gap and the best RSS so far.
Update = Callable[[float, float, float, float], None]


def progress_bar(shown: bool, label: str, *, timed: bool = False) -> contextlib.AbstractContextManager[Update | None]:
    """Provide a function that drives a bar, or None if none is to be shown. With `timed`, the work is seconds."""
    return _bar(label, timed) if shown else contextlib.nullcontext()


@contextlib.contextmanager
def _bar(label: str, timed: bool) -> Iterator[Update]:
    from tqdm.auto import tqdm  # noqa: PLC0415 - importing it takes longer than most fits

    def update(done: float, total: float, gap: float, rss: float) -> None:
        bar.total = total or None
        bar.bar_format = "{l_bar}{bar}| [{elapsed}{postfix}]" if total else "{desc}: {n:.0f} steps [{elapsed}{postfix}]"
        notes = [f"{total - done:.1f} s left"] if timed and total else []
        notes += [] if math.isnan(rss) else [f"best RSS {rss:.5g}"]
        notes += [f"gap {gap:.2g}"] if gap < TELLING_GAP else []
        bar.set_postfix_str(", ".join(notes), refresh=False)
        bar.update(done - bar.n)

    with tqdm(desc=label, miniters=0) as bar:
        yield update
        # A search says for itself how far it came.
        if bar.total and not bar.postfix:
            update(bar.total, bar.total, math.nan, math.nan)


def on_main_thread() -> bool:
    """Return whether a kernel should look for Ctrl-C, which only the main thread receives."""
    return threading.current_thread() is threading.main_thread()
