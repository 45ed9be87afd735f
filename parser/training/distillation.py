"""Learning from a better model, with no text but the treebank's.

A teacher has learned its training sentences by heart, so its parses of them teach nothing new.
It parses variants instead, in which words are replaced by others with the same tags.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from arcloom.convert.errors import log
from arcloom.convert.sentence import Sentence, Word
from arcloom.parser.config import Config
from arcloom.parser.parser import Parser

_REPLACED = 0.5


def teacher_sentences(
    sentences: Sequence[Sentence], config: Config, threads: int
) -> list[Sentence]:
    """`teacher_copies` variants of each sentence, parsed by the teacher."""
    teacher, random = Parser.load(config.teacher), np.random.default_rng(config.seed)
    alike: defaultdict[tuple[str, ...], list[Word]] = defaultdict(list)
    for sentence in sentences:
        for word in sentence:
            alike[word.upos, word.xpos, word.deprel].append(word)

    def variant(sentence: Sentence) -> Sentence:
        words = []
        for word, (chance, pick) in zip(sentence, random.random((len(sentence), 2)), strict=True):
            others = alike[word.upos, word.xpos, word.deprel]
            words.append(others[int(pick * len(others))] if chance < _REPLACED else word)
        return Sentence(words)

    variants = (variant(sentence) for _ in range(config.teacher_copies) for sentence in sentences)
    parsed = list(teacher.parse_all(variants, threads=threads))
    log.info("The teacher parsed %d variants of the training sentences.", len(parsed))
    return parsed
