"""An experiment's results as a CSV file, a Markdown page and an HTML page with plots."""

from collections.abc import Sequence
from pathlib import Path

from ..files import write_file
from ..report.handouts import csv_bytes
from . import analysis
from .charts import Section, html_page
from .journal import Row
from .markdown import markdown_table, markdown_text
from .plan import Plan


def write_report(folder: Path, plan: Plan, rows: Sequence[Row]) -> None:
    sections = report_sections(plan, rows)
    write_file(folder / "results.csv", csv_bytes(analysis.all_rows(rows)))
    write_file(folder / "report.md", markdown_report(plan.title, sections))
    write_file(folder / "report.html", html_page(plan.title, sections))


def report_sections(plan: Plan, rows: Sequence[Row]) -> list[Section]:
    limits = ", ".join(
        f"{key} = {str(value).lower()}" for key, value in plan.runs[0].limits.items() if value is not None
    )
    note = f"{len(rows)} of {len(plan.runs)} runs; {limits}. A gap is to the best run on the same model."
    solved = analysis.solved_chart(rows) if analysis.figures(rows, "time_to_first") else None
    sections = [Section("Summary", note, analysis.summary(rows), solved)]
    for measure in plan.measures:
        if analysis.figures(rows, measure):
            table, chart = analysis.by_model(rows, measure), analysis.by_model_chart(rows, measure)
            note = "The median over the seeds." if len({run.seed for run in plan.runs}) > 1 else ""
            sections.append(Section(measure, note, table, chart))
        else:
            sections.append(Section(measure, "No run recorded this. The columns of results.csv are what can be shown."))
    if troubles := analysis.troubles(rows):
        sections.append(Section("Messages", table=troubles))
    return sections


def markdown_report(title: str, sections: Sequence[Section]) -> str:
    parts = [f"# {markdown_text(title)}"]
    for section in sections:
        table = markdown_table(section.table.columns, section.table.rows) if section.table else ""
        parts += filter(None, [f"## {markdown_text(section.title)}", markdown_text(section.note), table])
    return "\n\n".join(parts) + "\n"
