"""Enhanced graphs from basic trees, by the rules in `configs/enhanced`."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.core.sentence import BLANK, Sentence, relation
from arcloom.convert.core.type_checks import typed
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.convert.grew.commands import Failure
from arcloom.convert.grew.graph import NEXT_CONJUNCT, Edge, Graph, Node
from arcloom.convert.grew.labels import ENHANCED
from arcloom.convert.grew.results import sentence_of
from arcloom.convert.grew.rules import RuleSet
from arcloom.convert.grew.sources import shipped_texts, text_in
from arcloom.convert.io.settings import read_table
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading, takes_reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.languages.facts import DEFAULT, commonest_words, required_code

_SAMPLE_SENTENCES = 100
# A scheme is not UD's if more than this share of its arcs have other relations.
_MOST_FOREIGN = 0.15


@functools.cache
def _rules(language: str) -> RuleSet:
    files = shipped_texts("enhanced", ".grs")
    path = files.get(language if len(language) == 2 else DEFAULT, files[DEFAULT])
    return RuleSet(text_in(path), sweeps=True)


@functools.cache
def _listed_markers(language: str) -> dict[str, frozenset[str]] | None:
    """Those that UD allows after each relation. None if it has no list for the language."""
    table = read_table("markers", "enhanced").get(language)
    return table and {name: frozenset(markers.split()) for name, markers in table.items()}


def enhanced(sentence: Sentence, language: str) -> Sentence:
    """A copy with new DEPS, and without the empty nodes of the old."""
    sentence.require_heads()
    bare = sentence.without_deps()
    graph = _starting_graph(bare)
    try:
        graph = next(_rules(language).strategy.results(graph, True))
        for edge in [edge for edge in graph.edges if not edge.is_basic]:
            graph.remove(edge)
            if edge.label != NEXT_CONJUNCT:
                edge.label = _listed_label(edge, _listed_markers(language))
                graph.add(edge)
        return sentence_of(graph, bare)
    except Failure as error:
        raise sentence.error(str(error)) from None


def _starting_graph(sentence: Sentence) -> Graph:
    """It has each edge twice: as a basic one, and as an enhanced one."""
    graph, last_conjunct = Graph.of(sentence, {}), dict[Node, Node]()
    for node, word in zip(graph.nodes[1:], sentence, strict=True):
        node.features["_lower"], head = word.form.lower(), node.ins[0].source
        graph.add(Edge(head, ENHANCED + node.ins[0].label, node))
        if word.deprel == "conj":
            if head in last_conjunct:
                graph.add(Edge(last_conjunct[head], NEXT_CONJUNCT, node))
            last_conjunct[head] = node
    return graph


def _listed_label(edge: Edge, listed: dict[str, frozenset[str]] | None) -> str:
    """An enhanced edge's label, with as much of its marker and its case as UD allows."""
    name, _, rest = edge.label.removeprefix(ENHANCED).partition(":")
    features = edge.target.features
    markers = [features[key] for key in ("_case", "_mark", "_cc", "_in") if key in features]
    parts = rest.split(":")
    added = [part for part in parts if part in markers]
    if listed is None or not added:
        return edge.label
    base = ":".join([ENHANCED + name, *(part for part in parts if part not in markers)])
    marker, case = added[0], features.get("Case", "").lower()
    choices = ":".join(added), f"{marker}:{case}", marker, case
    return next((f"{base}:{choice}" for choice in choices if choice in listed.get(name, ())), base)


def require_universal(labels: Iterable[str], origin: str) -> None:
    """Refuse relations of another scheme. The rules would give nonsense, in place of its DEPS."""
    counts = Counter(relation(label) for label in labels)
    foreign = Counter({name: n for name, n in counts.items() if name not in UNIVERSAL_RELATIONS})
    if foreign.total() > _MOST_FOREIGN * counts.total():
        examples = ", ".join(name for name, _ in foreign.most_common(4))
        cause = f"enhanced graphs need Universal Dependencies, which lack the relations {examples}"
        raise DataError(cause, origin, skippable=False)


def _language_of(sentences: list[Sentence]) -> str:
    forms = [word.form.lower() for sentence in sentences for word in sentence]
    hits = {code: sum(map(forms.count, words)) for code, words in commonest_words().items()}
    best = max(hits, key=hits.__getitem__)
    return best if hits[best] > len(forms) / 20 else DEFAULT


def all_enhanced(sentences: Iterable[Sentence], language: str | None) -> Iterator[Sentence]:
    """Without a `language`, the first sentences tell it."""
    code, has_warned = language and required_code(language), False
    for path, of_file in itertools.groupby(sentences, lambda sentence: sentence.path):
        first = list(itertools.islice(of_file, _SAMPLE_SENTENCES))
        require_universal((word.deprel for sentence in first for word in sentence), path)
        if language is None and code != (code := _language_of(first)):
            log.info("Enhancing by the rules for the language %s; --language names another.", code)
        for sentence in itertools.chain(first, of_file):
            if not has_warned and any(word.deps != BLANK for word in sentence):
                log.warning("%s: its DEPS and empty nodes are replaced", path or "the input")
                has_warned = True
            yield enhanced(sentence, code or DEFAULT)


@typed
@takes_reading(*TEXT_OPTIONS)
def enhance(
    inputs: Sentences, *, language: str | None = None, **reading: Any
) -> Iterator[Sentence]:
    """Stream copies of trees in Universal Dependencies, with their enhanced graphs in `deps`.

    `language` is a code or a name, such as `de` or `German`. By default it is recognised.
    """
    return all_enhanced(Reader(Reading(**reading), needs_heads=True).given(inputs), language)
