"""A size line, and then a row for each job or for each machine."""

from collections.abc import Iterator
from itertools import takewhile

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.instance import check_size
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.extent import with_header
from fsrun.reading.layouts.pairs import are_pairs
from fsrun.reading.layouts.plain_table import read_table
from fsrun.reading.layouts.reading import Fit, Misfit, Reading
from fsrun.reading.layouts.size import Size, find_size
from fsrun.reading.layouts.sized import MOST_LEADING_ROWS, index_after, is_far_above, sized
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import timed
from fsrun.reading.roles import Role

_MOST_MARGINS = 2  # columns beside the times, such as each row's number and its total


def sized_table(spot: Spot) -> Iterator[Reading | Misfit]:
    if not (size := spot.size):
        return
    if reading := next(_readings(size), None):
        yield reading
    elif spot.start and not size.cells:
        return  # other figures after an instance, which begin with a zero
    elif size.is_binding and (size.stands_out or (size.machines == 2 and not size.extras)):
        yield from _misfit(size)


def _readings(size: Size) -> Iterator[Reading]:
    """The plainest first."""
    shapes = dict.fromkeys([(size.jobs, size.machines), (size.machines, size.jobs)])
    most_margins = _MOST_MARGINS if size.stands_out else 0
    for margins in range(most_margins + 1):
        for leading, run in _runs(size):
            for height, width in shapes:
                if 0 < height <= len(run) and _is_as_wide(run, width, margins):
                    yield from _with_rows(size, leading, run, (height, width))


def _runs(size: Size) -> Iterator[tuple[list[Row], list[Row]]]:
    """Where the times may begin: the rows before, and those that are alike from there on."""
    below, may_lead = size.below, size.stands_out or not size.extras
    most_skipped = MOST_LEADING_ROWS if may_lead else 0
    for skipped in range(min(most_skipped + 1, len(below))):
        leading, run = below[:skipped], _even_run(below[skipped:])
        differ = (
            is_far_above(row, run) or (size.stands_out and row.figures != run[0].figures)
            for row in leading
        )
        if all(differ):
            yield leading, run


def _is_as_wide(run: list[Row], width: int, margins: int) -> bool:
    if len(run) > 1 and len(run[0].filled) > 3 and are_pairs(run):
        return False
    has_bad_cells = not margins and len(run[0].filled) == width == len(run[-1].filled)
    return has_bad_cells or max(row.figures for row in run) == width + margins


def _even_run(rows: list[Row]) -> list[Row]:
    """The first rows that are alike in length, but for a label or a bad cell."""
    first, *rest = rows
    may_number_columns = first.filled[0].text in ("0", "1")
    lacks_corner = [row.figures for row in rest[:2]] == [first.figures + 1] * 2
    usual = rest[0] if may_number_columns and lacks_corner else first

    def is_alike(row: Row) -> bool:
        return row.figures == usual.figures or len(row.filled) == len(usual.filled)

    return [first, *takewhile(is_alike, rest)]


def _with_rows(
    size: Size, leading: list[Row], run: list[Row], shape: tuple[int, int]
) -> Iterator[Reading]:
    """More rows than the size gives may be the numbers of the columns, or their totals."""
    height, width = shape
    if len(run) == height + 1 and not leading and is_far_above(run[0], run[1:]):
        return  # the first is a leading row
    for count in range(height, min(height + 2, len(run)) + 1):
        rows = run[:count]
        extent = with_header(size.sheet, size.heading, rows, 0, height)
        reading = read_table(size.sheet, extent, shape)
        for column in timed(reading.table.columns)[width:]:
            column.take_as(Role.UNKNOWN, "the size line leaves no room for it")
        if reading.table.shape != shape:
            continue
        reading.lean(*orientation.by_size(size.jobs, size.machines, reading.table, size.is_stated))
        sized(reading, size, leading, rows)
        has_appendix = reading.end > index_after(size, rows[-1])
        if count == len(run) or has_appendix or _is_next_size(size, reading.end):
            reading.fit = _fit(size, reading.fit, rows)
            if reading.fit > Fit.POSSIBLE or count == len(run):
                yield reading
            return


def _is_next_size(size: Size, index: int) -> bool:
    """With two machines, a size line is as wide as the times."""
    following = find_size(size.sheet, index)
    if not following or following.above or len(following.extras) != len(size.extras):
        return False
    has_its_times = 0 < following.jobs <= len(following.below)
    is_alike = following.machines == size.machines and has_its_times
    return is_alike or (following.stands_out and bool(following.below))


def _fit(size: Size, usual: Fit, rows: list[Row]) -> Fit:
    """As wide as the times, a size line shows by its seed or bounds, which are longer."""
    if size.stands_out or not size.extras:
        return usual
    longest = max(len(cell.text) for row in rows for cell in row.cells)
    return usual if max(len(cell.text) for cell in size.extras) > longest else Fit.POSSIBLE


def _misfit(size: Size) -> Iterator[Misfit]:
    below, start = size.below, size.sheet.place(size.rows[0])
    has_a_side_as_width = bool(below) and below[0].figures in (size.jobs, size.machines)
    has_other_text = bool(size.heading) and len(size.heading[0].cells) != len(size.rows[0].cells)
    if size.extras and not (has_a_side_as_width or has_other_text):
        return  # likelier a table with a faulty row
    try:
        check_size(start, size.jobs, size.machines)
    except InputError as error:
        yield Misfit(Fit.LIKELY, str(error))
        return
    no_times = Misfit(Fit.LIKELY, f"{start}: gives a size, but no times follow")
    yield _wrong_row(size) if below else no_times


def _wrong_row(size: Size) -> Misfit:
    sheet, below = size.sheet, size.below
    widths = (size.machines, size.jobs, 2 * size.machines)
    width = next((row.figures for row in below[:3] if row.figures in widths), size.machines)
    is_by_machine = width == size.jobs and width != size.machines and not are_pairs(below)
    height = size.machines if is_by_machine else size.jobs
    rows = list(takewhile(lambda row: row.figures == width, below))
    if len(rows) < min(height, len(below)):
        odd = below[len(rows)]
        return size.misfit(sheet.place(odd), f"has {counted(odd.figures, 'number')}")
    after = next(size.sheet.rows_from(index_after(size, below[-1])), None)
    if len(rows) < height and after and len(after.filled) == width:
        return Misfit(Fit.LIKELY, f"{sheet.place(after)}: {after.text[:30]!r} is no row of times")
    return size.misfit(sheet.origin, f"has {counted(len(rows), 'row')} of times")
