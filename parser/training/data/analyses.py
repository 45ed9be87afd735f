"""The tagger's analyses, and what each word teaches of them. A UPOS or XPOS of `_` is unknown."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.sentence import BLANK, Word
from arcloom.parser.compiler.arrays import FlagRows, Ints, ints
from arcloom.parser.models.config import TAG_TASKS
from arcloom.parser.tagger.tagger import MOST_ANALYSES
from arcloom.parser.training.data.examples import NO_OUTPUT

Analysis = tuple[str, str, str]
# A teacher must give an analysis so often for it to be learned.
_FEWEST_TAUGHT = 15


class Targets(NamedTuple):
    """Each word has one of the `analyses`, or NO_OUTPUT. If some of its tags are unknown, its
    number is beyond those, and leads to a row of `fitting`: the analyses that have its others."""

    analyses: list[Analysis]
    of_words: Ints
    fitting: FlagRows


def analysis_of(word: Word, tasks: Sequence[str]) -> Analysis:
    """A word's tags, as far as they are among `tasks`."""
    return (
        word.upos if "upos" in tasks else BLANK,
        word.xpos if "xpos" in tasks else BLANK,
        word.feats if "feats" in tasks else BLANK,
    )


def given_analyses(words: list[Word]) -> tuple[list[Analysis], Ints]:
    """All combinations of tags as the words have them, and each word's."""
    word_analyses = [analysis_of(word, TAG_TASKS) for word in words]
    number = {analysis: index for index, analysis in enumerate(sorted(set(word_analyses)))}
    return list(number), ints(map(number.__getitem__, word_analyses))


def choose_analyses(
    words: list[Word],
    counted: int,
    tasks: Sequence[str],
    known: Sequence[Analysis] = (),
    taught: int = 0,
) -> Targets:
    """The `known` ones, and the commonest among the first so many words. The last so many are
    `taught`, and may combine the treebank's tags and features anew, as in a rare form of a verb."""
    word_analyses = [analysis_of(word, tasks) for word in words]
    learned = ("upos" in tasks, "xpos" in tasks)

    def unknown(analysis: Analysis) -> list[int]:
        return [column for column in (0, 1) if learned[column] and analysis[column] == BLANK]

    def fits(whole: Analysis, part: Analysis) -> bool:
        return all(whole[n] == part[n] or n in unknown(part) for n in range(len(part)))

    every = Counter(word_analyses[:counted])
    counts = Counter({analysis: n for analysis, n in every.items() if not unknown(analysis)})
    parts = [analysis for analysis in every if unknown(analysis) and set(analysis) != {BLANK}]
    for part in parts:
        if not any(fits(whole, part) for whole in (*known, *counts)):
            counts[_completed(part, unknown(part), every)] += every[part]
    tags, pairs = {whole[:2] for whole in counts}, {p for a in counts for p in a[2].split("|")}
    for analysis, count in Counter(word_analyses[len(words) - taught :]).items():
        is_alike = analysis[:2] in tags and pairs.issuperset(analysis[2].split("|"))
        if is_alike and count >= _FEWEST_TAUGHT:
            counts.setdefault(analysis, 1)
    for analysis in known:
        del counts[analysis]
    room = (MOST_ANALYSES - len(known)) * any(task in tasks for task in TAG_TASKS)
    found = [*known, *sorted(name for name, _ in counts.most_common(room))]
    rows = {part: [fits(whole, part) for whole in found] for part in parts if part not in known}
    rows = {part: row for part, row in rows.items() if any(row)}
    number = {analysis: index for index, analysis in enumerate([*found, *rows])}
    fitting = np.array(list(rows.values()), np.bool_).reshape(len(rows), len(found))
    return Targets(
        found, ints(number.get(analysis, NO_OUTPUT) for analysis in word_analyses), fitting
    )


def _completed(part: Analysis, unknown: list[int], counts: Counter[Analysis]) -> Analysis:
    """With the commonest values, best those that go with its other tag."""
    cells = list(part)
    for column in unknown:
        having = [count for count in counts if count[column] != BLANK] or [part]
        other = 1 - column
        cells[column] = max(
            having, key=lambda analysis: (analysis[other] == cells[other], counts[analysis])
        )[column]
    return cells[0], cells[1], cells[2]
