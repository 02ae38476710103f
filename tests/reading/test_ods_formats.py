"""Units in an ods file's number formats, wherever the format is set and whatever the cell shows."""

from xml.sax.saxutils import escape

import pytest

from support.files import ods, read

HOURS = '<number:number-style style:name="H"><number:number/><number:text> h</number:text>'
HOURS += "</number:number-style>"
WITH_SECTIONS = '<number:number-style style:name="Both"><number:text>-</number:text>'
WITH_SECTIONS += '<style:map style:apply-style-name="H"/></number:number-style>'
TWO = 'office:value-type="float" office:value="2"'
COMMENT = "<office:annotation><text:p>Ask first</text:p></office:annotation>"


def style(name, **about):
    words = " ".join(f'style:{key}-style-name="{value}"' for key, value in about.items())
    return f'<style:style style:name="{name}" style:family="table-cell" {words}/>'


def times_of(shown="2", *, cell="", row="", column="", comment="", own="", shared="", held=TWO):
    """Two jobs that each take 2 of some unit on the saw, and 30 minutes in the paint shop."""

    def text(words):
        start = '<table:table-cell office:value-type="string">'
        return f"{start}<text:p>{words}</text:p></table:table-cell>"

    def default(name):
        return f'table:default-cell-style-name="{name}"' if name else ""

    named = f'table:style-name="{cell}"' if cell else ""
    saw = f"<table:table-cell {named} {held}>"
    saw += f"{comment}<text:p>{shown}</text:p></table:table-cell>"
    lines = f"<table:table-column/><table:table-column {default(column)}/>"
    lines += f"<table:table-row>{text('Job')}{text('Saw')}{text('Paint')}</table:table-row>"
    for job in "ab":
        lines += f"<table:table-row {default(row)}>{text(job)}{saw}{text('30 min')}"
        lines += "</table:table-row>"
    [instance], _ = read(ods(lines, own, shared))
    return instance.times.tolist()


@pytest.mark.parametrize("place", ["cell", "row", "column"])
@pytest.mark.parametrize("shown", ["2", "h 2", "2.0E+00 h", "2 0/1 h"])
def test_the_format_gives_the_unit(place, shown):
    assert times_of(shown, own=HOURS + style("s", data="H"), **{place: "s"}) == [[120, 30]] * 2


def test_a_style_inherits_a_format_with_sections():
    shared = HOURS + WITH_SECTIONS + style("Hours", data="Both")
    assert times_of(cell="s", own=style("s", parent="Hours"), shared=shared) == [[120, 30]] * 2


def number_format(name, text="", digits="<number:number/>", kind="number", **rules):
    maps = "".join(
        f'<style:map style:condition="value(){escape(test)}" style:apply-style-name="{other}"/>'
        for other, test in rules.items()
    )
    parts = f"{digits}<number:text>{text}</number:text>{maps}"
    return f'<number:{kind}-style style:name="{name}">{parts}</number:{kind}-style>'


@pytest.mark.parametrize(
    ("condition", "minutes"), [("=0", 2), (">=60", 2), ("<60", 120), ("!=2", 2), ("=2", 120)]
)
def test_the_section_counts_whose_condition_holds(condition, minutes):
    styles = HOURS + number_format("N", " min", H=condition) + style("s", data="N")
    assert times_of(cell="s", own=styles) == [[minutes, 30]] * 2


def test_a_word_in_place_of_the_number_hides_no_unit():
    styles = HOURS + number_format("N", "short", digits="", H=">5") + style("s", data="N")
    assert times_of("short", cell="s", own=styles) == [[120, 30]] * 2


def test_a_unit_may_be_written_as_a_currency():
    digits = "<number:number/><number:currency-symbol>h</number:currency-symbol>"
    styles = number_format("N", digits=digits, kind="currency") + style("s", data="N")
    held = 'office:value-type="currency" office:value="2"'
    assert times_of(cell="s", own=styles, held=held) == [[120, 30]] * 2


@pytest.mark.parametrize("shown", ["1 2/2 h", "h 2", "2.0E+00 h", "ca. 2,0 h"])
def test_a_format_that_was_saved_without_its_text_leaves_the_unit_to_the_cell(shown):
    styles = number_format("N", digits="<number:fraction/>") + style("s", data="N")
    assert times_of(shown, cell="s", own=styles) == [[120, 30]] * 2


def test_a_format_that_scales_the_number_gives_no_unit():
    digits = '<number:number number:display-factor="1000"/>'
    styles = number_format("N", " h", digits) + style("s", data="N")
    assert times_of("0.002 h", cell="s", own=styles) == [[2, 30]] * 2


@pytest.mark.parametrize(
    ("time", "times"),
    [
        ("PT20H00M00S", [1200, 30]),
        ("PT26H00M00S", [1560, 30]),
        ("P1DT2H0M0S", [1560, 30]),
        ("PT26H00M30S", [93630, 1800]),
    ],
)
def test_a_time_cell_counts_in_seconds_only_if_it_has_some(time, times):
    assert times_of(held=f'office:value-type="time" office:time-value="{time}"') == [times] * 2


@pytest.mark.parametrize(
    ("date", "hours"),
    [("1899-12-30T23:00:00", 23), ("1899-12-31", 24), ("1900-01-01T02:00:00", 50)],
)
def test_a_time_that_shows_days_is_stored_as_a_date(date, hours):
    held = f'office:value-type="date" office:date-value="{date}"'
    assert times_of(held=held) == [[60 * hours, 30]] * 2


def test_a_currency_does_not_hide_a_number():
    held = 'office:value-type="currency" office:value="2"'
    assert times_of("2.00 €", held=held) == [[2, 30]] * 2


def test_a_cells_own_style_outranks_its_columns():
    styles = HOURS + style("hours", data="H") + style("plain", parent="plain")
    assert times_of(cell="plain", column="hours", own=styles) == [[2, 30]] * 2


def test_without_a_format_the_shown_unit_counts_and_a_comment_does_not():
    assert times_of("2 h", comment=COMMENT) == [[120, 30]] * 2
