"""Judges whether a column of text is really a factor. A column that was declared categorical is not judged."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Literal, TypeAlias

from .._text import listing, warn

#: From this many different values on, amounts are no factor; nor is text of which this share of the entries differ.
_MANY_VALUES, _NEARLY_ALL = 8, 0.9
#: Up to this many different whole numbers may be the names of classes.
_MOST_NUMBERED_CLASSES = 20
_REMEDY = "If it is right as it is, make it categorical"

_DIGITS = r"(?:(?:\d{1,3}(?:[,.'\u2019 ]\d{2,3})+|\d+)(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?"
_CURRENCY = r"(?:(?:[a-z]{0,2}\$|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|kr\.?) ?)?"
_AMOUNT = re.compile(rf"[(~\u2248'\"]? ?[-+]? ?{_CURRENCY}[-+]?{_DIGITS} ?{_CURRENCY}[%\u2030*]? ?[-)'\"]?")
#: A number with a unit, a bound or a duration; but not a range or a fraction, such as 18-24 or 0/1.
_QUANTITY = re.compile(rf"(?:[<>\u2264\u2265]=?|ca\.|rs\.?)? ?[-+]?{_CURRENCY}({_DIGITS})(?! ?[-/|] ?\d|[\d.,]).*")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_CLOCK = r"(?:\d\d|\d(?=:\d\d(?::| ?[ap]m))):\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d:?\d\d)?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DAYS = (
    r"\d{4}([-/.])\d\d?\1\d\d?",
    r"\d\d?([-/.])\d\d?\2(?:\d\d){1,2}",
    r"(?:19|20)\d\d(?:[-/][01]\d|[- ]?q[1-4]|-?w\d\d|\u5e74.*)|q[1-4][-/ ]\d{4}|\d+ days?",
    rf"(?:[a-z]+, )?(?:{_DAY}[-/. ]*)?{_MONTH}[-/ ]*(?:{_DAY},? )?(?:\d\d){{1,2}}",
    rf"\d\d?[-/. ]+{_MONTH}",
)
_DATE = re.compile(rf"(?:{'|'.join(_DAYS)})(?:[t ,]+{_CLOCK})?|{_CLOCK}")
#: Some readers take these for missing values, and others leave them as text.
_UNKNOWN = frozenset(
    ("na", "n/a", "#n/a", "#na", "null", "n.a.", "n.d.", ".", "./.", ".|.", "--", "?", "#div/0!", "#value!")
)
#: Accents, variation selectors and blank fillers.
_MARKS = re.compile("[\u0300-\u036f\ufe00-\ufe0f\u115f\u1160\u2800]")

Reads: TypeAlias = Literal["number", "amount", "quantity", "date", "unknown", "word"]
_PATTERNS: dict[Reads, re.Pattern[str]] = {"date": _DATE, "amount": _AMOUNT, "quantity": _QUANTITY}


def are_numbered_classes(entries: Collection[object]) -> bool:
    """Return whether the distinct entries of a target are a few whole numbers, written as text."""
    texts = (entry.decode(errors="replace") if isinstance(entry, bytes) else entry for entry in entries)
    whole = all(isinstance(text, str) and re.fullmatch(r"[-+]?\d+", text) for text in texts)
    return whole and len(entries) <= _MOST_NUMBERED_CLASSES


def _normal(entry: Hashable) -> str:
    """Return an entry in lower case, with one sign for every currency and one for every dash."""
    text = unicodedata.normalize("NFKC", str(entry)).strip().lower().replace("\u2212", "-")
    return text if text.isascii() else "".join({"Sc": "$", "Pd": "-"}.get(unicodedata.category(c), c) for c in text)


def _reads_as(entry: Hashable) -> Reads:
    try:
        float(entry.replace(",", ".") if isinstance(entry, str) else entry)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        text = _normal(entry)
    else:
        return "number"
    if text in _UNKNOWN:
        return "unknown"
    if not any(map(str.isdigit, text)):
        return "word"
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(text)), "word")


def _spelling(level: str) -> str:
    """Return a level without its case, accents, invisible characters, spaces, quotes and final stops."""
    if len(level) == 2 and level.isalpha() and level[0].lower() == level[1].lower():
        return level  # The genotypes AA, Aa and aa.
    letters = (
        c
        for c in unicodedata.normalize("NFKD", level).casefold()
        if c.isspace() or not (unicodedata.category(c) in ("Cf", "Cc") or _MARKS.match(c))
    )
    text = "".join(letters).strip(" \t\r\n'\"").rstrip(".,; ")
    return re.sub(r"(?<=[^\W\d])[\s_-]+(?=\w)|(?<=\w)[\s_]+(?=[^\W\d])", "", text)


def _quoted(entries: Iterable[Hashable]) -> str:
    return listing([repr(entry) for entry in entries], 3)


class Text:
    """The different entries of a column of text, with how often each occurs."""

    def __init__(self, tally: Mapping[Hashable, float], column: str, rows: int) -> None:
        """`column` names it in messages. The counts may be weights, of this many `rows`."""
        self._tally, self._column = tally, column
        self._total = sum(tally.values())
        self._rows = rows
        self._kinds: dict[Reads, list[Hashable]] = defaultdict(list)
        for entry in tally:
            self._kinds[_reads_as(entry)].append(entry)

    def _entries(self, *kinds: Reads) -> list[Hashable]:
        return [entry for kind in kinds for entry in self._kinds[kind]]

    def _fill_most_rows(self, *kinds: Reads) -> bool:
        return 2 * sum(self._tally[entry] for entry in self._entries(*kinds)) > self._total

    def _prevail(self, *kinds: Reads) -> bool:
        """Whether some kinds of entry are most of the rows, or outnumber the different words."""
        return self._fill_most_rows(*kinds) or len(self._entries(*kinds)) > max(1, len(self._kinds["word"]))

    @property
    def _nearly_all_differ(self) -> bool:
        return len(self._tally) >= max(_MANY_VALUES, _NEARLY_ALL * self._rows)

    def _as_numbers(self, *kinds: Reads) -> str:
        numbers = set(self._entries(*kinds))
        formatted = self._entries(*(kind for kind in kinds if kind != "number"))
        odd = [entry for entry in self._tally if entry not in numbers]
        return (
            f"{self._column} is text that reads as numbers"
            + (f" such as {formatted[0]!r}" if formatted else "")
            + (f", apart from {_quoted(odd)}" if odd else "")
            + ": convert it to numbers"
        )

    def _as_dates(self) -> str:
        return (
            f"{self._column} is text that reads as dates or times, such as {self._kinds['date'][0]!r}: convert it to a "
            "number, such as days since a start, or drop it"
        )

    def _as_whole_lines(self) -> str | None:
        """Say if the entries are the lines of a file that was not split. Its header is then the column's name."""
        for separator in ";\t,| ":
            shown, counts = repr(separator), Counter(str(entry).count(separator) for entry in self._tally)
            usual, entries = counts.most_common(1)[0] if counts else (0, 0)
            in_name = self._column.partition("'")[2].rpartition("'")[0].count(shown[1:-1])
            # Those two are rare in a cell. The others must split the name as they split every entry.
            likely = usual + in_name >= 2 if separator in ";\t" else in_name == usual and entries == len(self._tally)
            if likely and usual and self._has_numbers_between(separator):
                return (
                    f"{self._column} holds whole lines, such as {next(iter(self._tally))!r}: the file was read with "
                    f"the wrong separator. Read it with sep={shown}"
                )
        return None

    def _has_numbers_between(self, separator: str) -> bool:
        fields = str(next(iter(self._tally))).split(separator)
        return sum(_reads_as(field) == "number" for field in fields) >= (2 if separator == " " else 1)

    def fault(self) -> str | None:
        """Say why the column cannot be a factor, if it cannot."""
        if self._nearly_all_differ and (lines := self._as_whole_lines()):
            return lines
        many = len(self._entries("number", "amount")) >= _MANY_VALUES
        if self._fill_most_rows("number") or (many and self._prevail("number", "amount")):
            return self._as_numbers("number", "amount")
        if not self._nearly_all_differ:
            return None
        if self._prevail("date"):
            return self._as_dates()
        if self._prevail("number", "amount", "quantity"):
            return self._as_numbers("number", "amount", "quantity")
        return (
            f"{self._column} is text that is nearly all different, {len(self._tally)} values in {self._rows} rows, as "
            "an identifier is: drop it, or make it the index"
        )

    def _doubt(self) -> str | None:
        """Say why the column may not be the factor that it seems."""
        if self._prevail("date"):
            return self._as_dates()
        if self._prevail("number", "amount"):
            return self._as_numbers("number", "amount")
        magnitudes = {found[1] for entry in self._kinds["quantity"] if (found := _QUANTITY.match(_normal(entry)))}
        if len(magnitudes) >= _MANY_VALUES and self._prevail("number", "amount", "quantity"):
            return self._as_numbers("number", "amount", "quantity")
        return self._doubtful_levels()

    def _doubtful_levels(self) -> str | None:
        if unknown := self._kinds["unknown"]:
            return f"{self._column} has the level {_quoted(unknown)}; if that means missing, replace it"
        spellings = defaultdict(list)
        for entry in self._tally:
            spellings[_spelling(str(entry))].append(entry)
        if alike := next((each for each in spellings.values() if len(each) > 1), None):
            return f"{self._column} has levels that look like one spelt in several ways: {_quoted(alike)}"
        return None

    def require_factor(self) -> None:
        """Refuse text that is no factor, and warn of text that may not be one."""
        if fault := self.fault():
            raise TypeError(f"{fault}. {_REMEDY}")
        if doubt := self._doubt():
            warn(f"{doubt}. {_REMEDY}")

    def require_classes(self, *, classifier: bool) -> None:
        """Do likewise for a target. Its classes may be numbered, and a `classifier` takes nearly any labels."""
        numbers = self._entries("number", "amount")
        few = len(numbers) <= _MOST_NUMBERED_CLASSES
        whole = len(numbers) == len(self._tally) and all(re.fullmatch(r"[-+]?\d+", str(entry)) for entry in numbers)
        labels = (few or whole) if classifier else (few and whole)
        if not labels and (fault := self.fault()):
            raise TypeError(f"{fault}. {_REMEDY}")
        if doubt := self._doubtful_levels() if labels else self._doubt():
            warn(f"{doubt}. {_REMEDY}")
