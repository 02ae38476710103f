"""Units in an xlsx file's number formats."""

import pytest

from support.files import edited, read, workbook


def saw_minutes(code, numbers=(2, 90)):
    """A number without a unit counts as minutes, with a warning."""
    rows = [["Job", "Saw", "Paint"], *([f"j{i}", n, "30 min"] for i, n in enumerate(numbers))]

    def add_format(sheet):
        for cell in sheet["B"][1:]:
            cell.number_format = code

    [instance], warnings = read(edited(workbook(Plan=rows), add_format))
    return instance.times[:, 0].tolist(), bool(warnings)


@pytest.mark.parametrize(
    "code",
    [
        '[=0]"-";0.0 "h"',
        '[<0]"?";[=0]"-";0 "h"',
        '0 "h";-0;"-";@',
        '[Blue]#,##0.0_) "h";[Red](0)',
        '"ca. "0.0 "h"',
        '"a;b "0 "h"',
        '"h "0',
        "0.0 [$h]",
        "0.0 [$h-407]",
        '0 "h/pc"',
        '0 "h (est.)"',
        '0" ( h )"',
        '[>=60]0 "h"',
        '[<60]0 "h";0',
        '[>60]"too long";0 "h"',
        'General" h"',
        '# ?/? "h"',
        '0.0E+00 "h"',
        '#\\\'##0 "h"',
        '[=1]0 "hour";0 "hours"',
    ],
)
def test_hours(code):
    assert saw_minutes(code) == ([120, 5400], False)


@pytest.mark.parametrize(
    "code", ['[>=60]0 "min";0 "h"', '[<60]0 "h";0 "min"', '[>50]0 "min";-0 "d";0 "h"']
)
def test_each_number_gets_the_unit_of_its_section(code):
    assert saw_minutes(code) == ([120, 90], False)


def test_a_zero_that_shows_as_a_dash_has_the_unit_too():
    assert saw_minutes('[=0]"-";0 "h"', (0, 2)) == ([0, 120], False)


@pytest.mark.parametrize(
    "code",
    [
        '0 "parts/h"',
        '0 "second pass"',
        '0 "h/100 pcs"',
        "0.00 [$€-407]",
        "$0",
        '0 "per h"',
        '0"h"00',
        '0.000, "h"',
        '0;0;0;@" h"',
    ],
)
def test_no_unit(code):
    assert saw_minutes(code) == ([2, 90], True)


def test_a_price_is_no_time():
    assert saw_minutes('0.00 "€"') == ([30, 30], False)  # those of the one machine that is left
