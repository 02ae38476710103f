"""Takes the tables of setups out of a sheet, so that none is mistaken for an instance."""

from typing import NamedTuple

from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.layouts.setups.announced import cut_bare_matrix, cut_setups_before
from fsrun.reading.layouts.setups.canvas import Canvas
from fsrun.reading.layouts.setups.lists import cut_list
from fsrun.reading.layouts.setups.matrices import cut_matrices
from fsrun.reading.layouts.setups.tables import SetupTable


class Parted(NamedTuple):
    rest: Sheet
    tables: list[SetupTable]


def cut_setups(sheet: Sheet, is_chosen: bool = False) -> Parted:
    """`is_chosen` if the user says that it holds setups."""
    canvas = Canvas(sheet, is_chosen)
    for top in canvas.possible_headers():
        for cut in (cut_list, cut_matrices, cut_bare_matrix, cut_setups_before):
            cut(canvas, top)
    canvas.share_remarks()
    return Parted(canvas.rest(), canvas.tables)
