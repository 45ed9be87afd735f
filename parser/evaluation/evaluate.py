"""Scoring parses against gold trees."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeGuard

import numpy as np

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.core.surface import running_text
from arcloom.convert.core.type_checks import typed
from arcloom.convert.io.guard import guarded, plan_output
from arcloom.convert.io.spacing import Spacing
from arcloom.convert.reader.inputs import Sentences, names_or_sentences
from arcloom.convert.reader.options import Name, Reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.trees.punctuation import marks_around
from arcloom.convert.trees.word_removal import without_words
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.treebanks import trees_in
from arcloom.parser.evaluation.alignment import stretches
from arcloom.parser.evaluation.report import Analysis
from arcloom.parser.evaluation.scores import Scores
from arcloom.parser.evaluation.tables import NO_HEAD, WordTable

INPUTS = {"text": "plain text", "tokens": "bare words", "tagged": "words with gold tags"}
_WORDS = ["Tokens", "Sentences", "Words"]
_GIVEN = {"text": [], "tokens": _WORDS, "tagged": [*_WORDS, "UPOS", "XPOS", "UFeats", "Lemmas"]}
_MARK = "\0"


class Parser(Protocol):
    """What scoring needs of `arcloom.parser.Parser`."""

    name: str

    @property
    def tasks(self) -> list[str]:
        """What it has learned."""

    def parse_all(self, sentences: Any, **options: Any) -> Iterator[Sentence]:
        """Parse sentences."""

    def parse_text(self, text: str, **options: Any) -> Sequence[Sentence]:
        """Parse plain text."""


@typed
def evaluate(
    gold: Sentences,
    system: Sentences | Parser,
    *,
    punctuation: bool = True,
    report: Name | None = None,
    input: str = "tagged",
    threads: int | None = None,
) -> Scores:
    """Score parses against `gold` trees. Each is a list of sentences, or a file to read.

    Their tokens and sentences may differ, as long as their text does not. `system` may also be a
    `Parser`, which is then given the gold data as its `input`: `text`, `tokens` or `tagged`.
    What it is given is not scored.
    Heads, relations and tags that are `_` in the gold trees are not scored.
    Without `punctuation`, that is not scored. `report` names an HTML file for an error analysis.

    The result has `uas`, `las`, `metrics`, `given`, `words`, `sentences` and `to_dict()`.
    """
    return scored(
        gold,
        system,
        Reading(),
        punctuation=punctuation,
        report=report,
        input=input,
        threads=threads,
    )


@guarded()
def scored(
    gold: Sentences,
    system: Sentences | Parser,
    reading: Reading,
    *,
    punctuation: bool = True,
    report: Name | None = None,
    input: str = "tagged",
    by_sentence: bool = False,
    threads: int | None = None,
) -> Scores:
    """`evaluate`, with options for reading the files."""
    if input not in INPUTS:
        raise UsageError(unknown("input", input, INPUTS))
    if report is not None:
        plan_output(report)
    needs_heads, (gold, gold_name) = True, named(gold)
    sources = {"Gold trees": gold_name}
    if is_parser(system):
        sources |= {"Model": system.name or "trained in this program", "Its input": INPUTS[input]}
        needs_heads = "tree" in system.tasks
        gold, system = trial(list(Reader(reading).given(gold)), system, input, threads=threads)
    else:
        system, sources["Parses"] = named(system)
    analysis = Analysis(scores := Scores(punctuation), report)
    scores.given = _GIVEN[input][:] if "Model" in sources else []
    scores.by_sentence = [] if by_sentence else None
    sides = (_tables(side, reading, scores, needs_heads) for side in (gold, system))
    for right, found in stretches(*sides):
        scores.add_tables(right, found)
        analysis.add(right, found)
    analysis.write(sources)
    return scores


def named(data: Any) -> tuple[Any, str]:
    """The same data, and what to call it."""
    names, sentences = names_or_sentences(data)
    shown = ", ".join("standard input" if name == "-" else name for name in names)
    return names or sentences, shown or "sentences from a program"


def is_parser(system: object) -> TypeGuard[Parser]:
    return hasattr(system, "parse_text")


def trial(
    gold: list[Sentence],
    parser: Parser,
    input: str,
    spacing: Spacing | None = None,
    threads: int | None = None,
) -> tuple[list[Sentence], list[Sentence]]:
    """The gold sentences as they are to be scored, and a parser's analysis of them."""
    if input == "text":
        gold = (spacing or Spacing()).where_missing(gold)
        return gold, parsed_text(gold, parser, threads)
    given = gold
    if input == "tokens":
        given = [Sentence([Word(word.form) for word in s], [], s.extras) for s in gold]
    return gold, list(parser.parse_all(given, threads=threads))


def _tables(data: Any, reading: Reading, scores: Scores, needs_heads: bool) -> Iterator[WordTable]:
    """Some heads may be blank, but not all."""
    (names, sentences), first = names_or_sentences(data), None
    for batch in trees_in(Reader(reading), names, False) if names else in_batches(sentences):
        table = scores.tables.of(batch)
        needs_heads = needs_heads and bool(np.all(table.rows["head"] == NO_HEAD))
        first = first or table
        yield table
    if needs_heads and first:
        first.sentence(0).require_heads(skippable=False)


def parsed_text(gold: list[Sentence], parser: Parser, threads: int | None = None) -> list[Sentence]:
    """Such punctuation is in no gold tree, so it is taken out of the parses again."""
    if not any(any(marks_around(word)) for sentence in gold for word in sentence):
        return list(parser.parse_text("".join(running_text(gold)), threads=threads))
    text, masked = _text(gold, str), _text(gold, lambda marks: _MARK * len(marks))
    found = parser.parse_text(text, threads=threads)
    for word in (word for sentence in found for word in sentence):
        if _MARK in (shown := masked[word.start : word.end]):
            word.form = shown.replace(_MARK, "")
    return [
        without_words(sentence, [not word.form for word in sentence])
        for sentence in found
        if any(word.form for word in sentence)
    ]


def _text(gold: list[Sentence], shown: Callable[[str], str]) -> str:
    copies = [sentence.copy() for sentence in gold]
    for word in (word for sentence in copies for word in sentence):
        before, after = map(shown, marks_around(word))
        word.form = before + word.form + after
    return "".join(running_text(copies))
