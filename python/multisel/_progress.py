"""The progress bar."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator

#: Takes the work done, the total and the gap.
Update = Callable[[float, float, float], None]


def progress_bar(shown: bool, label: str) -> contextlib.AbstractContextManager[Update | None]:
    """Provide a function that drives a bar, or None if none is to be shown."""
    return _bar(label) if shown else contextlib.nullcontext()


@contextlib.contextmanager
def _bar(label: str) -> Iterator[Update]:
    from tqdm.auto import tqdm  # noqa: PLC0415 - importing it takes longer than most fits

    def update(done: float, total: float, gap: float) -> None:
        bar.total = total or None
        bar.bar_format = "{l_bar}{bar}| [{elapsed}{postfix}]" if total else "{desc}: {n:.0f} steps [{elapsed}{postfix}]"
        if not math.isnan(gap):
            bar.set_postfix_str(f"gap {gap:.2g}", refresh=False)
        bar.update(done - bar.n)

    with tqdm(desc=label, miniters=0) as bar:
        yield update
        # A search that reports a gap says for itself how far it came.
        if bar.total and not bar.postfix:
            update(bar.total, bar.total, math.nan)
