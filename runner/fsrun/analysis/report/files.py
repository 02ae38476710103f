"""A report as one HTML page, and as files for a paper."""

from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from fsrun.analysis.families import FAMILIES, family_of
from fsrun.analysis.report import formats
from fsrun.analysis.report.contents import Report
from fsrun.analysis.report.figure import Chart
from fsrun.analysis.tables import printable


def as_html(report: Report) -> bytes:
    def source(name: str) -> str:
        return files(__package__).joinpath(name).read_text("utf-8")

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(family_of=family_of, inline=_inline, zip=zip)
    used = {
        family_of(name) for section in report.sections for name in section.comparison.ranking.names
    }
    page = environment.from_string(source("page.html")).render(
        report=report,
        folders=[printable(folder.absolute().name) for folder in report.archive.folders],
        families=[family for family in FAMILIES if family in used],
        version=version("fsrun"),
        style=Markup(source("page.css")),
        script=Markup(source("page.js")),
    )
    return page.encode(errors="replace")


def _inline(chart: Chart) -> Markup:
    svg = chart.as_bytes("svg").decode()
    return Markup(svg[svg.index("<svg") :])  # matplotlib has escaped the names in it


def exported_files(report: Report) -> Iterator[tuple[str, bytes]]:
    tables, figures = [], []
    for part in report.standing_alone():
        name = part.numbers.name if isinstance(part, Chart) else part.name
        if isinstance(part, Chart):
            figures.append(name)
            yield from ((f"{name}.{kind}", part.as_bytes(kind)) for kind in ("svg", "pdf"))
            yield f"{name}.csv", formats.as_full_csv(part.numbers)
            continue
        yield f"{name}.csv", formats.as_full_csv(part)
        if not name.endswith("all-pairs"):  # thousands of rows, for a program and not for a page
            tables.append(name)
            yield f"{name}.tex", formats.as_latex(part).encode()
            yield f"{name}.md", formats.as_markdown(part).encode()
    yield "all.tex", formats.latex_document(tables, figures).encode()
