"""Short tables, as text for a terminal and as HTML for a notebook."""

from __future__ import annotations

import html
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass


def _cell(value: object) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return f"{float(value):.5g}"
    # A name with a line break or an escape code must not rearrange the terminal.
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def _ends(count: int, most: int) -> list[int | None]:
    """Return the positions to show, with None where some are left out."""
    if count <= most:
        return list(range(count))
    return [*range(most - most // 3), None, *range(count - most // 3, count)]


@dataclass(frozen=True)
class Display:
    """A titled table. Only the rows that are shown are ever built."""

    title: str
    header: Sequence[str]
    count: int
    row: Callable[[int], Sequence[object]]
    note: str = ""
    most_rows: int = 21
    most_columns: int = 9
    left: tuple[int, ...] = (0,)  #: The columns that are aligned to the left.

    def _grid(self) -> tuple[list[list[str]], list[bool]]:
        columns = _ends(len(self.header), self.most_columns)
        rows = [self.header, *(None if i is None else self.row(i) for i in _ends(self.count, self.most_rows))]
        grid = [["..." if row is None or j is None else _cell(row[j]) for j in columns] for row in rows]
        return grid, [j in self.left for j in columns]

    def text(self) -> str:
        """Return the table for a terminal."""
        grid, left = self._grid()
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = [
            "  ".join(
                c.ljust(w) if flush else c.rjust(w) for c, w, flush in zip(row, widths, left, strict=True)
            ).rstrip()
            for row in grid
        ]
        notes = [_cell(line) for line in self.note.splitlines()]
        return "\n".join([_cell(self.title), *(lines if self.count else []), *notes])

    def html(self) -> str:
        """Return the table for a notebook. The classes keep MathJax from typesetting names such as $x$."""
        grid, left = self._grid()

        def line(row: list[str], tag: str) -> str:
            cells = (
                f'<{tag} style="text-align:{"left" if flush else "right"}">{_escape(cell)}</{tag}>'
                for cell, flush in zip(row, left, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>"

        body = "".join(line(row, "td") for row in grid[1:])
        table = f"<table><thead>{line(grid[0], 'th')}</thead><tbody>{body}</tbody></table>" if self.count else ""
        notes = "".join(f"<p>{_escape(note)}</p>" for note in self.note.splitlines())
        title = f"<p><strong>{_escape(self.title)}</strong></p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}{table}{notes}</div>'


def _escape(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")


class Summary(str):
    """Text that shows as a table in a notebook, and without quotes at a prompt."""

    _html = ""

    @classmethod
    def of(cls, display: Display) -> Summary:
        """Render a table both ways."""
        summary = cls(display.text())
        summary._html = display.html()
        return summary

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html
