"""Which columns of a list of operations hold the job, the machine, the step and the time."""

from itertools import combinations
from typing import NamedTuple

from fsrun.reading import labels, words
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role, Rows

_MOST_KEYS = 6  # columns that are tried as the job or the machine
_LEAST_FILL = 0.7  # the share of all pairs of a job and a machine that a faulty list still has


class Keys(NamedTuple):
    job: Line
    machine: Line
    is_titled: bool  # both titles say what they are
    is_told: bool  # something shows which is which


class Columns(NamedTuple):
    keys: Keys
    time: Line
    order: Line | None  # gives the route, where the order of the rows does not


def assign_roles(columns: list[Line], names: str) -> Columns | None:
    """None unless they are a list of operations. `names` is the user's title for the jobs."""
    for column in columns:
        column.role = _role_by_itself(column, columns)
    free = [column for column in columns if column.role is Role.TIMES and column.kinds]
    chosen = [column for column in columns if names and column.title.casefold() == names.casefold()]
    if not (keys := _titled_keys(free, chosen) or _keys_by_form(free, chosen)):
        return None
    others = [column for column in free if column not in (keys.job, keys.machine)]
    numeric = [column for column in others if column.has_numbers]
    steps = [column for column in numeric if _is_step(column, keys.machine, len(others))]
    times = [c for c in numeric if c not in steps and _may_be_times(c, keys)]
    if not (time := _time_among(times, keys)):
        return None
    roles = dict.fromkeys(others, Role.NOTE) | dict.fromkeys(numeric, Role.CODE)
    roles |= dict.fromkeys(steps, Role.STEPS) | dict.fromkeys(times, Role.UNKNOWN)
    roles |= {keys.job: Role.NAMES, keys.machine: Role.MACHINES, time: Role.TIMES}
    for column, role in roles.items():
        column.role = role
    if keys.machine.is_all_numbers and words.is_a("step", keys.machine.title):
        steps.append(keys.machine)
    return Columns(keys, time, next(iter(steps), None))


def filled_down(column: Line) -> list[str]:
    """A job's name may stand only beside its first operation."""
    texts, last = [], ""
    for cell in column.cells:
        texts.append(last := cell.text or last)
    return texts


def _role_by_itself(column: Line, columns: list[Line]) -> Role:
    if column.holds_units:
        return Role.UNITS
    # As pandas melts a table, "value" is the time.
    is_melted = words.plain(column.title) == "value" and column is columns[-1]
    is_the_time = is_melted and not any(map(_is_timely, columns[:-1]))
    return Role.TIMES if is_the_time else words.role_of(column.title) or Role.TIMES


def _is_timely(column: Line) -> bool:
    is_a_symbol = words.plain(column.title) in ("p", "pij", "value")
    return is_a_symbol or bool(column.unit) or words.mentions("time", column.title)


def _may_be_times(column: Line, keys: Keys) -> bool:
    """A title such as "Process" heads codes, unless they vary within both job and machine."""

    def varies_within(key: Line) -> bool:
        return len(set(zip(key.texts, column.texts, strict=True))) > len(set(key.texts))

    is_a_kind = words.is_a("machine", column.title)
    varies = varies_within(keys.job) and varies_within(keys.machine)
    return not words.heads_names(column.title) or (is_a_kind and varies)


def _time_among(columns: list[Line], keys: Keys) -> Line | None:
    if len(columns) == 1:
        return columns[0]
    timely = list(filter(_is_timely, columns))
    if not timely or (len(timely) > 1 and not keys.is_titled):
        return None  # likelier a table with a column for each machine

    def merit(column: Line) -> tuple[bool, bool, bool]:
        title = column.title
        return not words.mentions("idle", title), words.mentions("work", title), column in timely

    return max(columns, key=merit)


def _is_step(column: Line, machine: Line, rivals: int) -> bool:
    """By its title, or by having one number for each machine."""
    if words.heads_names(column.title) or words.is_a("step", column.title):
        return words.mentions("step", column.title)
    pairs = set(zip(machine.texts, column.texts, strict=True))
    is_by_machine = len(pairs) == len(set(machine.texts)) == len(set(column.texts))
    return rivals > 1 and is_by_machine and not _is_timely(column)


def _side_titled(column: Line) -> Rows | None:
    if words.plain(column.title) == "variable":
        return "machines"
    return words.side_headed(column.title)


def _titled_keys(columns: list[Line], chosen: list[Line]) -> Keys | None:
    def as_job(column: Line) -> tuple[int, bool]:
        """The finest that still groups rows, and a name before a number."""
        distinct = len(set(column.texts))
        return distinct if distinct < len(column.cells) else 0, not column.has_numbers

    def as_machine(column: Line) -> tuple[bool, bool]:
        return not column.has_numbers, not words.mentions("step", column.title)

    jobs = chosen or [column for column in columns if _side_titled(column) == "jobs"]
    machines = [c for c in columns if _side_titled(c) == "machines" and c not in chosen]
    if not (jobs and machines and any(map(_is_timely, columns))):
        return None
    return Keys(max(jobs, key=as_job), max(machines, key=as_machine), is_titled=True, is_told=True)


def _keys_by_form(columns: list[Line], chosen: list[Line]) -> Keys | None:
    """Two columns that name each pair of their values once."""
    titles = [column.title for column in columns[1:]]
    if labels.is_series(titles) and not all(map(str.islower, titles)):  # M1, M2, but not j, m, p
        return None
    repeating = sorted(filter(_may_be_a_key, columns), key=lambda column: column.has_numbers)
    for pair in combinations(repeating[:_MOST_KEYS], 2):
        first, second = sorted(pair, key=lambda column: column.position)
        if not set(chosen) <= set(pair) or not _name_each_pair(first, second, len(columns)):
            continue
        lead = _job_evidence(first, chosen) - _job_evidence(second, chosen)
        outer, inner = filled_down(first), filled_down(second)
        is_usual = outer[0] == outer[1] and len(set(outer)) >= len(set(inner))
        job, machine = (first, second) if lead >= 0 else (second, first)
        return Keys(job, machine, is_titled=False, is_told=bool(lead) or is_usual)
    return None


def _may_be_a_key(column: Line) -> bool:
    values = set(filled_down(column))
    repeats = 1 < len(values) <= _LEAST_FILL * len(column.cells)
    are_labels = bool(column.title) or not column.has_numbers or labels.is_numbering(list(values))
    is_a_machine = column.has_numbers and words.is_a("process", column.title)
    return repeats and are_labels and not (is_a_machine or _is_timely(column))


def _name_each_pair(first: Line, second: Line, width: int) -> bool:
    """With names and a single other column, it is a list even if some pairs are missing."""
    outer, inner = filled_down(first), filled_down(second)
    pairs, full = len(set(zip(outer, inner, strict=True))), len(set(outer)) * len(set(inner))
    is_plain = width == 3 and not (first.has_numbers or second.has_numbers)
    has_no_repeats = pairs == len(outer)
    return has_no_repeats and pairs >= full * (_LEAST_FILL if is_plain else 1)


def _job_evidence(column: Line, chosen: list[Line]) -> int:
    if chosen:
        return column in chosen
    names = list(dict.fromkeys(column.texts))[:50]
    sides = [words.side_mentioned(column.title), words.side_of(names)]
    return sides.count("jobs") - sides.count("machines") - words.are_processes(names)
