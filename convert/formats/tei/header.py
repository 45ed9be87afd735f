"""The title, the author and the date that a TEI header gives."""

from xml.etree.ElementTree import Element, TreeBuilder

from arcloom.convert.core.metadata import one_line
from arcloom.convert.formats.tei.events import Event

# The date of the work comes before that of its source, and that before the file's own.
_DATES = (
    ".//settingdesc//date",
    ".//creation//date",
    ".//correspaction[@type='sent']/date",
    ".//event[@type='print']",
    ".//sourcedesc//bibl[@type='firstEdition']//date",
    ".//sourcedesc//date[@type='print']",
    ".//sourcedesc//date",
    ".//event[@type='premiere']",
    ".//publicationstmt/date",
)


class Header:
    """Is told of the elements of a `teiHeader`, and of the events that `standOff` lists."""

    def __init__(self) -> None:
        self._builder = TreeBuilder()
        self._root, self._depth = self._builder.start("root", {}), 0

    def take(self, event: Event) -> None:
        """One that stands in a part which is not read as text."""
        name = event.name.lower()
        if event.attributes is not None and (self._depth or name in ("teiheader", "listevent")):
            self._builder.start(name, event.attributes)
            self._depth += 1
        elif self._depth and name:
            self._builder.end(name)
            self._depth -= 1
        elif self._depth:
            self._builder.data(event.text)

    def metadata(self) -> dict[str, str]:
        """Those that it has."""
        find = self._root.findall
        titles = find(".//titlestmt/title[@type='main']") + find(".//titlestmt/title")
        dates = (date for path in _DATES for date in find(path))
        found = {
            "title": next(filter(None, map(_text, titles)), ""),
            "author": "; ".join(filter(None, map(_name, find(".//titlestmt/author")))),
            "date": next(filter(None, map(_date, dates)), ""),
        }
        return {key: value for key, value in found.items() if value}


def _text(element: Element) -> str:
    return one_line("".join(element.itertext()))


def _name(author: Element) -> str:
    """In the first of its spellings, and without identifiers."""
    person = next(iter(author.findall("persname")), author)
    parts = [person.text or ""]
    for part in person:
        parts += [_text(part) * (part.tag not in ("idno", "note")), part.tail or ""]
    return one_line(" ".join(parts)).replace(" ,", ",")


def _date(element: Element) -> str:
    limits = (element.get(key) for key in ("when", "from", "notBefore"))
    return next(filter(None, limits), _text(element) * (element.tag == "date"))
