"""Every way of parsing, crossed with every option: it works, or is refused by name."""

import dataclasses
import functools

import pytest

from arcloom.convert import UsageError, read
from arcloom.parser import Parser
from arcloom.parser.pipeline.options import Options
from support import forms, rows

TEXT = "We met at the old harbour-side market\nIt was late and the shops were closed"
# Its first word has a wrong tag and a wrong arc, which only some options keep.
WORDS = rows("""
    1 They _ SYM _ _ 3 obj _ _
    2 really _ ADV _ _ _ _ _ _
    3 like _ VERB _ _ _ _ _ _
    4 harbour-side _ NOUN _ _ _ _ _ _
""")
LEXICON = ["harbour-side\tquay"]


def through(output, source, **fixed):
    def way(parser, folder, **options):
        (folder / "in").write_text(source)
        parser.parse_files(folder / "in", f"{folder}/{output}", **fixed, **options)
        return list(read(folder / output))

    return way


def from_file(method, source, *more):
    def way(parser, folder, **options):
        (folder / "in").write_text(source)
        return list(getattr(parser, method)(folder / "in", *more, **options))

    return way


def given(folder):
    (folder / "in").write_text(WORDS)
    return list(read(folder / "in"))


OF_TEXT = {
    "call": lambda parser, _, **options: parser(TEXT, **options),
    "parse_text": lambda parser, _, **options: parser.parse_text(TEXT, **options),
    "parse_texts": lambda parser, _, **options: next(parser.parse_texts([TEXT], **options)),
    "tokenise": lambda parser, _, **options: parser.tokenise(TEXT, **options),
    "parse_all of text": from_file("parse_all", TEXT),
    "select": from_file("select", TEXT, 2),
    "text to a file": through("out.conllu", TEXT),
    "text to a folder": through("out/", TEXT),
}
OF_WORDS = {
    "parse": lambda parser, folder, **options: [parser.parse(given(folder)[0], **options)],
    "parse_all": lambda parser, folder, **options: list(parser.parse_all(given(folder), **options)),
    "parse_all of a file": from_file("parse_all", WORDS),
    "words to a file": through("out.conllu", WORDS),
    "words to a folder": through("out/", WORDS),
}
# Each option's value, and what shows that it worked.
EFFECTS = {
    "beam": (4, lambda found: found[0].has_heads),
    "tags": ("replace", lambda found: found[0][0].upos != "SYM"),
    "confidence": (True, lambda found: found[0][0].confidence is not None),
    "keep_arcs": (True, lambda found: "They" not in forms(found[0]) or found[0][0].deprel == "obj"),
    "enhanced": (True, lambda found: found[0][0].deps != "_"),
    "offsets": (True, lambda found: "TokenRange" in found[0][0].misc),
    "lines": (True, lambda found: any("# line = 2" in one.comments for one in found)),
    "lexicon": (LEXICON, lambda found: any("harbour-side" in forms(one) for one in found)),
    "threads": (2, lambda found: len(found[0]) > 3),
}  # fmt: skip
REFUSED = {
    *((way, option) for way in OF_WORDS for option in ("offsets", "lines")),
    *((way, option) for way in list(OF_TEXT)[:4] for option in ("tags", "keep_arcs")),
    *(("tokenise", option) for option in ("beam", "confidence", "enhanced")),
    ("parse", "threads"),
    ("select", "confidence"),
}
load = functools.cache(Parser.load)


def test_every_option_is_tried():
    assert set(EFFECTS) == {field.name for field in dataclasses.fields(Options)}


@pytest.mark.parametrize("model", [None, "auto", "en-fast"])
@pytest.mark.parametrize("option", EFFECTS)
@pytest.mark.parametrize("way", OF_TEXT | OF_WORDS)
def test_an_option_works_or_is_refused_by_name(way, option, model, tmp_path):
    value, has_worked = EFFECTS[option]
    parse = functools.partial((OF_TEXT | OF_WORDS)[way], load(model), tmp_path, **{option: value})
    if (way, option) in REFUSED:
        with pytest.raises((UsageError, TypeError), match=option):
            parse()
    else:
        assert has_worked(parse())
