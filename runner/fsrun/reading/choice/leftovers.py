"""The rows of a sheet that no reading has given a role."""

from collections.abc import Iterator, Sequence

from fsrun.notices import listed
from fsrun.problem.units import UNIT_NAMES
from fsrun.reading import words
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.extent import holds_times
from fsrun.reading.layouts.reading import Doubt, Reading, rows_without_role


def doubts_of_leftovers(sheet: Sheet, readings: Sequence[Reading]) -> Iterator[Doubt]:
    """Titles, notes and comments may hold numbers too, but not rows of them."""
    narrowest = min(reading.table.shape[1] for reading in readings)

    def may_be_times(row: Row) -> bool:
        if row.text == str(len(readings)) and row is sheet.rows[0]:
            return False  # it counts the instances
        is_as_wide = row.figures >= max(narrowest, 2)
        if row.comment:  # or a job whose name begins with #
            return row.comment == "#" and is_as_wide and len(row.filled) > row.figures
        return row.has_numbers and (row.is_bare or (is_as_wide and holds_times(sheet, row)))

    if rows := list(filter(may_be_times, rows_without_role(sheet, readings))):
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        numbers = [number for reading in readings for number in reading.row_numbers]
        text = (
            f"{sheet.place(rows[0])}{more}: numbers that are left out, as nothing tells what they "
            f"are, but may belong to the times; --cells {min(numbers)}:{max(numbers)} settles it, "
            "and so does a wider range"
        )
        yield Doubt(text, ("cells",))


def doubts_of_notes(sheet: Sheet, readings: Sequence[Reading]) -> Iterator[Doubt]:
    """A note such as "Saw in hours, the others in minutes" cannot be followed."""
    lines = (line for reading in readings for line in (*reading.table.rows, *reading.table.columns))
    if any(line.unit for line in lines):
        return
    for row in sheet.rows:
        if not row.figures and len(units := words.units_spelt_out(row.text)) > 1:
            names = listed([UNIT_NAMES[unit] for unit in units])
            text = (
                f"{sheet.place(row)}: speaks of {names}, but "
                "bare numbers are all read in one unit; write each machine's unit in its title, "
                f"as in Saw (h), or else --unit {units[-1]} settles it"
            )
            yield Doubt(text, ("unit",))
