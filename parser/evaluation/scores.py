"""Scores, counted as the scorer of the CoNLL 2018 shared task counts them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from arcloom.convert.core.sentence import Sentence
from arcloom.parser.evaluation.alignment import UNALIGNED, align
from arcloom.parser.evaluation.enhanced import enhanced_counts
from arcloom.parser.evaluation.tables import NO_HEAD, UNFILLED, Rows, WordTable, WordTables

_ROOT, _NOWHERE = -2, -3
_PART_OF = {"UPOS": ("AllTags", "MLAS"), "Lemmas": ("BLEX",)}


def percent(part: int, whole: int) -> float:
    """A share in percent; 0 of nothing."""
    return 100 * (part / whole) if whole else 0.0


@dataclass
class Count:
    """The items of either side, those of them that are aligned, and those that are right."""

    gold: int = 0
    system: int = 0
    correct: int = 0
    aligned: int = 0

    @property
    def f1(self) -> float:
        """In percent. If both sides have the same words, this is the share of right ones."""
        return percent(2 * self.correct, self.gold + self.system)

    def add(self, gold: int, system: int, correct: int, aligned: int = 0) -> None:
        """Count some more."""
        self.gold, self.system = self.gold + int(gold), self.system + int(system)
        self.correct, self.aligned = self.correct + int(correct), self.aligned + int(aligned)

    def to_dict(self) -> dict[str, float]:
        """The counts, and the scores in percent."""
        return {
            "gold": self.gold,
            "system": self.system,
            "correct": self.correct,
            "precision": percent(self.correct, self.system),
            "recall": percent(self.correct, self.gold),
            "f1": self.f1,
        }


class Scores:
    """The result of `evaluate`. Scores are in percent."""

    def __init__(self, punctuation: bool = True) -> None:
        self.punctuation, self.sentences, self.tables = punctuation, 0, WordTables()
        self._metrics: defaultdict[str, Count] = defaultdict(Count)
        self._attachments: defaultdict[tuple[bool, str], Count] = defaultdict(Count)
        self._relations: defaultdict[str, Count] = defaultdict(Count)
        self._exact = Counter[str]()
        # The metrics of the columns that a model was given. They are not its work.
        self.given: list[str] = []
        # If it is a list, it gets the counts of UAS and LAS for each gold sentence.
        self.by_sentence: list[list[Rows]] | None = None

    @property
    def words(self) -> int:
        """How many gold words were scored."""
        return self._attachments[self.punctuation, "uas"].gold

    @property
    def uas(self) -> float:
        """Words with the right head."""
        return self._attachments[self.punctuation, "uas"].f1

    @property
    def las(self) -> float:
        """Words with the right head and relation. Subtypes, as in `nmod:poss`, are ignored."""
        return self._attachments[self.punctuation, "las"].f1

    @property
    def metrics(self) -> dict[str, float]:
        """The F1 of each metric of the shared task, under its name there, such as `Lemmas`.
        `ELAS` and `EULAS` are there if both sides have enhanced graphs. What a model was `given`
        is not scored, and neither is a metric that includes it."""
        return {name: count.f1 for name, count in self._scored().items()}

    def _scored(self) -> dict[str, Count]:
        hidden = {*self.given, *(whole for name in self.given for whole in _PART_OF.get(name, ()))}
        return {name: count for name, count in self._metrics.items() if name not in hidden}

    def add(self, gold: Sentence, system: Sentence) -> None:
        """Count one pair of sentences with the same text."""
        self.add_tables(self.tables.of([gold]), self.tables.of([system]))

    def add_tables(self, gold: WordTable, system: WordTable) -> None:
        """Count two analyses of the same text."""
        pair = Pair(gold, system)
        self.sentences += len(gold)
        self._count_metrics(pair)
        has_deps = gold.rows["has_deps"].any() and system.rows["has_deps"].any()
        if has_deps or "ELAS" in self._metrics:
            for name, enhanced_count in enhanced_counts(gold, system, pair.partners).items():
                self._metrics[name].add(*enhanced_count)
        marks = pair.marks()
        for punctuation in (True, False):
            scored = [punctuation | ~mark for mark in marks]
            with_head, with_both = (
                [a & b for a, b in zip(scored, known, strict=True)]
                for known in (pair.has_head, pair.has_both)
            )
            kinds = {"uas": (pair.uas, with_head), "las": (pair.las, with_both)}
            for name, (right, sides) in (kinds | {"las_full": (pair.full, with_both)}).items():
                counts = sides[0].sum(), sides[1].sum(), (right & sides[0]).sum()
                self._attachments[punctuation, name].add(*counts)
            if punctuation == self.punctuation:
                self._count_details(pair, *with_both)
                if self.by_sentence is not None:
                    self.by_sentence.append(
                        [pair.by_sentence(r, *arguments) for r, arguments in kinds.values()]
                    )

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom eval --json` prints."""
        by_frequency = sorted(self._relations.items(), key=lambda item: (-item[1].gold, item[0]))
        return self._summary(self.punctuation) | {
            "sentences": self.sentences,
            "given": self.given,
            "exact_match": percent(self._exact["labelled"], self.sentences),
            "exact_match_unlabelled": percent(self._exact["unlabelled"], self.sentences),
            "no_punct": self._summary(False),
            "metrics": {
                name: count.to_dict()
                | {
                    "aligned_accuracy": percent(count.correct, count.aligned)
                    if count.aligned
                    else None
                }
                for name, count in self._scored().items()
            },
            "relations": {name: count.to_dict() for name, count in by_frequency},
        }

    def _summary(self, punctuation: bool) -> dict[str, Any]:
        counts = {name: self._attachments[punctuation, name] for name in ("uas", "las", "las_full")}
        return {name: count.f1 for name, count in counts.items()} | {"words": counts["uas"].gold}

    def _count_metrics(self, pair: "Pair") -> None:
        gold, system, metrics = pair.gold, pair.system, self._metrics
        for name, spans in (("Tokens", pair.token_spans()), ("Sentences", pair.sentence_spans())):
            metrics[name].add(
                len(spans[0]), len(spans[1]), len(np.intersect1d(spans[0], spans[1], True))
            )
        sizes, aligned = (len(gold.rows), len(system.rows)), pair.is_aligned.sum()
        metrics["Words"].add(*sizes, aligned)
        upos, xpos, feats = map(pair.agree, ("upos", "xpos", "feats"))
        lemmas = pair.agree("lemma") | (pair.is_aligned & (gold.rows["lemma"] == UNFILLED))
        tags = {"UPOS": upos, "XPOS": xpos, "UFeats": feats, "AllTags": upos & xpos & feats}
        every = [(name, right, pair.has_tags) for name, right in tags.items()]
        every.append(("Lemmas", lemmas, pair.both_sides(np.ones_like(lemmas))))
        every += [("UAS", pair.uas, pair.has_head), ("LAS", pair.las, pair.has_both)]
        for name, right, (known, other) in every:
            counts = known, other, right & known, pair.is_aligned & known
            metrics[name].add(*(count.sum() for count in counts))
        is_content = (gold.rows["is_content"] > 0) & pair.has_both[0]
        sizes = (is_content.sum(), system.rows["is_content"][pair.has_both[1]].sum())
        aligned = (is_content & pair.is_aligned).sum()
        whole = pair.las & upos & feats
        for name, right in (
            ("CLAS", pair.las),
            ("MLAS", whole & pair.have_right_function_words(whole)),
            ("BLEX", pair.las & lemmas),
        ):
            metrics[name].add(*sizes, (right & is_content).sum(), aligned)

    def _count_details(self, pair: "Pair", in_gold: Rows, in_system: Rows) -> None:
        gold, system = pair.gold.rows["relation"], pair.system.rows["relation"]
        for side, keys in enumerate((gold[in_gold], system[in_system], gold[in_gold & pair.las])):
            for key, count in zip(*np.unique(keys, return_counts=True), strict=True):
                self._relations[self.tables.relations[key]].add(
                    *(count * (n == side) for n in range(3))
                )
        wanted, found = pair.sentence_spans()
        is_found = np.isin(wanted, found)
        for name, right in (("unlabelled", pair.uas), ("labelled", pair.las)):
            is_exact = np.logical_and.reduceat(right | ~in_gold, pair.gold.starts[:-1])
            self._exact[name] += int((is_exact & is_found).sum())


class Pair:
    """Two tables, aligned. Each array of flags has an entry for each gold word.

    What a gold word leaves blank is not scored, unless all words leave it blank. `has_head`,
    `has_both` and `has_tags` tell which words count, on either side.
    """

    def __init__(self, gold: WordTable, system: WordTable) -> None:
        self.gold, self.system, self.partners = gold, system, align(gold, system)
        self.is_aligned = self.partners != UNALIGNED
        self._heads = [_heads(side.rows) for side in (gold, system)]
        gold_heads, other = self._heads
        wanted = np.where(gold_heads >= 0, self.partners[gold_heads.clip(0)], gold_heads)
        self.uas = self.is_aligned & (wanted == other[self.partners]) & (gold_heads != _NOWHERE)
        self.las, self.full = self.uas & self.agree("relation"), self.uas & self.agree("label")
        rows = gold.rows
        has_label, has_tags = rows["label"] != UNFILLED, rows["upos"] != UNFILLED
        has_tags |= rows["xpos"] != UNFILLED
        self.has_head = self.both_sides(gold_heads != _NOWHERE)
        self.has_both = self.both_sides((gold_heads != _NOWHERE) & (has_label | ~has_label.any()))
        self.has_tags = self.both_sides(has_tags | ~has_tags.any())

    def both_sides(self, in_gold: Rows) -> tuple[Rows, Rows]:
        """Some gold words; and the system's, but for the partners of the others."""
        in_system = np.ones(len(self.system.rows), np.bool_)
        in_system[self.partners[self.is_aligned & ~in_gold]] = False
        return in_gold, in_system

    def by_sentence(self, right: Rows, in_gold: Rows, in_system: Rows) -> Rows:
        """For each gold sentence: twice its right words, and its words on both sides together."""
        gold_ends, other = self._ends()
        ends, firsts = gold_ends[self.gold.starts[1:] - 1], self.gold.starts[:-1]
        homes = np.searchsorted(ends, other[in_system]).clip(max=len(ends) - 1)
        words = np.add.reduceat(in_gold, firsts, dtype=int) + np.bincount(
            homes, minlength=len(ends)
        )
        return np.column_stack([2 * np.add.reduceat(right & in_gold, firsts, dtype=int), words])

    def agree(self, column: str) -> Rows:
        same: Rows = self.gold.rows[column] == self.system.rows[column][self.partners]
        same &= self.is_aligned
        return same

    def marks(self) -> tuple[Rows, Rows]:
        """The punctuation of either side. An aligned word is what its gold word is."""
        gold, system = (side.rows["is_punctuation"] > 0 for side in (self.gold, self.system))
        system[self.partners[self.is_aligned]] = gold[self.is_aligned]
        return gold, system

    def have_right_function_words(self, is_right: Rows) -> Rows:
        """Whether a word has as many as its partner, and they are all right."""

        def counted(side: int, chosen: Rows) -> Rows:
            heads = self._heads[side]
            return np.bincount(heads[chosen & (heads >= 0)], minlength=len(heads))

        gold, system = (side.rows["is_function"] > 0 for side in (self.gold, self.system))
        wanted = counted(0, gold)
        same: Rows = (wanted == counted(0, gold & is_right)) & (
            wanted == counted(1, system)[self.partners]
        )
        return same

    def token_spans(self) -> list[Rows]:
        """Each side's, as one number a span."""
        ends = self._ends()
        return [
            _spans(end[side.texts != ""])
            for end, side in zip(ends, (self.gold, self.system), strict=True)
        ]

    def sentence_spans(self) -> list[Rows]:
        """Each side's, as one number a span."""
        ends = self._ends()
        return [
            _spans(end[side.starts[1:] - 1])
            for end, side in zip(ends, (self.gold, self.system), strict=True)
        ]

    def _ends(self) -> list[Rows]:
        """In characters; or in words, if only one side spells its multiword tokens out."""
        if self.gold.text == self.system.text:
            return [self.gold.spans[1], self.system.spans[1]]
        return [np.arange(1, len(side.rows) + 1) for side in (self.gold, self.system)]


def _heads(rows: Rows) -> Rows:
    distances = rows["head"]
    heads = np.where(distances == 0, _ROOT, np.arange(len(rows)) + distances)
    return np.where((distances == NO_HEAD) | (heads >= len(rows)), _NOWHERE, heads)


def _spans(ends: Rows) -> Rows:
    spans: Rows = np.append(0, ends[:-1]) << 32 | ends
    return spans
