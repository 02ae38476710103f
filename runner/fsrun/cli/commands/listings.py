"""`fsrun variants` and `fsrun instances`."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fsrun import catalogue
from fsrun.analysis.tables import Column
from fsrun.catalogue import Entry, library
from fsrun.catalogue.sets import published
from fsrun.cli.views.terminal import note, print_table, say
from fsrun.notices import counted
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Shop
from fsrun.problem.posing import Terms
from fsrun.reading.choices import Choices
from fsrun.request.config import read_config
from fsrun.request.inputs import check_choices_apply, instance_words, posed_instances, split_list
from fsrun.request.selection import benchmarks_of
from fsrun.request.variants import choose_variants, registered
from fsrun.solvers.names import NAMES, general_form, parameters_of
from fsrun.solvers.parameters import describe_parameters
from fsrun.solvers.variants import Variant

_FETCHES_BETWEEN_NOTES = 60


def list_variants(names: str | None, config: Path | None) -> None:
    _, solvers = read_config(config)
    every = list(dict.fromkeys([*NAMES, *registered(), *solvers]))
    words = split_list(every if names is None else names, "variants")
    rows = []
    for variant in choose_variants(words, solvers):
        start = variant.start.name if variant.start and variant.search else ""
        rows.append((variant.name, start, _problems_of(variant), _method_of(variant)))
        parameters = describe_parameters(variant.search) if parameters_of(variant) else []
        rows += [("", "", "", f"  {setting}: {meaning}") for setting, meaning in parameters]
    titles = "variant", "start", "problems", "method"
    print_table([Column(title, cells) for title, *cells in zip(titles, *rows, strict=True)])
    note("Sets: starts, thesis, all (which leaves out tabu and exact).")
    note("A variant for all problems takes every shop and objective, setups and release dates.")
    note("Other numbers work too, as in mneh50, 9dp or 3m8e40p.")
    note("Parameters go in brackets, as in 'ig[d=4,t=0.5]', or in --vary.")


def _method_of(variant: Variant) -> str:
    form = general_form(variant)
    return variant.describe() if form in ("", variant.name) else f"{form}: {variant.describe()}"


def _problems_of(variant: Variant) -> str:
    return "all" if variant.applies_to(Model(Shop.BLOCKING)) else "plain makespan"


class _Listed(NamedTuple):
    item: Entry | Instance
    fingerprint: str  # of the problem posed; empty where it would take the times to tell
    published: Entry | None


def list_instances(names: str, choices: Choices, terms: Terms) -> None:
    check_choices_apply(words := instance_words(names), choices)
    listed = [row for word in words for row in _listed(word, choices, terms)]

    def column(field: str, drop_order: int = 0, is_number: bool = True) -> Column:
        cells = [getattr(row.published, field, None) for row in listed]
        return Column(field, cells, 0 if is_number else None, drop_order=drop_order)

    columns = [
        Column("instance", [row.item.name for row in listed]),
        Column("size", [f"{row.item.n}x{row.item.m}" for row in listed], digits=0),
        column("lb_original", 2),
        column("ub_original", 1),
        column("lb_best"),
        column("ub_best"),
        column("status", is_number=False),
        column("ub_source", 3, is_number=False),
        column("lb_source", 4, is_number=False),
        Column("fingerprint", [row.fingerprint for row in listed], drop_order=5),
    ]
    print_table([column for column in columns if any(column.cells)])
    problems = {row.published.problem for row in listed if row.published}
    if problems - {catalogue.MAKESPAN}:
        note(f"The values are for {' and for '.join(sorted(problems))}.")
    _tell_of_other_values(listed)
    note("docs/results.md and docs/collections.md give the sources in full.")


def _listed(word: str, choices: Choices, terms: Terms) -> Iterator[_Listed]:
    """The catalogue answers for itself, so that an instance need not be fetched or generated."""
    if entries := benchmarks_of(word, terms=terms):
        for entry in entries:
            values = published(entry, terms)
            yield _Listed(entry, values.fingerprint if values else "", values)
        return
    for posed in posed_instances([word], choices=choices, terms=terms):
        yield _Listed(posed, posed.fingerprint, catalogue.look_up(posed.fingerprint))


def _tell_of_other_values(listed: list[_Listed]) -> None:
    bare = [row.item for row in listed if isinstance(row.item, Entry) and not row.published]
    if bare:
        problems = " or ".join(dict.fromkeys(entry.problem for entry in bare))
        note(
            f"fsrun has no values for {counted(len(bare), 'instance')} on these terms, but has "
            f"for {problems}; --objective and --shop choose the problem."
        )


def fetch_instances(collection: str, source: str | None) -> None:
    def on_saved(done: int, total: int) -> None:
        if done % _FETCHES_BETWEEN_NOTES == 0:
            note(f"{done}/{total}")

    size = library.fetch(collection, source, on_saved)
    say(f"All {counted(size, 'instance')} of {collection} are here, and match their fingerprints.")
