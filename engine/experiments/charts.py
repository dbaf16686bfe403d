"""A page of tables and line charts that works offline."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from html import escape
from importlib.resources import files

from ..errors import printable
from ..report.page import asset
from ..report.tables import Table

Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Chart:
    """Lines in steps over a quantity; or, with `categories`, markers whose x is an index into them."""

    x_label: str
    y_label: str
    lines: Mapping[str, Points]
    categories: Sequence[str] | None = None


@dataclass(frozen=True)
class Section:
    title: str
    note: str = ""
    table: Table | None = None
    chart: Chart | None = None


def html_page(title: str, sections: Sequence[Section]) -> str:
    own = files(__package__) / "assets"
    styles = [asset("uplot/uPlot.min.css"), (own / "charts.css").read_text("utf-8")]
    scripts = [asset("uplot/uPlot.iife.min.js"), (own / "charts.js").read_text("utf-8")]
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">',
        f"<title>{_text(title)}</title>",
        *(f"<style>{style}</style>" for style in styles),
        f"</head><body><h1>{_text(title)}</h1>",
        *map(_section, sections),
        f"<!-- uPlot: {asset('uplot/LICENSE')} -->",
        *(f"<script>{script}</script>" for script in scripts),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _text(text: str) -> str:
    return escape(printable(text))


def _section(section: Section) -> str:
    parts = [f"<h2>{_text(section.title)}</h2>", f"<p>{_text(section.note)}</p>" if section.note else ""]
    if section.table:
        parts.append(_table(section.table))
    if section.chart:
        chart = {**asdict(section.chart), "lines": list(section.chart.lines.items())}
        data = json.dumps(chart, separators=(",", ":")).replace("<", "\\u003c")
        parts.append(f'<figure><script type="application/json">{data}</script></figure>')
    return f"<section>{''.join(parts)}</section>"


def _table(table: Table) -> str:
    classes = [' class="number"' if numeric else "" for numeric in table.numeric_columns()]

    def row(tag: str, texts: Sequence[str]) -> str:
        cells = (f"<{tag}{kind}>{_text(text)}</{tag}>" for text, kind in zip(texts, classes, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(row("td", texts) for texts in table.cell_texts())
    return f'<div class="wide"><table><thead>{row("th", table.columns)}</thead><tbody>{body}</tbody></table></div>'
