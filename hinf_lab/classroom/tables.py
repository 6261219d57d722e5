"""A small table of results, with numbers rounded so that every machine prints the same."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text under a header row."""

    rows: tuple[tuple[str, ...], ...]

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in self.rows)

    def _repr_html_(self) -> str:
        def line(tag: str, row: tuple[str, ...]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"

        head, body = line("th", self.rows[0]), "".join(line("td", row) for row in self.rows[1:])
        return f'<table class="hinf-lab-table"><thead>{head}</thead><tbody>{body}</tbody></table>'


def table(columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> Table:
    """Lay out ``rows`` under ``columns``, which maps each heading to a format such as ".3f".

    >>> table({"L": "d", "gain": ".2f"}, [(4, float("inf")), (6, 1.8397), (7, "unknown")])
    L     gain
    4        ∞
    6     1.84
    7  unknown
    """

    def text(value: Any, style: str) -> str:
        if isinstance(value, str):
            return value
        return "∞" if value == float("inf") else format(value, style).replace("-", "−")

    body = [tuple(text(*pair) for pair in zip(row, columns.values(), strict=True)) for row in rows]
    return Table((tuple(columns), *body))
