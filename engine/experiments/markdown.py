"""Tables as Markdown."""

import re
from collections.abc import Sequence

from ..report.tables import Cell, Table

_FIGURE = re.compile(r"-?[\d.,]+|")
_MARKUP = re.compile(r"[\\`*|<>\[\]&]|(?<!\w)_|_(?!\w)")


def markdown_table(columns: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
    texts = [[markdown_text(text) for text in row] for row in [columns, *Table(columns, rows).cell_texts()]]
    rule = ["---:" if all(map(_FIGURE.fullmatch, column[1:])) else "---" for column in zip(*texts, strict=True)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [texts[0], rule, *texts[1:]])


def markdown_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text.replace("\n", " "))
