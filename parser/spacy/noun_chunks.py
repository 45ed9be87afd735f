"""Noun chunks for Universal Dependencies trees. spaCy's own know only its own labels."""

from collections.abc import Iterator

from spacy.tokens import Doc, Span, Token

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.sentence import relation

_NOMINALS, _PENN_NOMINALS = ("NOUN", "PROPN", "PRON"), ("NN", "PRP", "WP", "EX")
# What belongs to a nominal's chunk from its left, and from its right.
_BEFORE = frozenset("amod clf compound det flat goeswith nummod nmod:poss nmod:desc".split())
_AFTER = frozenset("amod compound fixed flat goeswith".split())


def _is_among(token: Token, labels: frozenset[str]) -> bool:
    return token.dep_ in labels or relation(token.dep_) in labels


def noun_chunks(words: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """Each nominal with its determiners and modifiers, without its case marker or any clause."""
    doc, done = words.doc, -1
    if len(words) and not doc.has_annotation("DEP"):
        raise UsageError("noun chunks need a tree: run the arcloom component first")
    for token in words:
        is_nominal = (
            token.pos_ in _NOMINALS if token.pos_ else token.tag_.startswith(_PENN_NOMINALS)
        )
        if not is_nominal or token.i <= done or _is_among(token, _BEFORE | _AFTER):
            continue
        first = min(
            (left.left_edge.i for left in token.lefts if _is_among(left, _BEFORE)), default=token.i
        )
        last = token.i
        for right in token.rights:
            if _is_among(right, _AFTER) and right.left_edge.i == last + 1 and not right.n_rights:
                last = right.i
        yield max(first, done + 1), last + 1, doc.vocab.strings.add("NP")
        done = last
