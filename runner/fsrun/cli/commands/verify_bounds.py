"""The part of `fsrun verify` that checks the bounds in a folder of `fsrun prove`."""

from collections import Counter
from pathlib import Path

from fsrun import catalogue
from fsrun.analysis.audit.proofs import Audit, check_claims
from fsrun.analysis.audit.replay import replay_sample
from fsrun.analysis.tables import Column
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.cli.views.terminal import note, print_table, say
from fsrun.notices import counted
from fsrun.problem.instance import Instance
from fsrun.results.bounds import BOUNDS, BoundsRow, read_bounds
from fsrun.results.instances import kept_instance

_STANDINGS = _PROVEN, _COVERED, _INVALID, _UNCHECKED = "proven", "covered", "INVALID", "unchecked"


def verify_bounds(
    folder: Path, given: list[Instance], best: dict[str, int], table: Path | None, seconds: float
) -> bool:
    """Returns whether all hold. `best` is the least Cmax of a valid solution, by fingerprint."""
    audits = [_audit_of(row, folder, given, best) for row in read_bounds(folder)]
    if not audits:
        say(f"{folder / BOUNDS} has no bounds yet.")
        return False
    note("Checking that the pieces cover their trees, and replaying a sample…")
    entries = best_bounds([audit.instance for audit in audits if audit.instance], table)
    check_claims(folder, audits, entries.get)
    replay_sample(audits, seconds)
    print_table(
        [
            Column("instance", _names_of(audits)),
            Column("lower", [audit.row.lower_bound for audit in audits], digits=0),
            Column("upper", [audit.row.upper_bound for audit in audits], digits=0),
            Column("pieces", [len(audit.pieces) for audit in audits], digits=0, drop_order=2),
            Column("replayed", [audit.pieces_replayed for audit in audits], digits=0, drop_order=1),
            Column("verdict", list(map(_verdict, audits))),
        ]
    )
    counts = Counter(map(_standing, audits))
    say()
    say(f"Bounds: {', '.join(f'{counts[word]:,} {word.lower()}' for word in _STANDINGS)}.")
    _tell_of_sample([audit for audit in audits if not audit.flaw])
    return not any(audit.flaw or audit.doubt for audit in audits)


def _audit_of(row: BoundsRow, folder: Path, given: list[Instance], best: dict[str, int]) -> Audit:
    matching = (instance for instance in given if instance.fingerprint == row.fingerprint)
    instance = next(matching, None) or kept_instance(folder, row.fingerprint, row.instance)
    audit = Audit(row, instance, best.get(row.fingerprint))
    entry = catalogue.look_up(row.fingerprint)
    if not instance:
        audit.doubt = (
            f"run `fsrun instances fetch {entry.collection}`" if entry else "give --instances"
        )
    # Readers of the file go by the name, so it must not be another instance's.
    if entry and (namesake := catalogue.named(row.instance)) and namesake != entry:
        audit.flaw = f"its fingerprint is that of {entry.name}"
    elif not entry and catalogue.named(row.instance):
        audit.remark = "not the benchmark of that name"
    return audit


def _names_of(audits: list[Audit]) -> list[str]:
    """A file that was edited between two proofs has a row for each version."""
    rows, uses = [audit.row for audit in audits], Counter(audit.row.instance for audit in audits)
    return [f"{r.instance} ({r.fingerprint})" if uses[r.instance] > 1 else r.instance for r in rows]


def _standing(audit: Audit) -> str:
    if audit.flaw or audit.doubt:
        return _INVALID if audit.flaw else _UNCHECKED
    return _PROVEN if audit.pieces_replayed == len(audit.pieces) else _COVERED


def _verdict(audit: Audit) -> str:
    if reason := audit.flaw or audit.doubt:
        return f"{_standing(audit)}: {reason}"
    words = [_standing(audit)]
    if audit.row.lower_bound == audit.row.upper_bound:
        words.append("optimal" if audit.row.permutation else "optimal if the table's order exists")
    return ", ".join(filter(None, [*words, audit.remark]))


def _tell_of_sample(audits: list[Audit]) -> None:
    pieces = [piece for audit in audits for piece, _ in audit.pieces]
    if not pieces:
        return
    replayed = sum(audit.pieces_replayed for audit in audits)
    share = sum(audit.nodes_replayed for audit in audits) / max(sum(p.nodes for p in pieces), 1)
    is_sample = replayed < len(pieces)
    more = f", with {share:.1%} of their nodes; --replay all replays the rest" if is_sample else ""
    say(f"Replayed {replayed:,} of {counted(len(pieces), 'piece')}{more}.")
