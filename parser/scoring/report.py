"""The error analysis behind `eval --report`: one HTML page of tables and the worst sentences."""

import bisect
import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable
from html import escape

from arcloom.convert.drawing.page import figure, page
from arcloom.convert.drawing.text import printable
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.sentence import Sentence, relation
from arcloom.convert.structure.punctuation import is_punctuation
from arcloom.parser.scoring.scores import Scores, Tally

_ARC_LENGTHS = {"root": 0, "1": 1, "2": 2, "3–6": 6, "7–15": 15, "16 or more": None}
_SENTENCE_LENGTHS = {"1–10": 10, "11–20": 20, "21–30": 30, "31–50": 50, "51 or more": None}
_CONFUSIONS, _WORST = 15, 10


def _bucket(buckets: dict[str, int | None], size: int) -> str:
    return list(buckets)[bisect.bisect_left([n for n in buckets.values() if n is not None], size)]


def write_report(
    pairs: Iterable[tuple[Sentence, Sentence]], punctuation: bool, path: Target
) -> Scores:
    """Score pairs of a gold tree and a parse, and write their analysis."""
    analysis = _Analysis(punctuation)
    with open_output(path) as stream:
        for pair in pairs:
            analysis.add(*pair)
        stream.write(analysis.html().encode())
    return analysis.scores


class _Analysis:
    """Scores broken down, with the sentences that have the most errors."""

    def __init__(self, punctuation: bool) -> None:
        self.scores = Scores(punctuation)
        self._by_arc: defaultdict[str, Tally] = defaultdict(Tally)
        self._by_sentence: defaultdict[str, Tally] = defaultdict(Tally)
        self._confusions = Counter[tuple[str, str]]()
        self._worst: list[tuple[int, int, Sentence, Sentence]] = []

    def add(self, gold: Sentence, system: Sentence) -> None:
        """Count one aligned pair."""
        self.scores.add(gold, system)
        own = Tally()
        for number, (right, found) in enumerate(zip(gold, system, strict=True), 1):
            if self.scores.punctuation or not is_punctuation(right):
                own.add(right, found)
                length = abs(right.head - number) if right.head else 0
                self._by_arc[_bucket(_ARC_LENGTHS, length)].add(right, found)
                self._by_sentence[_bucket(_SENTENCE_LENGTHS, len(gold))].add(right, found)
                if relation(right.deprel) != relation(found.deprel):
                    self._confusions[relation(right.deprel), relation(found.deprel)] += 1
        if errors := own.words - own.relations:
            heapq.heappush(self._worst, (errors, -self.scores.sentences, gold, system))
            if len(self._worst) > _WORST:
                heapq.heappop(self._worst)

    def html(self) -> str:
        """The page."""
        summary = self.scores.to_dict()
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
        return "".join(page("Evaluation", [columns, "<h2>Worst sentences</h2>", *worst]))


def _lengths(title: str, buckets: Iterable[str], tallies: dict[str, Tally]) -> str:
    scores = ((name, tallies[name].to_dict()) for name in buckets if name in tallies)
    rows = [[name, score["words"], score["uas"], score["las"]] for name, score in scores]
    return _table(title, "Length|Words|UAS|LAS", rows)


def _table(title: str, header: str, rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, str):
            return f'<td class="name">{escape(printable(value))}</td>'
        return f"<td>{value:.2f}</td>" if isinstance(value, float) else f"<td>{value:,}</td>"

    head = "".join(f"<th>{name}</th>" for name in header.split("|"))
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<h2>{title}</h2><table><tr>{head}</tr>{body}</table>"
