"""The error analysis behind `eval --report`: one HTML page of tables and the worst sentences."""

import bisect
import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from arcloom.convert.drawing.page import figure, page
from arcloom.convert.drawing.text import printable
from arcloom.convert.files.output import check_writable, open_output
from arcloom.convert.files.source import STANDARD_STREAM
from arcloom.convert.formats.endings import check_ending
from arcloom.convert.reading.options import Name
from arcloom.convert.sentence import Sentence, Word, relation
from arcloom.convert.structure.punctuation import is_punctuation
from arcloom.parser.scoring.alignment import UNALIGNED, align
from arcloom.parser.scoring.scores import Scores, percent
from arcloom.parser.scoring.tables import WordTable

_ARC_LENGTHS = {"root": 0, "1": 1, "2": 2, "3–6": 6, "7–15": 15, "16 or more": None}
_SENTENCE_LENGTHS = {"1–10": 10, "11–20": 20, "21–30": 30, "31–50": 50, "51 or more": None}
_CONFUSIONS, _WORST = 15, 10


def _bucket(buckets: dict[str, int | None], size: int) -> str:
    return list(buckets)[bisect.bisect_left([n for n in buckets.values() if n is not None], size)]


@dataclass
class Tally:
    """Words, and how many have the right head, and also the right relation."""

    words: int = 0
    heads: int = 0
    relations: int = 0

    def add(self, gold: Word, system: Word) -> None:
        """Count one word."""
        self.words += 1
        if gold.head == system.head:
            self.heads += 1
            self.relations += relation(gold.deprel) == relation(system.deprel)


class Analysis:
    """Breaks the scores down over the sentences that have the same words on both sides.

    Without a `path` it does nothing.
    """

    def __init__(self, punctuation: bool, path: Name | None) -> None:
        self._punctuation, self._path, self._sentences = punctuation, path, 0
        self._by_arc: defaultdict[str, Tally] = defaultdict(Tally)
        self._by_sentence: defaultdict[str, Tally] = defaultdict(Tally)
        self._confusions = Counter[tuple[str, str]]()
        self._worst: list[tuple[int, int, Sentence, Sentence]] = []
        if path not in (None, STANDARD_STREAM):
            check_writable(path or "")
            check_ending(path, "HTML")

    def add(self, gold: WordTable, system: WordTable) -> None:
        """Count two analyses of the same text."""
        if self._path is None:
            return
        partners = align(gold, system)
        found = {span: n for n, span in enumerate(itertools.pairwise(system.starts.tolist()))}
        for number, (first, stop) in enumerate(itertools.pairwise(gold.starts.tolist())):
            own = partners[first:stop]
            other = found.get((own[0], own[0] + len(own)))
            self._sentences += 1
            if other is not None and UNALIGNED not in own and own[-1] == own[0] + len(own) - 1:
                self._add_sentence(gold.sentence(number), system.sentence(other))

    def write(self, scores: Scores, sources: dict[str, str]) -> None:
        """Write the page, which starts by naming what was compared."""
        if self._path is not None:
            with open_output(self._path) as stream:
                stream.write(self._html(scores, sources).encode())

    def _add_sentence(self, gold: Sentence, system: Sentence) -> None:
        own = Tally()
        for number, (right, found) in enumerate(zip(gold, system, strict=True), 1):
            if self._punctuation or not is_punctuation(right):
                own.add(right, found)
                length = abs(right.head - number) if right.head else 0
                self._by_arc[_bucket(_ARC_LENGTHS, length)].add(right, found)
                self._by_sentence[_bucket(_SENTENCE_LENGTHS, len(gold))].add(right, found)
                if relation(right.deprel) != relation(found.deprel):
                    self._confusions[relation(right.deprel), relation(found.deprel)] += 1
        if errors := own.words - own.relations:
            heapq.heappush(self._worst, (errors, -self._sentences, gold, system))
            if len(self._worst) > _WORST:
                heapq.heappop(self._worst)

    def _html(self, scores: Scores, sources: dict[str, str]) -> str:
        summary = scores.to_dict()
        overall = [summary[key] for key in ("sentences", "words", "uas", "las", "exact_match")]
        relations = [[name, *row.values()] for name, row in summary["relations"].items()]
        confusions = [
            [" → ".join(pair), count] for pair, count in self._confusions.most_common(_CONFUSIONS)
        ]
        tables = [
            _table("Overall", "Sentences|Words|UAS|LAS|Exact match", [overall]),
            _lengths("By arc length", _ARC_LENGTHS, self._by_arc),
            _lengths("By sentence length", _SENTENCE_LENGTHS, self._by_sentence),
            _table("Commonest confusions", "Gold → system|Words", confusions),
        ]
        by_relation = _table(
            "By relation", "Relation|Gold|System|Correct|Precision|Recall|F1", relations
        )
        worst = (
            figure(system, f"{gold.id or -number}: {errors} errors", gold=gold)
            for errors, number, gold, system in sorted(self._worst, reverse=True)
        )
        columns = f'<div class="columns"><div>{"".join(tables)}</div><div>{by_relation}</div></div>'
        named = (f"<dt>{key}</dt><dd>{escape(printable(own))}</dd>" for key, own in sources.items())
        opening = f"<dl>{''.join(named)}</dl>"
        return "".join(page("Evaluation", [opening, columns, "<h2>Worst sentences</h2>", *worst]))


def _lengths(title: str, buckets: Iterable[str], tallies: dict[str, Tally]) -> str:
    used = ((name, tallies[name]) for name in buckets if name in tallies)
    rows = [[n, t.words, percent(t.heads, t.words), percent(t.relations, t.words)] for n, t in used]
    return _table(title, "Length|Words|UAS|LAS", rows)


def _table(title: str, header: str, rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, str):
            return f'<td class="name">{escape(printable(value))}</td>'
        return f"<td>{value:.2f}</td>" if isinstance(value, float) else f"<td>{value:,}</td>"

    head = "".join(f"<th>{name}</th>" for name in header.split("|"))
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<h2>{title}</h2><table><tr>{head}</tr>{body}</table>"
