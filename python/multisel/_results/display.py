"""Short tables, as text for a terminal and as HTML for a notebook."""

from __future__ import annotations

import html
import numbers
import shutil
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass

#: The narrowest terminal that is catered for, the narrowest column of wrapped text, and the longest name that is kept.
_LEAST_WIDTH, _LEAST_WRAP, _LONGEST_NAME = 40, 18, 24


def _terminal_width() -> int:
    return max(_LEAST_WIDTH, shutil.get_terminal_size().columns)


def _wrapped(text: str, width: int) -> list[str]:
    """Break text into lines. A list is broken between its items."""
    text = text.replace(" ", "\0").replace(",\0", ", ") if max(map(len, text.split(", "))) < width else text
    return [line.replace("\0", " ") for line in textwrap.wrap(text, width, break_on_hyphens=False)] or [""]


def _cut(text: str, most: int) -> str:
    """Shorten a name in the middle, since names often differ at either end."""
    return text if len(text) <= most else f"{text[: most // 2 - 1]}..{text[len(text) - (most - 1) // 2 :]}"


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
    left: tuple[int, ...] = (0,)  #: The columns that are aligned to the left. The last one is then wrapped.
    panels: bool = False  #: Whether columns that do not fit go on below, and are not left out.

    def _grid(self, most_columns: int) -> tuple[list[list[str]], list[bool]]:
        columns = _ends(len(self.header), most_columns)
        rows = [self.header, *(None if i is None else self.row(i) for i in _ends(self.count, self.most_rows))]
        grid = [["..." if row is None or j is None else _cell(row[j]) for j in columns] for row in rows]
        return grid, [j in self.left for j in columns]

    def _lines(self, most_columns: int, width: int, longest: int) -> list[str]:
        grid, left = self._grid(most_columns)
        grid = [
            [_cut(cell, longest) for cell in row[:-1]] + [_cut(row[-1], 10**6 if left[-1] else longest)] for row in grid
        ]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        panels = [[0]]
        for j in range(1, len(widths)):
            if self.panels and len(panels[-1]) > 1 and sum(widths[k] + 2 for k in panels[-1]) + widths[j] > width:
                panels.append([0])
            panels[-1].append(j)
        lines = []
        for panel in panels:
            indent = sum(widths[j] + 2 for j in panel[:-1])
            for row in grid:
                *cells, last = (row[j].ljust(widths[j]) if left[j] else row[j].rjust(widths[j]) for j in panel)
                first, *more = _wrapped(last.rstrip(), max(_LEAST_WRAP, width - indent)) if left[panel[-1]] else [last]
                lines += ["  ".join([*cells, first]).rstrip(), *(" " * indent + line for line in more)]
            lines.append("")
        return lines[:-1]

    def text(self) -> str:
        """Return the table for a terminal. To fit, it wraps its last column, then cuts names, then omits columns."""
        width, lines = _terminal_width(), []
        most = len(self.header) if self.panels else min(self.most_columns, len(self.header))
        attempts = [
            (most, 10**6),
            *((count, _LONGEST_NAME) for count in range(most, 2, -1) if count == most or not self.panels),
        ]
        for count, longest in [*attempts, (most if self.panels else 3, width // 4)] if self.count else []:
            lines = self._lines(count, width, longest)
            if max(map(len, lines)) <= width:
                break
        title, *notes = ("\n".join(textwrap.wrap(_cell(line), width)) for line in [self.title, *self.note.splitlines()])
        return "\n".join([title, *lines, *filter(None, notes)])

    def html(self) -> str:
        """Return the table for a notebook. The classes keep MathJax from typesetting names such as $x$."""
        grid, left = self._grid(len(self.header) if self.panels else self.most_columns)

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
    def of(cls, *displays: Display) -> Summary:
        """Render tables both ways."""
        summary = cls("\n\n".join(display.text() for display in displays))
        summary._html = "".join(display.html() for display in displays)
        return summary

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html
