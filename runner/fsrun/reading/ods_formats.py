"""An ods file's number formats, and the styles that name them."""

from xml.etree.ElementTree import Element

from fsrun.reading.number_formats import NumberFormat, Section, as_currency, splits_number

_FORMATS = ("number-style", "currency-style", "text-style")
_DIGITS = ("number", "fraction", "scientific-number")


def name_of(element: Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


class Formats:
    """A cell's style names a format, or else inherits that of its parent."""

    def __init__(self) -> None:
        self._formats: dict[str, NumberFormat] = {}
        self._styles: dict[str, dict[str, str]] = {}

    def add(self, styles: Element) -> None:
        for style in styles.iterfind(".//{*}style"):
            if (about := attributes(style)).get("family") == "table-cell":
                self._styles[about.get("name", "")] = about
        forms = {attributes(e).get("name", ""): e for e in styles.iter() if name_of(e) in _FORMATS}
        self._formats |= {name: (_own_section(form),) for name, form in forms.items()}
        for name, form in forms.items():
            rules = map(attributes, form.iterfind("{*}map"))
            self._formats[name] = (*map(self._section_of, rules), *self._formats[name])

    def of(self, style: str) -> NumberFormat:
        seen = set()
        while style in self._styles and style not in seen:
            seen.add(style)
            if form := self._styles[style].get("data-style-name"):
                return self._formats.get(form, ())
            style = self._styles[style].get("parent-style-name", "")
        return ()

    def _section_of(self, rule: dict[str, str]) -> Section:
        """The rule hands some of a format's numbers to another format."""
        section = self._formats.get(rule.get("apply-style-name", ""), (Section(),))[-1]
        return section._replace(condition=rule.get("condition", ""))


def _own_section(form: Element) -> Section:
    if not any(name_of(part) in _DIGITS for part in form):  # it shows no number
        return Section()
    before, text, alters = "", "", False
    for part in form:
        if name_of(part) in _DIGITS:
            before, text = before + text, ""
            is_scaled = "display-factor" in attributes(part)
            alters = is_scaled or splits_number(inner.text or "" for inner in part)
        elif name_of(part) == "text":
            text += part.text or ""
        elif name_of(part) == "currency-symbol":
            text += as_currency(part.text or "")
    return Section(before, text, alters=alters)
