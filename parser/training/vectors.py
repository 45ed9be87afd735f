"""Word vectors in the text format of word2vec, with or without its first line of sizes."""

import numpy as np

from arcloom.convert.errors import log
from arcloom.convert.files.source import Source
from arcloom.parser.compiled.arrays import Floats
from arcloom.parser.features.spelling import KIND, VECTOR, spell


def read_vectors(path: str, limit: int) -> tuple[list[str], Floats]:
    """The first `limit` words as features, and their vectors scaled to a deviation of 1.

    Words are normalised as forms are. Of those that then coincide, the first counts.
    """
    words: list[str] = []
    rows: list[Floats] = []
    with Source(path) as source:
        for number, line in source.checked_lines():
            fields = [field for field in line.replace("\t", " ").split(" ") if field]
            if not fields or (number == 1 and len(fields) == 2 and "".join(fields).isdigit()):
                continue
            width = len(rows[0]) if rows else len(fields) - 1
            try:
                row = np.array(fields[-width:], np.float32)
            except ValueError:
                row = np.empty(0, np.float32)
            if not 0 < len(row) == width < len(fields) or not np.isfinite(row).all():
                raise source.failure(f"expected a word and {width or 'its'} numbers", number)
            if len(fields) > width + 1 and _is_number(fields[-width - 1]):
                raise source.failure(f"more than the {width} numbers of the first vector", number)
            words.append(" ".join(fields[:-width]))
            rows.append(row)
            if len(words) == limit:
                log.info("Using the first %d word vectors: see vectors_limit.", limit)
                break
        if not rows:
            raise source.failure("there are no word vectors", 1)
    spelling = spell("".join(f"{word}\t_\t_\t_\t_\n" for word in words).encode())
    first: dict[str, int] = {}
    for index, feature in enumerate(np.flatnonzero(spelling.features[:, KIND] == VECTOR)):
        first.setdefault(spelling.name(int(feature)), index)
    vectors = np.stack([rows[index] for index in first.values()])
    return list(first), (vectors / max(float(vectors.std()), 1e-6)).astype(np.float32)


def _is_number(text: str) -> bool:
    return text.lstrip("-").replace(".", "", 1).isdigit()
