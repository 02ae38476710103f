"""`fsrun report`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fsrun.analysis.archive import load_archive
from fsrun.analysis.narrowing import ProblemFilter
from fsrun.analysis.problems import CLASSIC_PROBLEM
from fsrun.analysis.report.bounds import proven_bounds
from fsrun.analysis.report.contents import Report
from fsrun.analysis.report.files import as_html, exported_files
from fsrun.analysis.report.hunt import HuntSection
from fsrun.analysis.report.section import Section
from fsrun.analysis.tables import Table
from fsrun.cli.files import check_output, write_output
from fsrun.cli.views.terminal import note, print_table, say
from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.request.inputs import split_list
from fsrun.request.terms import parse_terms

_DATASETS = ("runs", "failures", "pieces")


@dataclass(frozen=True, kw_only=True)
class ReportSettings:
    folders: list[Path]
    variants: str | None
    instances: str | None
    budget: str | None
    objective: str | None
    shop: str | None
    by_size: bool
    thesis: bool
    gantt: str | None
    alpha: float
    html: Path | None
    export: Path | None


def run_report(settings: ReportSettings) -> None:
    if not 0 < settings.alpha < 1:
        raise InputError(f"alpha must be between 0 and 1, not {settings.alpha:g}")
    folders = list({folder.resolve(): folder for folder in settings.folders}.values())
    variants, instances = (
        [] if words is None else split_list(words, what)
        for words, what in ((settings.variants, "variants"), (settings.instances, "instances"))
    )
    problems = _problem_filter(settings)
    proven = proven_bounds(folders, instances)
    bounds = proven if problems.admits(CLASSIC_PROBLEM) else []
    archive = load_archive(
        folders, variants, instances, settings.budget, problems, is_optional=bool(bounds)
    )
    if proven and not (bounds or archive.problems):
        raise problems.unmet([CLASSIC_PROBLEM.label])
    page = settings.html or folders[0] / "report.html"
    if settings.export:
        check_output(settings.export / "all.tex")
    for path in filter(None, (page, settings.export)):
        _check_apart_from_runs(path, folders)
    report = Report(archive, settings.alpha, settings.gantt, bounds)
    if settings.thesis and not report.thesis_part:
        raise InputError(
            "the thesis's tables need its runs, of the plain makespan: "
            "fsrun sweep --variants starts,thesis"
        )

    _print_report(report, settings)
    try:
        write_output(page, as_html(report))
    except InputError as error:
        raise InputError(f"{error}; --html names another place") from error
    note(f"Wrote {page}.")
    if settings.export:
        files = list(exported_files(report))
        for name, data in files:
            write_output(settings.export / name, data)
        note(f"Wrote {counted(len(files), 'file')} to {settings.export}; all.tex shows them.")


def _check_apart_from_runs(path: Path, folders: list[Path]) -> None:
    datasets = (folder.resolve() / name for folder in folders for name in _DATASETS)
    if any(map(path.resolve().is_relative_to, datasets)):
        raise InputError(f"{path} lies among the stored runs, where nothing else may")


def _problem_filter(settings: ReportSettings) -> ProblemFilter:
    terms = parse_terms(settings.objective, settings.shop)
    return ProblemFilter(
        terms.objective if settings.objective else None, terms.shop if settings.shop else None
    )


def _print_report(report: Report, settings: ReportSettings) -> None:
    if settings.thesis and report.thesis_part:
        for table in report.thesis_tables:
            _print(table)
        say(report.thesis_basis)
    else:
        for race in report.races:  # first, as it is long and the verdict must stay in sight
            _print(race)
        for hunted in report.hunts:
            _print_hunt(hunted)
        for section in report.sections:
            _print_section(section, settings.by_size)
    if (bounds := report.inventory["bounds"]).height:
        _print(bounds)
    if report.is_empty:
        say("No run has finished yet.")
    for remark in report.remarks:
        say(remark)
    if (improvements := report.inventory["improvements"]).height:
        say(improvements.note)
    if failed := report.archive.failures.num_rows:
        say(f"{counted(failed, 'attempt')} failed; the page lists the errors.")


def _print_hunt(hunted: HuntSection) -> None:
    _print(hunted.instances)
    _print(hunted.progress)
    _print_paragraph(hunted.answer())


def _print_section(section: Section, by_size: bool) -> None:
    comparison, table = section.comparison, section.tables["by-size" if by_size else "ranking"]
    title = f"{comparison.study.title}: {table.title[0].lower()}{table.title[1:]}"
    _print(table._replace(title=title))
    _print_paragraph([*comparison.answer(), comparison.friedman(), *comparison.basis()])
    if effects := section.tables.get("effects"):
        _print(effects, section.effects.findings())
    elif omissions := section.effects.omissions():
        _print_paragraph([" ".join(omissions)])
    for further in filter(None, map(section.tables.get, ("success", "primal-integral"))):
        _print(further)


def _print(table: Table, findings: Sequence[str] = ()) -> None:
    say(table.title)
    print_table(table.columns)
    _print_paragraph([*findings, table.note])


def _print_paragraph(sentences: Sequence[str]) -> None:
    for sentence in filter(None, sentences):
        say(sentence)
    say()
