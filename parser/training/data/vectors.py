"""Word vectors in the text format of word2vec, with or without its first line of sizes."""

from collections import Counter

import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.io.source import Source
from arcloom.parser.compiler.arrays import Floats
from arcloom.parser.features.spelling import KIND, VECTOR, spell

# With fewer of the training words than this, the vectors are probably for another language.
_LEAST_COVERAGE = 0.5


def _read_rows(source: Source, limit: int) -> dict[str, Floats]:
    """Odd rows are skipped and counted, unless they are most of the file."""
    rows: dict[str, Floats] = {}
    promised, width, seen, odd = None, 0, 0, list[int]()
    for number, line in source.lines():
        fields = [field for field in line.replace("\t", " ").split(" ") if field]
        if not (seen or width) and len(fields) == 2 and all(map(str.isdecimal, fields)):
            promised, width = map(int, fields)
        elif fields:
            seen, width = seen + 1, width or len(fields) - 1
            row = None if source.damage(line) else _vector(fields, width)
            if row is None:
                odd.append(number)
            else:
                rows.setdefault(" ".join(fields[:-width]), row)
            if len(rows) == limit:
                log.info("Using the first %d word vectors: see vectors_limit.", limit)
                promised = None
                break
    if 2 * len(odd) >= seen:
        cause = (
            f"expected a word and {width or 'its'} numbers" if odd else "there are no word vectors"
        )
        raise source.failure(
            cause + ", as the first line says" * (promised is not None), odd[0] if odd else 1
        )
    if promised is not None and seen < promised:
        raise source.failure(
            f"the file is cut off: it announces {promised:,} vectors, and has {seen:,}", 1
        )
    if promised is not None and seen > promised:
        log.warning("%s:1: it announces %d vectors, and has %d", source.name, promised, seen)
    if odd:
        log.warning(
            "%s:%d: skipped %d odd row%s, without a word and %d numbers",
            source.name, odd[0], len(odd), "s" * (len(odd) > 1), width,
        )  # fmt: skip
    return rows


def _vector(fields: list[str], width: int) -> Floats | None:
    if not 0 < width < len(fields) or (len(fields) > width + 1 and _is_number(fields[-width - 1])):
        return None
    try:
        row = np.array(fields[-width:], np.float32)
    except ValueError:
        return None
    return row if np.isfinite(row).all() else None


def read_vectors(path: str, limit: int, forms: Counter[str]) -> tuple[list[str], Floats]:
    """The first `limit` words as features, and their vectors scaled to a deviation of 1.

    Words are normalised as forms are. Of those that then coincide, the first counts. Says how
    many of the training words, whose `forms` are counted in lower case, they cover.
    """
    with Source(path) as source:
        found = _read_rows(source, limit)
    words, rows, known = list(found), list(found.values()), set(map(str.lower, found))
    coverage = sum(count for form, count in forms.items() if form in known) / forms.total()
    log.info("The word vectors cover %.1f%% of the training words.", 100 * coverage)
    if coverage < _LEAST_COVERAGE:
        log.warning("%s: most training words have no vector: is this the right language?", path)
    spelling = spell("".join(f"{word}\t_\t_\t_\t_\n" for word in words).encode())
    first: dict[str, int] = {}
    for index, feature in enumerate(np.flatnonzero(spelling.features[:, KIND] == VECTOR)):
        first.setdefault(spelling.name(int(feature)), index)
    vectors = np.stack([rows[index] for index in first.values()])
    return list(first), (vectors / max(float(vectors.std()), 1e-6)).astype(np.float32)


def _is_number(text: str) -> bool:
    return text.lstrip("-").replace(".", "", 1).isdigit()
