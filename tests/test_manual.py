"""The examples of the README and the manual work as they are written."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fsrun import read_instances
from fsrun.cli.app import app
from support.processes import PATIENCE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = ROOT / "configs" / "examples"
# These take minutes or need a network, so only their flags are checked.
NOT_RUN = re.compile(
    r"fsrun (hunt|cluster|instances fetch)|--address|--time-factor 30|starts,thesis|--thesis|…"
    r"|records\.csv|--duration|outputs/(generated|published)"
)


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))
    return [text for language, text in found if language in languages]


def commands(page):
    """Each fsrun command, with the lines that the page says it prints."""
    for block in blocks(page, "sh"):
        yield from ((line, []) for line in re.findall(r"(?m)(?:^|(?<=&& ))fsrun [^&\n]*", block))
    for block in blocks(page, "console"):
        for exchange in re.split(r"(?m)^\$ ", block)[1:]:
            line, *printed = exchange.splitlines()
            yield line, printed


def arguments(line):
    return shlex.split(line, comments=True)[1:]


def missing_lines(shown, text):
    """Those that the text lacks. In a line that is shown, … stands for anything."""
    lines = [line.rstrip() for line in text.splitlines()]

    def is_there(shown_line):
        pattern = ".*".join(map(re.escape, shown_line.split("…")))
        return any(re.fullmatch(pattern, line) for line in lines)

    return [line for line in shown if line and not is_there(line)]


@pytest.mark.parametrize("page", [p for p in PAGES if any(commands(p))], ids=lambda p: p.name)
def test_every_command_has_real_flags(page):
    for line, _ in commands(page):
        command, *_ = app.parse_args(arguments(line), exit_on_error=False, print_error=False)
        assert command.__name__ in line


@pytest.mark.system
def test_the_quick_examples_run_in_a_fresh_clone(fsrun):
    """In one folder and in order, as a reader would try them."""
    shutil.copytree(ROOT / "configs", "configs")
    quick = [(line, text) for p in PAGES for line, text in commands(p) if not NOT_RUN.search(line)]
    assert len(quick) > 10
    for line, expected in quick:
        status, *printed = fsrun(*arguments(line))
        assert status == 0, (line, printed)
        assert "no task in common" not in "".join(printed), line
        assert missing_lines(expected, "".join(printed)) == [], line
    [table] = blocks(ROOT / "docs/tutorial-paper.md", "latex")
    assert table in Path("outputs/study-tables/by-size.tex").read_text("utf-8")
    for program in (block for page in PAGES for block in blocks(page, "python")):
        subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE)


def test_the_example_files_are_what_the_manual_shows():
    [spreadsheet], [text] = (read_instances(EXAMPLES / f"plan.{end}") for end in ("xlsx", "csv"))
    assert (spreadsheet.fingerprint, spreadsheet.job_names) == (text.fingerprint, text.job_names)
    assert (EXAMPLES / "mine.py").read_text() in blocks(ROOT / "docs/own-solvers.md", "python")
    assert (EXAMPLES / "solutions.csv").read_text() in blocks(ROOT / "docs/verifying.md", "csv")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
