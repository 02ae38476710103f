"""`fsrun verify`."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from fsrun.analysis.improvements import compare_with_published, tables_beaten
from fsrun.analysis.tables import Column
from fsrun.catalogue import MAKESPAN, Entry
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.cli.commands.verify_claims import (
    INVALID,
    UNCHECKED,
    Check,
    best_solutions,
    check_claim,
    doubt_lower_bounds,
)
from fsrun.cli.files import check_output, write_output
from fsrun.cli.status import DONE, FAILED
from fsrun.cli.views.terminal import print_table, say
from fsrun.cli.views.verdicts import value_heading
from fsrun.errors import InputError
from fsrun.notices import counted, warn
from fsrun.problem.given import Given
from fsrun.problem.posing import Terms
from fsrun.reading.choices import Choices
from fsrun.request.claimed import InstanceFinder
from fsrun.request.inputs import check_choices_apply, named_instances, parse_duration
from fsrun.results.bounds import BOUNDS, holds_proofs
from fsrun.results.claim_files import read_claims
from fsrun.results.records import in_brunners_format
from fsrun.results.stated import PLAIN_MAKESPAN, stated_by

_VALID = "valid"
_Record = tuple[Entry, Given, str]  # the bounds that it beats, its solution and its finder


@dataclass(frozen=True, kw_only=True)
class VerifySettings:
    solutions: Path
    instances: str | None
    bounds: Path | None
    export: Path | None
    replay: str
    choices: Choices
    terms: Terms
    # As the flags give them, since only what the user said can conflict with the file:
    objective: str | None
    shop: str | None


def run_verify(settings: VerifySettings) -> int:
    solutions, table, export = settings.solutions, settings.bounds, settings.export
    check_output(export, [solutions, table])
    seconds = parse_duration(None if settings.replay.lower() == "all" else settings.replay)
    folder = solutions.parent if solutions.name == BOUNDS else solutions
    has_bounds = holds_proofs(folder)
    source = folder if has_bounds else solutions
    finder = _finder(settings, source)
    checks = [check_claim(claim, finder) for claim in read_claims(source)]
    if not checks and not has_bounds:
        raise InputError(f"{solutions} holds no solutions")
    is_valid = _verify_solutions(checks, table, export, seconds) if checks else True
    if has_bounds:
        from fsrun.cli.commands.verify_bounds import verify_bounds  # numba is slow to import

        if checks:
            say()
        elif export:
            _export([], export)
        instances = finder.given_for(PLAIN_MAKESPAN, str(folder / BOUNDS))
        least = {key: solution.value for key, solution in best_solutions(checks).items()}
        is_valid &= verify_bounds(folder, instances, least, table, seconds)
    return DONE if is_valid else FAILED


def _finder(settings: VerifySettings, source: Path) -> InstanceFinder:
    names, choices, terms = settings.instances, settings.choices, settings.terms
    if not names:
        check_choices_apply([], choices)
    given = named_instances(names, choices=choices, terms=terms) if names else []
    flagged = stated_by("", settings.objective or "", settings.shop or "")
    # A results folder's records.csv may be named alone, with the instances' copies beside it.
    return InstanceFinder(given, terms, flagged, source if source.is_dir() else source.parent)


def _verify_solutions(
    checks: list[Check], table: Path | None, export: Path | None, seconds: float
) -> bool:
    instances = list(dict.fromkeys(check.instance for check in checks if check.instance))
    if export and instances and not any(instance.model.is_classic for instance in instances):
        raise InputError(
            f"--export is for the plain makespan, as Brunner's table is, and these solutions are "
            f"for {instances[0].model.label}"
        )
    bounds = best_bounds(instances, table)
    doubt_lower_bounds(checks, bounds, seconds)
    entries = [bounds.get(c.instance.fingerprint) if c.instance else None for c in checks]
    _print_checks(checks, entries)

    records: dict[Entry, _Record] = {}
    for check, entry in zip(checks, entries, strict=True):
        if check.solution and entry and not check.fault:
            to_beat = records[entry][1].value if entry in records else entry.ub_best
            if check.solution.value < to_beat:
                records[entry] = entry, check.solution, check.found_by
    counts = Counter(check.fault.partition(":")[0] or _VALID for check in checks)
    say()
    say(
        f"{counts[_VALID]:,} valid, {counts[INVALID]:,} invalid, {counts[UNCHECKED]:,} unchecked. "
        f"The best published value is beaten on {counted(len(records), 'instance')}."
    )
    if records:
        say(tables_beaten(entry.ub_source for entry in records))
    if export:
        _export(list(records.values()), export)
    return counts[_VALID] == len(checks)


def _print_checks(checks: list[Check], entries: list[Entry | None]) -> None:
    pairs = list(zip(checks, entries, strict=True))
    models = [check.instance.model for check in checks if check.instance]
    problems = [check.instance.model.label if check.instance else "" for check in checks]
    values = [check.shown(check.solution.value) if check.solution else "" for check in checks]
    is_all_plain = all(model.is_classic for model in models)
    print_table(
        [
            Column("row", [str(number) for number in range(1, len(checks) + 1)], digits=0),
            Column("instance", [check.name for check in checks]),
            *([] if is_all_plain else [Column("problem", problems)]),
            Column(value_heading(models), values, digits=0),
            Column("published", [c.shown(e.ub_best) if e else "" for c, e in pairs], digits=0),
            Column("source", [e.ub_source if e else "" for e in entries], drop_order=1),
            Column("verdict", [_verdict(check, entry) for check, entry in pairs]),
        ]
    )


def _verdict(check: Check, entry: Entry | None) -> str:
    if check.fault or not check.solution:
        return check.fault
    return f"valid, {compare_with_published(check.solution.value, entry, check.decimals)}"


def _export(records: list[_Record], path: Path) -> None:
    plain = [record for record in records if record[0].problem == MAKESPAN]
    if others := len(records) - len(plain):
        warn(f"Brunner's table is for the plain makespan; leaving out {counted(others, 'record')}.")
    write_output(path, in_brunners_format(plain).encode())
    say(f"Wrote {counted(len(plain), 'record')} to {path}.")
