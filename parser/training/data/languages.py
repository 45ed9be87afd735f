"""The training data of a multilingual model, in which each sentence has a comment `# lang`."""

from collections.abc import Sequence
from dataclasses import replace

import msgspec
import numpy as np

from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.sentence import BLANK, Sentence, relation
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.languages.facts import ANY, facts_of, language_code
from arcloom.parser.models.config import Config
from arcloom.parser.models.description import LanguageRecord
from arcloom.parser.models.multilingual import UNKNOWN, tag_parts
from arcloom.parser.training.data.analyses import choose_analyses
from arcloom.parser.training.data.arcs import kept_rules
from arcloom.parser.training.data.examples import NO_OUTPUT
from arcloom.parser.training.data.treebank import Treebank

# Every so many sentences are learned a second time, as if their language were unknown.
_UNKNOWN_EVERY = 16


def language_of(sentence: Sentence) -> str:
    """The code that its comment names, or UNKNOWN."""
    return language_code(comment_value(sentence, "lang"))


def by_language(sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
    """The sentences of each language, in their order."""
    found: dict[str, list[Sentence]] = {}
    for sentence in sentences:
        found.setdefault(language_of(sentence), []).append(sentence)
    return found


def is_multilingual(sentences: Sequence[Sentence], config: Config) -> bool:
    """Whether the model is to be told each sentence's language."""
    is_able = config.layers and "upos" in config.tasks and not config.init
    return bool(config.language == ANY and is_able and any(map(language_of, sentences)))


def unknown_copies(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Some of the sentences, with only what is universal: no language, features or subtypes."""
    copies = [sentence.copy() for sentence in sentences[::_UNKNOWN_EVERY]]
    for copy in copies:
        copy.comments = []
        for word in copy:
            word.xpos, word.feats, word.deprel = BLANK, BLANK, relation(word.deprel)
    return copies


def with_languages(treebank: Treebank, sentences: Sequence[Sentence]) -> Treebank:
    """The treebank of some sentences, in which each word's analysis is one of its language's."""
    description, groups = treebank.description, {UNKNOWN: [], **by_language(sentences)}
    numbers = {code: number for number, code in enumerate(groups)}
    codes = ints(numbers[language_of(sentence)] for sentence in sentences)
    language_of_word = np.repeat(codes, treebank.tokens.lengths)
    label_of = description.layout().label_of
    targets, records = np.empty_like(treebank.analysis_of), dict[str, LanguageRecord]()
    # A label of each group of arcs, in case that a language's few trees lack one.
    firsts = [
        int(np.bincount(label_of[treebank.outputs.clip(0)])[group].argmax())
        for group in description.groups
    ]
    usual = {group[first] for group, first in zip(description.groups, firsts, strict=True)}
    for code, some in groups.items():
        words = [word for sentence in some for word in sentence]
        analyses, found, _ = choose_analyses(words, len(words), description.tasks)
        is_here = language_of_word == numbers[code]
        targets[is_here] = np.where(found < len(analyses), found, NO_OUTPUT)
        outputs = treebank.outputs[is_here]
        labels = set(label_of[outputs[outputs != NO_OUTPUT]].tolist())
        lacking = [group for group in description.groups if labels.isdisjoint(group)]
        records[code] = LanguageRecord(
            analyses="".join("\t".join(analysis) + "\n" for analysis in analyses),
            labels=sorted(labels | (usual if lacking else set())),
            context=facts_of(code).context if description.encoder else "",
            keeps=kept_rules(some),
        )
    every = {analysis for record in records.values() for analysis in record.analysis_list()}
    description = msgspec.structs.replace(
        description,
        analyses=records[UNKNOWN].analysis_list(),
        languages=records,
        tag_parts=sorted({part for analysis in every for part in tag_parts(analysis)}),
    )
    return replace(
        treebank, description=description, analysis_of=targets, language_of=language_of_word
    )
