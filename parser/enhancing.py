"""Enhanced graphs from basic trees, by the rules in `configs/enhanced`."""

import functools
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from arcloom.convert.arguments import typed
from arcloom.convert.errors import log
from arcloom.convert.patterns.loading import shipped_texts, text_in
from arcloom.convert.patterns.request import ENHANCED
from arcloom.convert.reading.inputs import Sentences
from arcloom.convert.reading.options import TEXT_OPTIONS, Reading, takes_reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.rewriting.commands import Failure
from arcloom.convert.rewriting.graph import Edge, Graph
from arcloom.convert.rewriting.results import sentence_of
from arcloom.convert.rewriting.rules import RuleSet
from arcloom.convert.sentence import BLANK, Sentence
from arcloom.parser.text.languages import DEFAULT, commonest_words

_SAMPLE_SENTENCES = 100


@functools.cache
def _rules(language: str) -> RuleSet:
    files = shipped_texts("enhanced", ".grs")
    return RuleSet(text_in(files.get(language if len(language) == 2 else DEFAULT, files[DEFAULT])))


def enhanced(sentence: Sentence, language: str) -> Sentence:
    """A copy with new DEPS, and without the empty nodes of the old. The rules start from a graph
    that has each edge twice: as a basic one, and as an enhanced one."""
    sentence.require_heads()
    bare = sentence.copy()
    bare.extras = [
        own for own in bare.extras if "." not in own[1].partition("\t")[0] or own[1][0] == "#"
    ]
    for word in bare:
        word.deps = BLANK
    graph = Graph.of(bare, {})
    for node in graph.nodes[1:]:
        graph.add(Edge(node.ins[0].source, ENHANCED + node.ins[0].label, node))
    try:
        return sentence_of(next(_rules(language).strategy.results(graph, True)), bare)
    except Failure as error:
        raise sentence.error(str(error)) from None


def _language_of(sentences: list[Sentence]) -> str:
    forms = [word.form.lower() for sentence in sentences for word in sentence]
    hits = {code: sum(map(forms.count, words)) for code, words in commonest_words().items()}
    best = max(hits, key=hits.__getitem__)
    return best if hits[best] > len(forms) / 20 else DEFAULT


def all_enhanced(sentences: Iterable[Sentence], language: str | None) -> Iterator[Sentence]:
    """Without a `language`, the first sentences tell it."""
    remaining, has_warned = iter(sentences), False
    first = list(itertools.islice(remaining, _SAMPLE_SENTENCES))
    if language is None:
        language = _language_of(first)
        log.info("Enhancing by the rules for the language %s; --language names another.", language)
    for sentence in itertools.chain(first, remaining):
        if not has_warned and any(word.deps != BLANK for word in sentence):
            log.warning("%s: its DEPS and empty nodes are replaced", sentence.path or "the input")
            has_warned = True
        yield enhanced(sentence, language)


@typed
@takes_reading(*TEXT_OPTIONS)
def enhance(
    inputs: Sentences, *, language: str | None = None, **reading: Any
) -> Iterator[Sentence]:
    """Stream copies of trees in Universal Dependencies, with their enhanced graphs in `deps`.

    `language` is a code such as `de`. By default it is recognised.
    """
    return all_enhanced(Reader(Reading(**reading), needs_heads=True).given(inputs), language)
