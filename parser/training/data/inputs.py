"""Reading and checking the training and dev data."""

import math
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.errors import DataError, UsageError, log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.io import guard
from arcloom.convert.reader import unused_options
from arcloom.convert.reader.inputs import Sentences, names_or_sentences
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.check import CheckReport
from arcloom.convert.trees.heads import tree_fault
from arcloom.parser.models.config import TREE, Config
from arcloom.parser.training.data.splits import dev_files, split_folders

_ERRORS_SHOWN = 20


class Treebanks(NamedTuple):
    """The training sentences, any dev sentences, and the treebanks with other conventions."""

    main: list[Sentence]
    dev: list[Sentence] | None
    others: list[list[Sentence]]


def load_treebanks(
    reading: Reading,
    data: Sentences,
    dev: Sentences | None,
    also: Sentences | None,
    needs_trees: bool,
) -> Treebanks:
    """Read and check all that a training learns from. No output may replace one of its files."""
    main, held = load_checked(reading, data, dev, needs_trees)
    others = load_others(reading, also, needs_trees)
    unused_options.refuse()
    for path in {sentence.path for part in (main, held or [], *others) for sentence in part}:
        guard.note_input(path)
    return Treebanks(main, held, others)


def has_arcs(sentence: Sentence) -> bool:
    """Whether any of its words has a head."""
    return any(word.head is not None for word in sentence)


def load_checked(
    reading: Reading, data: Sentences, dev: Sentences | None, needs_trees: bool
) -> tuple[list[Sentence], list[Sentence] | None]:
    """The training sentences, and any dev sentences. Every error is named before one is raised."""
    errors: list[DataError] = []
    reader = Reader(reading, on_invalid=None if reading.skip_invalid else errors.append)
    if dev is not None:
        names, sentences = names_or_sentences(dev)
        dev = dev_files(names) or sentences
    names, sentences = names_or_sentences(data)
    names, found = split_folders(names, dev is not None)
    dev = found or dev
    train = _trees(reader, names or sentences, "training", errors, needs_trees)
    held = None if dev is None else _trees(reader, dev, "dev", errors, needs_trees)
    _raise_first(errors, is_general=not train)
    report = CheckReport()
    report.survey(train, held)
    for warning in report.warnings:
        if needs_trees or "labels" not in warning:
            log.warning("%s", warning)
    return train, held


def load_others(
    reading: Reading, also: Sentences | None, needs_trees: bool
) -> list[list[Sentence]]:
    """Each file or folder that is named is one treebank. So are all the given sentences."""
    if also is None:
        return []
    if not needs_trees:
        raise UsageError(f"other treebanks help only a model with the task {TREE}")
    names, sentences = names_or_sentences(also)
    errors: list[DataError] = []
    reader = Reader(reading, on_invalid=None if reading.skip_invalid else errors.append)
    given: list[Sentences] = [split_folders([name], True)[0] for name in names]
    given += [in_memory] if (in_memory := list(sentences)) else []
    treebanks = [_trees(reader, one, "other treebank's", errors, True) for one in given]
    _raise_first(errors, is_general=not all(treebanks))
    return treebanks


def _raise_first(errors: list[DataError], is_general: bool) -> None:
    if errors:
        for error in errors[1:_ERRORS_SHOWN]:
            log.warning("%s", error)
        if len(errors) > 1:
            log.warning("%d errors in all; `arcloom check` lists them", len(errors))
        errors[0].is_general = is_general
        raise errors[0]


def _trees(
    reader: Reader, given: Sentences, role: str, errors: list[DataError], needs_trees: bool
) -> list[Sentence]:
    sentences = [sentence for sentence in reader.given(given) if sentence]
    if not needs_trees:
        sentences = [s.with_arcs(range(len(s)), [BLANK] * len(s)) for s in sentences]
    if sentences and all(word.head is None for sentence in sentences for word in sentence):
        raise sentences[0].error(f"the {role} data has no heads: a treebank is needed", False)
    trees = []
    for sentence in sentences:
        try:
            if fault := tree_fault([word.head for word in sentence]):
                raise sentence.error(fault[1])
            trees.append(sentence)
            reader.faults.has_sound = True
        except DataError as error:
            reader.faults.reject(error)
    reader.faults.report()
    if not trees and not errors:
        raise DataError(f"the {role} data has no sentences", skippable=False)
    return trees


def hold_out(sentences: list[Sentence], config: Config) -> tuple[list[Sentence], list[Sentence]]:
    """Split off a seeded random share as dev data. A sentence without arcs could score nothing."""
    order = np.random.default_rng(config.seed).permutation(len(sentences)).tolist()
    order = [index for index in order if has_arcs(sentences[index])]
    count = min(math.ceil(config.held_out * len(order)), len(order) - 1)
    chosen = set(order[:count])
    if count:
        log.info("No dev data was given: holding out %d of %d sentences.", count, len(sentences))
    train = [sentence for index, sentence in enumerate(sentences) if index not in chosen]
    return train, [sentences[index] for index in sorted(chosen)]
