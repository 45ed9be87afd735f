"""What the elements of TEI, and of simpler corpora, mean for their text; in lower case."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


DOCUMENTS = _names("tei tei.2 doc document text article")
# Inside these, a line break is a space, and an element that is not listed here is inline.
PARAGRAPHS = _names(
    "p par para paragraph ab head lg u item li cell td th s salute signed dateline byline "
    "trailer h1 h2 h3 h4 h5 h6"
)
SENTENCE = "s"
# These end the text before them wherever they stand.
BLOCKS = PARAGRAPHS | _names(
    "div div1 div2 div3 div4 div5 div6 div7 body front back group floatingtext sp list ul ol table "
    "row tr opener closer postscript epigraph argument blockquote section"
)
# These are inline even outside a paragraph.
INLINE = _names(
    "a b i em strong sup sub span hi emph name persname placename orgname geogname forename "
    "surname rs ne ref date time num measure foreign term gloss q said socalled mentioned w pc "
    "c seg l add supplied unclear choice corr reg expan sic orig abbr ex am app lem subst g "
    "rdg rdggrp restore ruby rb linkgrp link"
)
# Their text is read after the paragraph in which they stand.
NOTES = _names("note footnote figure stage")
# Whoever speaks in these does not speak their notes. The SPEAKER element is the label before one.
SPEECHES, SPEAKER = _names("sp u"), "speaker"
DIVISIONS = _names("div div1 div2 div3 div4 div5 div6 div7")
# Left out altogether.
HEADERS = _names(
    "teiheader header cesheader idsheader facsimile standoff sourcedoc script style binaryobject "
    "spangrp interpgrp fs fvlib flib timeline"
)
# Their text is no part of the reading text, and is kept as an attribute.
UNREAD = _names("del fw figdesc desc surplus index speaker metamark rt rp interp wit witdetail")
# Of an element that offers several readings, the first that is not listed with it is read.
READINGS = {"choice": _names("sic orig abbr am"), "app": _names(""), "rdggrp": _names("")}
# White space directly inside these only lays out the file.
WITHOUT_TEXT = _names("choice app rdggrp subst ruby linkgrp")
# These part two words, unless they say break="no". Others do if they say break="yes".
LINE_BREAKS = _names("lb br cb")
BREAKS = LINE_BREAKS | _names("l space gap")
WORD, TOKENS, LINKS, LINK = "w", _names("w pc"), "linkgrp", "link"


def is_unread(name: str, attributes: dict[str, str], parent: str) -> bool:
    """Whether an element is no part of the reading text. `restore` cancels a change."""
    if parent == "restore" and name in ("del", "add"):
        return name == "add"
    is_annotation = name == "span" and not attributes.keys().isdisjoint(("from", "target"))
    is_label = name == "note" and attributes.get("type") == SPEAKER
    return name in HEADERS or name in UNREAD or is_annotation or is_label
