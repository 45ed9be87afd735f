"""What the front page asks of the server. The page keeps each sentence as CoNLL-U, in which
`Corrected=Head` or `Corrected=Arc` in MISC marks what the user has set."""

from typing import Any

import msgspec

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import (
    BLANK,
    Sentence,
    attributes,
    with_attribute,
    without_attributes,
)
from arcloom.convert.drawing.arcs import draw_arcs
from arcloom.convert.drawing.canvas import to_svg
from arcloom.convert.drawing.printable import printable
from arcloom.convert.trees.heads import tree_fault
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.pipeline import sinks
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import Router
from arcloom.parser.server.protocol import given_sentences
from arcloom.parser.server.refusals import RefusalError

_KEY, _HEAD, _ARC = "Corrected", "Head", "Arc"
_NARROWEST, _WIDEST = 280, 4000


class Ask(msgspec.Struct, forbid_unknown_fields=True):
    """A `text` to parse, or `conllu` to open, draw or correct. A correction gives a `word` a `head`
    or a `relation`; with neither, it is released. With `reparse`, all other arcs may change."""

    model: str = ""
    text: str | None = None
    conllu: str = ""
    width: int = 1100
    word: int = 0
    head: int | None = None
    relation: str | None = None
    reparse: bool = True


def opened(ask: Ask, router: Router) -> dict[str, Any]:
    """The sentences of a text or a file. A file's arcs stay, and the missing ones are added."""
    if ask.text is not None:
        pipeline = Pipeline(router, Options(threads=1))
        sentences = list(sinks.sentences(pipeline, pipeline.sources.text(ask.text)))
        return {"sentences": list(map(to_conllu, sentences)), "had_trees": False}
    texts, had_trees = [], False
    for sentence in given_sentences(ask.conllu, "conllu", with_arcs=True):
        check_stop()
        had_trees |= sentence.has_heads
        texts.append(to_conllu(sentence if sentence.has_heads else _around(sentence, router)))
    return {"sentences": texts, "had_trees": had_trees}


def drawn(ask: Ask, router: Router) -> dict[str, Any]:
    """Pictures for a width, and the relations to choose from."""
    room, views = min(max(ask.width, _NARROWEST), _WIDEST), []
    for sentence in given_sentences(ask.conllu, "conllu", with_arcs=True):
        check_stop()
        words = [
            {"form": w.form, "head": w.head, "relation": w.deprel, "corrected": _mark(w.misc)}
            for w in sentence
        ]
        svg = to_svg(draw_arcs(sentence, room=room))
        views.append({"text": printable(sentence.text), "svg": svg, "words": words})
    return {"views": views, "relations": sorted(router.main.labels)}


def corrected(ask: Ask, router: Router) -> dict[str, Any]:
    """One sentence after a correction."""
    found = list(given_sentences(ask.conllu, "conllu", with_arcs=True))
    if len(found) != 1 or not (
        0 < ask.word <= len(found[0]) and 0 <= (ask.head or 0) <= len(found[0])
    ):
        raise RefusalError("a correction needs one sentence, and words that it has")
    if ask.head == ask.word or (
        ask.relation is not None and ask.relation.split() != [ask.relation]
    ):
        raise RefusalError("a word cannot be its own head, and a relation is one word")
    given = (sentence := found[0]).copy()
    word = given[ask.word - 1]
    word.misc = without_attributes(word.misc, _KEY)
    if ask.head is not None:
        word.head, word.deprel, word.misc = ask.head, BLANK, with_attribute(word.misc, _KEY, _HEAD)
    if ask.relation is not None:
        word.deprel, word.misc = ask.relation, with_attribute(word.misc, _KEY, _ARC)
    for other_word in given:
        if ask.reparse and _mark(other_word.misc) != _ARC:
            other_word.head, other_word.deprel = (
                other_word.head if _mark(other_word.misc) else None,
                BLANK,
            )
    _make_room(given, ask.word)
    parse = _around(given.without_deps(), router)
    if all((a.head, a.deprel) == (b.head, b.deprel) for a, b in zip(sentence, parse, strict=True)):
        parse.extras = sentence.extras
        for new, old in zip(parse, sentence, strict=True):
            new.deps = old.deps
    return {"sentence": to_conllu(parse)}


def _mark(misc: str) -> str:
    return attributes(misc).get(_KEY, "")


def _around(sentence: Sentence, router: Router) -> Sentence:
    if not router.has_trees:
        raise RefusalError("this model has no parser")
    sentence.path = ""
    pipeline = Pipeline(router, Options(keep_arcs=True, threads=1))
    return next(sinks.sentences(pipeline, pipeline.sources.sentences([sentence])))


def _make_room(sentence: Sentence, number: int) -> None:
    """Open the one uncorrected arc that stands in the way of a word's new head: that of the old
    root, or that which closes a cycle."""
    heads, above = [word.head for word in sentence], list[int]()
    if heads[number - 1] == 0:
        above = [
            other_number
            for other_number, head in enumerate(heads, 1)
            if head == 0 and other_number != number
        ]
    elif tree_fault(heads):
        ancestor = heads[number - 1]
        while ancestor and ancestor != number and ancestor not in above:
            above.append(ancestor)
            ancestor = heads[ancestor - 1]
    for word in (sentence[other_ancestor - 1] for other_ancestor in reversed(above)):
        if not _mark(word.misc):
            word.head, word.deprel = None, BLANK
            return
