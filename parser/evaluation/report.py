"""The error analysis behind `eval --report`: one page of tables, whose rows lead to sentences."""

import heapq
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from html import escape
from urllib.parse import urlencode

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.drawing.browser import View, browsable
from arcloom.convert.drawing.layout import mistakes
from arcloom.convert.drawing.page import page
from arcloom.convert.drawing.printable import printable
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io.inputs import STANDARD_STREAM
from arcloom.convert.io.output import check_writable, ending_of, open_output
from arcloom.convert.reader.options import Name
from arcloom.parser.evaluation.pairs import homes_of, overlay
from arcloom.parser.evaluation.scores import Pair, Scores, percent
from arcloom.parser.evaluation.tables import Rows, WordTable

# Each class of lengths, with the greatest in it.
_ARC_LENGTHS = {"root": 0, "1": 1, "2": 2, "3–6": 6, "7–15": 15, "16 or more": np.inf}
_SENTENCE_LENGTHS = {"1–10": 10, "11–20": 20, "21–30": 30, "31–50": 50, "51 or more": np.inf}
_ARC, _SENTENCE, _NO_WORD = "arc length {}", "sentence length {}", "(cut otherwise)"
_CONFUSIONS, _MOST_SENTENCES = 15, 3000


def _classes(lengths: dict[str, float], row: str, sizes: Rows) -> list[str]:
    names = [row.format(name) for name in lengths]
    return [names[place] for place in np.searchsorted(list(lengths.values()), sizes)]


class Analysis:
    """Breaks down the `scores`, word by gold word. Without a `path` it does nothing."""

    def __init__(self, scores: Scores, path: Name | None) -> None:
        self._scores, self._path, self._sentences, self._wrong = scores, path, 0, 0
        # For each row of the tables of lengths: its words, right heads, and right arcs.
        self._words, self._heads, self._arcs = (Counter[str]() for _ in range(3))
        self._confusions = Counter[str]()
        self._worst: list[tuple[int, int, View]] = []
        if path not in (None, STANDARD_STREAM):
            if (
                output_format(None, path).name not in ("html", "conllu")
                or ending_of(str(path)) == ".conllu"
            ):
                raise UsageError(f"the report is a web page: name it .html, not {path}")
            check_writable(path or "")

    def add(self, gold: WordTable, system: WordTable) -> None:
        """Count two analyses of the same text."""
        if self._path is None:
            return
        pair, names, sizes = Pair(gold, system), self._scores.tables.relations, np.diff(gold.starts)
        is_scored = pair.has_both[0] & (self._scores.punctuation | ~pair.marks()[0])
        arcs = _classes(_ARC_LENGTHS, _ARC, np.abs(gold.rows["head"]))
        sentences = _classes(_SENTENCE_LENGTHS, _SENTENCE, np.repeat(sizes, sizes))
        homes, rows = homes_of(gold, system, pair.partners), [list[str]() for _ in system.rows]
        for word in np.flatnonzero(is_scored).tolist():
            arc_lists = [arcs[word], sentences[word]]
            self._words.update(arc_lists)
            self._heads.update(arc_lists * bool(pair.uas[word]))
            if pair.las[word]:
                self._arcs.update(arc_lists)
                continue
            right, found = names[gold.rows["relation"][word]], _NO_WORD
            if pair.is_aligned[word]:
                found = names[system.rows["relation"][homes[word]]]
            if right != found:
                arc_lists.append(f"{right} → {found}")
                self._confusions[arc_lists[-1]] += 1
            rows[homes[word]] += dict.fromkeys([*arc_lists, right, found])
        # A word that the gold data does not have is an error too.
        is_wrong = self._scores.punctuation | ~pair.marks()[1]
        is_wrong[pair.partners[pair.is_aligned]] = False
        is_wrong |= np.array(list(map(bool, rows)), np.bool_)
        spans = itertools.starmap(slice, itertools.pairwise(system.starts.tolist()))
        for (tree, sentence), span in zip(overlay(gold, system, pair.partners), spans, strict=True):
            self._sentences += 1
            tree.words = [
                right if counts else found
                for right, found, counts in zip(tree, sentence, is_wrong[span], strict=True)
            ]
            if errors := len(mistakes(sentence, tree)):
                name = tree.id or sentence.id or self._sentences
                title = f"{name}: {errors} error{'s' * (errors > 1)}"
                self._keep((errors, -self._sentences, View(sentence, title, tree, rows=rows[span])))

    def _keep(self, entry: tuple[int, int, View]) -> None:
        self._wrong += 1
        heapq.heappush(self._worst, entry)
        if len(self._worst) > _MOST_SENTENCES:
            heapq.heappop(self._worst)

    def write(self, sources: dict[str, str]) -> None:
        """Write the page, which starts by naming what was compared."""
        if self._path is None:
            return
        extent = f": the worst {len(self._worst):,} of {self._wrong:,}"
        heading = f"<h2>Sentences with errors{extent * (self._wrong > len(self._worst))}</h2>"
        views = (view for _, _, view in sorted(self._worst, reverse=True))
        sentences = itertools.chain([heading], browsable(views)) if self._worst else ()
        with open_output(self._path) as stream:
            parts = page("Evaluation", sources, itertools.chain([self._tables()], sentences))
            stream.writelines(part.encode() for part in parts)

    def _tables(self) -> str:
        summary = self._scores.to_dict()
        overall = [summary[key] for key in ("sentences", "words", "uas", "las", "exact_match")]
        relations = [[name, *row.values()] for name, row in summary["relations"].items()]
        confusions = self._confusions.most_common(_CONFUSIONS)
        tables = [
            _table("Overall", "Sentences|Words|UAS|LAS|Exact match", [overall], str),
            self._lengths("By arc length", _ARC_LENGTHS, _ARC),
            self._lengths("By sentence length", _SENTENCE_LENGTHS, _SENTENCE),
            _table("Commonest confusions", "Gold → system|Words", confusions, str),
        ]
        header = "Relation|Gold|System|Correct|Precision|Recall|F1"
        by_relation = _table("By relation", header, relations, str)
        return f'<div class="columns"><div>{"".join(tables)}</div><div>{by_relation}</div></div>'

    def _lengths(self, title: str, names: Iterable[str], row: str) -> str:
        rows = [
            (name, words, percent(self._heads[key], words), percent(self._arcs[key], words))
            for name in names
            if (words := self._words[key := row.format(name)])
        ]
        return _table(title, "Length|Words|UAS|LAS", rows, row.format)


def _table(
    title: str, header: str, rows: Iterable[Sequence[object]], row_of: Callable[[str], str]
) -> str:
    """The name of a row links to the sentences in which it has an error."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            address = escape(urlencode({"row": row_of(value)}, errors="replace"))
            return f'<td class="name"><a href="#{address}">{escape(printable(value))}</a></td>'
        return f"<td>{value:.2f}</td>" if isinstance(value, float) else f"<td>{value:,}</td>"

    head = "".join(f"<th>{name}</th>" for name in header.split("|"))
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<h2>{title}</h2><table><tr>{head}</tr>{body}</table>"
