"""From checked sentences to all that training needs."""

import os
from collections import Counter
from dataclasses import dataclass
from typing import Any

import msgspec

from arcloom.convert.files.inputs import as_paths
from arcloom.convert.sentence import Sentence
from arcloom.convert.text.spacing import Spacing
from arcloom.parser.compiled.arrays import Floats
from arcloom.parser.config import TOKENS, TREE, Config
from arcloom.parser.training.data import hold_out
from arcloom.parser.training.distillation import teacher_sentences
from arcloom.parser.training.tasks import choose_tasks
from arcloom.parser.training.treebank import Treebank, choose_transitions, prepare
from arcloom.parser.training.vectors import read_vectors


@dataclass(frozen=True)
class Lessons:
    """`spaced` are the sentences as a text spells them. `record` describes the data, for people."""

    treebank: Treebank
    sentences: list[Sentence]
    spaced: list[Sentence]
    spacing: Spacing
    dev: list[Sentence]
    vectors: Floats | None
    record: dict[str, Any]


def plan_lessons(
    sentences: list[Sentence], dev: list[Sentence] | None, config: Config, threads: int
) -> Lessons:
    """Settle what is learned and how, and say so."""
    tasks, spacing = choose_tasks(sentences, config), Spacing(config.spacing)
    config, crossing = choose_transitions(sentences, config, is_wanted=TREE in tasks)
    if dev is None:
        sentences, dev = hold_out(sentences, config)
    spaced = spacing.where_missing(sentences) if TOKENS in tasks else sentences
    forms = Counter(word.form.lower() for sentence in sentences for word in sentence)
    names, vectors = list[str](), None
    if config.vectors:
        names, vectors = read_vectors(config.vectors, config.vectors_limit, forms)
    taught = teacher_sentences(config, sentences + dev, threads)
    # A model is passed on, so it records the names of files but not where they lay.
    files = {
        key: os.path.basename(getattr(config, key)) for key in ("vectors", "teacher", "spacing")
    }
    texts = [os.path.basename(path.rstrip("/")) for path in as_paths(config.unlabelled or [])]
    config = msgspec.structs.replace(config, **files, unlabelled=texts or "")
    treebank = prepare(sentences + taught, config, len(sentences), names, tasks)
    if any(
        " " in new.form and " " not in old.form
        for own in zip(spaced, sentences, strict=True)
        for new, old in zip(*own, strict=True)
    ):
        treebank.description.joiner = spacing.file.joiner
    record = {
        "sentences": len(sentences),
        "words": forms.total(),
        # The share of the words of new text that the vocabulary can be expected to hold.
        "known_words": round(
            sum(n for n in forms.values() if n > config.min_count) / forms.total(), 2
        ),
        "taught_words": sum(map(len, taught)),
        "non_projective_sentences": crossing,
        "dev_sentences": len(dev),
    }
    return Lessons(treebank, sentences, spaced, spacing, dev, vectors, record)
