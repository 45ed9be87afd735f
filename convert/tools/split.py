"""Dividing a treebank into parts, with documents whole and duplicates together."""

import os
import random
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from arcloom.convert.core.errors import DataError, UsageError, log
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.core.units import Place, as_subset, placed
from arcloom.convert.formats.validity import writable
from arcloom.convert.io import guard
from arcloom.convert.io.output import check_writable, open_output
from arcloom.convert.io.receipts import Receipt
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading, takes_reading
from arcloom.convert.reader.reader import Reader

SHARES = (80, 10, 10)
Parts = list[list[Sentence]]
_NEW_DOCUMENT = re.compile(r"#\s*newdoc\b")
_NEW_PARAGRAPH = re.compile(r"#\s*new(?:par|doc)\b")
_PART_FILE = re.compile(r"(?:train|dev|test|fold-[0-9]+)\.conllu")
# A part may miss its share by this factor before smaller units are dealt out.
_UNEVEN = 3
# From so many files on, each is taken for a document.
_MANY_FILES = 10
# Sentences such as "Thanks." can tie most documents together. Then only longer ones count.
_LONG_ENOUGH = 6
# Groups above this share of the smallest part are dealt first, so that the others can even out.
_LARGE = 0.2


def _units(sentences: list[Sentence], opening: re.Pattern[str]) -> list[int]:
    """For each sentence, the first of its unit, which an `opening` comment starts. Without such
    comments, each sentence is a unit."""
    are_files = len({sentence.path for sentence in sentences}) >= _MANY_FILES
    firsts, is_open = list[int](), False
    for number, sentence in enumerate(sentences):
        is_new_file = not number or sentence.path != sentences[number - 1].path
        is_marked = any(map(opening.match, sentence.comments))
        firsts.append(firsts[-1] if is_open and not (is_marked or is_new_file) else number)
        is_open = is_marked or are_files or (is_open and not is_new_file)
    return firsts


def words_of(sentence: Sentence) -> str:
    """What duplicates have in common, however their tokens are cut."""
    return "".join(word.form for word in sentence).casefold()


def _groups(sentences: list[Sentence], units: list[int], shortest: int) -> list[int]:
    """For each sentence, the first of all that must stay with it."""
    leader, seen = units[:], dict[str, int]()

    def top(number: int) -> int:
        while leader[number] != number:
            leader[number] = leader[leader[number]]
            number = leader[number]
        return number

    for number, sentence in enumerate(sentences):
        if len(sentence) >= shortest:
            twin = seen.setdefault(words_of(sentence), number)
            first, second = sorted((top(twin), top(number)))
            leader[second] = first
    return list(map(top, range(len(sentences))))


def _sizes(sentences: list[Sentence], groups: list[int]) -> Counter[int]:
    sizes = Counter[int]()
    for sentence, group in zip(sentences, groups, strict=True):
        sizes[group] += len(sentence)
    return sizes


def assign(sentences: list[Sentence], shares: Sequence[float], seed: int) -> list[int]:
    """Each sentence's part. The shares are of the words."""
    if len(shares) < 2 or not all(0 < share < float("inf") for share in shares):
        raise UsageError("there must be two parts or more, each with a share above 0")
    total = sum(map(len, sentences))
    wanted = [total * share / sum(shares) for share in shares]
    levels = {
        "document": _units(sentences, _NEW_DOCUMENT),
        "paragraph": _units(sentences, _NEW_PARAGRAPH),
        "sentence": list(range(len(sentences))),
    }
    for level, units in levels.items():
        groups = _tied(sentences, units, max(wanted))
        if len(set(groups)) < len(shares):
            continue
        parts = _dealt(groups, _sizes(sentences, groups), wanted, seed)
        sizes = _sizes(sentences, parts)
        is_even = all(sizes[part] * _UNEVEN >= words for part, words in enumerate(wanted))
        if level == "document" or is_even or level == "sentence":
            if level != "document":
                log.info("There are too few documents to fill the parts: splitting by %s.", level)
            return parts
    cause = f"{len(set(groups))} distinct sentences cannot fill {len(shares)} parts"
    raise DataError(cause, skippable=False)


def _tied(sentences: list[Sentence], units: list[int], most_words: float) -> list[int]:
    """The groups of units that duplicates tie together."""
    groups = _groups(sentences, units, 0)
    largest = max(_sizes(sentences, groups).values(), default=0)
    if largest > most_words:
        looser = _groups(sentences, units, _LONG_ENOUGH)
        if max(_sizes(sentences, looser).values()) < largest:
            log.warning(
                "duplicates tie too many documents together, so those of under %d words may part",
                _LONG_ENOUGH,
            )
            return looser
    return groups


def _dealt(groups: list[int], sizes: Counter[int], wanted: list[float], seed: int) -> list[int]:
    order = random.Random(seed).sample(list(sizes), len(sizes))
    order.sort(key=lambda group: -sizes[group] * (sizes[group] > _LARGE * min(wanted)))
    filled, part_of = [0] * len(wanted), dict[int, int]()
    for place, group in enumerate(order):
        empty = [part for part, words in enumerate(filled) if not words]
        parts = empty if len(empty) == len(order) - place else range(len(wanted))
        part_of[group] = part = max(
            parts, key=lambda part_number: wanted[part_number] - filled[part_number]
        )
        filled[part] += sizes[group]
    return [part_of[group] for group in groups]


@typed
@takes_reading(*TEXT_OPTIONS)
def split(
    inputs: Sentences,
    shares: Sequence[float] = SHARES,
    *,
    folds: int | None = None,
    seed: int = 1,
    **reading: Any,
) -> list[list[Sentence]]:
    """Divide a treebank at random, by a `seed`, into parts with these `shares` of its words, or
    into so many equal `folds`. Each part keeps the order of the input.

    A document stays whole. It starts at `# newdoc`, or is one of ten or more files. If there are
    fewer documents than parts, paragraphs stay whole, or else only sentences. Sentences with the
    same words stay together.
    """
    sentences = list(Reader(Reading(**reading)).given(inputs))
    shares = shares if folds is None else [1] * folds
    parts: list[list[tuple[Sentence, Place]]] = [[] for _ in shares]
    for pair, part in zip(placed(sentences, False), assign(sentences, shares, seed), strict=True):
        parts[part].append(pair)
    return [list(as_subset(part)) for part in parts]


@guard.guarded()
def split_into_folder(
    inputs: Sentences, folder: str, names: Sequence[str], divide: Callable[[Sentences], Parts]
) -> None:
    """Write the parts that `divide` gives under their `names`, in place of any earlier split.
    If one of the old files is a user's work, nothing is written."""
    top = Path(folder).resolve()
    targets = [top / f"{name}.conllu" for name in names]
    old = [path for path in top.glob("*.conllu") if _PART_FILE.fullmatch(path.name)]
    guard.plan_output(top)
    for path in {*targets, *old}:
        guard.plan_output(path, Receipt(top, path))
    parts = divide(inputs)
    for path in old:
        check_writable(path)
        guard.refuse_users_work(Receipt(top, path))
    os.makedirs(top, exist_ok=True)
    with ExitStack() as outputs:
        for path, part in zip(targets, parts, strict=True):
            stream = outputs.enter_context(open_output(path))
            stream.writelines(to_conllu(writable(sentence)).encode() for sentence in part)
            stream.flush()
        for path in old:  # first, so that even a kill leaves no parts of two splits
            path.unlink()
    for name, part in zip(names, parts, strict=True):
        path, words = Path(folder, f"{name}.conllu"), sum(map(len, part))
        log.info("%s: %s sentences, %s words.", path, f"{len(part):,}", f"{words:,}")
