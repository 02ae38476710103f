"""The literal text in an ods file's number formats, such as the "h" of 0.0 "h"."""

from xml.etree.ElementTree import Element


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


class Formats:
    """A cell's style names a format, or else inherits that of its parent."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}  # by format
        self._first_sections: dict[str, str] = {}  # of formats such as 0 "h";-0 "h"
        self._styles: dict[str, dict[str, str]] = {}

    def add(self, styles: Element) -> None:
        for style in styles.iterfind(".//{*}style"):
            if (about := attributes(style)).get("family") == "table-cell":
                self._styles[about.get("name", "")] = about
        for form in styles.iterfind(".//{*}number-style"):
            name = attributes(form).get("name", "")
            self._texts[name] = "".join(part.text or "" for part in form.iterfind("{*}text"))
        for form in styles.iterfind(".//{*}map/.."):
            first = attributes(form.findall("{*}map")[0]).get("apply-style-name", "")
            self._first_sections[attributes(form).get("name", "")] = first

    def text_of(self, style: str) -> str:
        seen = set()
        while style in self._styles and style not in seen:
            seen.add(style)
            if form := self._styles[style].get("data-style-name"):
                return self._texts.get(self._first_sections.get(form, form), "").strip()
            style = self._styles[style].get("parent-style-name", "")
        return ""
