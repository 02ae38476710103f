"""`fsrun variants` and `fsrun instances`."""

from fsrun.cli.lists import split_list
from fsrun.cli.terminal import Column, note, print_table
from fsrun.problem import catalogue
from fsrun.problem.selection import select_instances
from fsrun.solvers.names import select_variants


def list_variants(names: str) -> None:
    variants = select_variants(split_list(names, "variants"))
    print_table(
        [
            Column("variant", [variant.name for variant in variants], is_number=False),
            Column("start", [v.start.name if v.search else "" for v in variants], is_number=False),
            Column("method", [variant.describe() for variant in variants], is_number=False),
        ]
    )
    note("Sets: starts, thesis, all. Other numbers work too, as in mneh50, 9dp or 3m8e40p.")


def list_instances(names: str) -> None:
    instances = select_instances(split_list(names, "instances"))
    entries = [catalogue.look_up(instance.fingerprint) for instance in instances]

    def published(field: str, drop_order: int = 0) -> Column:
        cells = [str(getattr(entry, field)) if entry else "" for entry in entries]
        return Column(field, cells, not field.endswith("source"), drop_order)

    statuses = [("open" if e.is_open else "solved") if e else "unknown" for e in entries]
    print_table(
        [
            Column("instance", [instance.name for instance in instances], is_number=False),
            Column("size", [f"{instance.n}x{instance.m}" for instance in instances]),
            published("lb_original", 2),
            published("ub_original", 1),
            published("lb_best"),
            published("ub_best"),
            Column("status", statuses, is_number=False),
            published("ub_source", 3),
            published("lb_source", 4),
            Column("fingerprint", [i.fingerprint for i in instances], False, drop_order=5),
        ]
    )
    note("Original bounds: Taillard (1993). Best: O. Brunner, doi 10.5281/zenodo.16328984.")
