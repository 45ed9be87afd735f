"""The table of words as a data frame, which is made column by column."""

import gc
import itertools
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from arcloom.convert.core.offsets import offsets_of
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.word_table.rows import CONFIDENCE, OFFSETS, OTHER_LINES, RowMaker

_TEXTS = ("form", "lemma", "upos", "xpos", "feats", "deprel", "deps", "misc")
_UNKNOWN: Any = (None, None)


def frame_of(groups: Iterable[tuple[object, Iterable[Sentence]]]) -> Any:
    """The table of some runs of sentences. A run's id, unless it is None, is their `doc_id`."""
    # Sentences hold no cycles, and looking for some would take as long as reading them does.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _frame(groups)
    finally:
        if was_collecting:
            gc.enable()


def _split(words: list[Word]) -> dict[str, Any]:
    """The columns of texts, if pandas keeps those with Arrow. One long text is converted much
    faster than many short ones are."""
    pandas = library("pandas", "to_frame")
    kind = pandas.Series([""]).dtype
    if getattr(kind, "storage", "") != "pyarrow":
        return {}
    arrow, compute = library("pyarrow", "to_frame"), library("pyarrow.compute", "to_frame")
    text = "\t".join(itertools.chain.from_iterable(map(attrgetter(*_TEXTS), words)))
    cells = compute.split_pattern(arrow.array([text], arrow.large_string()), "\t").flatten()
    if len(cells) != len(words) * len(_TEXTS):
        return {}
    places = library("numpy", "to_frame").arange(len(cells)).reshape(-1, len(_TEXTS)).T.copy()
    return {
        name: pandas.array(cells.take(place), kind)
        for name, place in zip(_TEXTS, places, strict=True)
    }


def _frame(groups: Iterable[tuple[object, Iterable[Sentence]]]) -> Any:
    pandas, runs = library("pandas", "to_frame"), [(id, list(run)) for id, run in groups]
    np = library("numpy", "to_frame")
    maker = RowMaker(run[0] for _, run in runs if run)
    sentences, headings = list[Sentence](), list[tuple[object, str, str | None]]()
    for id, group in runs:
        maker.end_document()
        for sentence, (doc_id, *rest) in zip(group, map(maker.heading, group), strict=True):
            if sentence.words:
                sentences.append(sentence)
                headings.append((doc_id if id is None else id, rest[0] or "", rest[1]))
    words = [word for sentence in sentences for word in sentence.words]
    sizes = np.array([len(sentence.words) for sentence in sentences], np.int64)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    first = (sizes.cumsum() - sizes)[owner]
    numbers, heads = np.arange(len(words)) - first + 1, np.array([w.head for w in words], float)

    def column(values: list[Any]) -> Any:
        return pandas.Series(values, dtype=None if values else object).array

    def taken(values: Any, places: Any) -> Any:
        """A place of -1 gives no value."""
        found = values.take(places, allow_fill=True)
        return found if found.dtype != "object" else np.where(places < 0, None, found)

    doc_ids, sent_ids, others = (column([heading[n] for heading in headings]) for n in range(3))
    columns = _split(words) or {name: column([*map(attrgetter(name), words)]) for name in _TEXTS}
    columns |= {"doc_id": doc_ids.take(owner), "sent_id": sent_ids.take(owner), "id": numbers}
    columns |= {"head": pandas.array(heads, "Int64")}
    columns[OTHER_LINES] = taken(others, np.where(numbers == 1, owner, -1))
    above = np.where(heads > 0, first + heads - 1, -1).astype(np.int64)
    columns |= {f"head_{name}": taken(columns[name], above) for name in _TEXTS[:3]}
    if maker.has_offsets:
        known = ((offsets_of(sentence), len(sentence)) for sentence in sentences)
        spans = [span for offsets, size in known for span in offsets or [_UNKNOWN] * size]
        for place, name in enumerate(OFFSETS):
            columns[name] = pandas.array(np.array([span[place] for span in spans], float), "Int64")
    if maker.has_confidence:
        columns[CONFIDENCE] = np.array([word.confidence for word in words], float)
    return pandas.DataFrame({name: columns[name] for name in maker.names}, copy=False)
