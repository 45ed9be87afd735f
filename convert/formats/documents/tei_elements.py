"""What the elements of TEI, and of simpler corpora, mean for their text; in lower case."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


DOCUMENTS = _names("tei tei.2 doc document text article")
# Inside these, a line break is a space, and an element that is not listed here is inline.
PARAGRAPHS = _names(
    "p par para paragraph ab head lg u item li cell td th speaker s salute signed dateline byline "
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
    "c seg l add supplied unclear choice corr reg expan sic orig abbr ex am app lem subst g"
)
# Their text is read after the paragraph in which they stand.
NOTES = _names("note footnote figure stage")
# Left out altogether.
HEADERS = _names("teiheader header cesheader idsheader facsimile standoff sourcedoc script style")
# Their text is no part of the reading text, and is kept as an attribute.
UNREAD = _names("del fw figdesc desc surplus index")
# Of an element that offers several readings, the first that is not listed with it is read.
READINGS = {"choice": _names("sic orig abbr am"), "app": frozenset[str]()}
# These part two words, unless they say break="no".
LINE_BREAKS = _names("lb br cb")
BREAKS = LINE_BREAKS | _names("l space gap")
WORD = "w"
