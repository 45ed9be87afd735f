"""Reading and rewriting the columns of word types: FORM, LEMMA, UPOS, XPOS and FEATS."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, HashRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.vocabulary import mix
from arcloom.parser.features.word_types import SLACK, copy_bytes, with_slack

FORM, LEMMA, UPOS, XPOS, FEATS = range(5)
COLUMNS = 5
UNCHANGED = -1
NOT_GIVEN = 0
_TAB, _NEWLINE, _BLANK = b"\t\n_"
_FREE = -1


class Cells(NamedTuple):
    """Lines of cells. Cell `c` ends at the separator before `starts[c + 1]`."""

    text: Bytes
    starts: Ints

    def followed_by(self, other: "Cells") -> "Cells":
        """These lines, and then the other's."""
        size = self.starts[-1]
        text = np.concatenate([self.text[:size], other.text])
        return Cells(text, np.concatenate([self.starts[:-1], size + other.starts]))


def bare_types(forms: Iterable[str]) -> bytes:
    """Word types that have nothing but a form."""
    return "".join(f"{form}\t_\t_\t_\t_\n" for form in forms).encode("utf-8", "surrogatepass")


def cells_of(lines: bytes) -> Cells:
    """Find the cells of some lines, such as `Tokens.types`."""
    text = with_slack(lines)
    starts = np.empty(len(lines) + 2, np.int32)
    starts[0] = 0
    return Cells(text, starts[: _find_cells(text, len(lines), starts) + 1])


def analysis_cells(analyses: Sequence[tuple[str, str, str]], lemma: str = "_") -> Cells:
    """The tagger's analyses in the shape of word types."""
    return cells_of("".join(f"_\t{lemma}\t{u}\t{x}\t{f}\n" for u, x, f in analyses).encode())


def tag_keys(cells: Cells) -> HashRows:
    """A hash of each type's UPOS, XPOS and FEATS, or NOT_GIVEN: `[type, 3]`."""
    keys = np.empty((len(cells.starts) // COLUMNS, FEATS + 1 - UPOS), np.int64)
    _hash_tags(cells, keys)
    return keys


def tagged_sentences(keys: HashRows, type_of: Ints, starts: Ints) -> tuple[Flags, Flags]:
    """For each word: whether its sentence has any tag, and whether it has all tags and FEATS."""
    some, complete = np.empty(len(type_of), np.bool_), np.empty(len(type_of), np.bool_)
    _survey(keys, type_of, starts, some, complete)
    return some, complete


class Pairs(NamedTuple):
    """The distinct pairs of a word type and an analysis or UNCHANGED, and each word's pair."""

    types: Ints
    analyses: Ints
    pair_of: Ints


def pairs_of(type_of: Ints, analysis_of: Ints) -> Pairs:
    """Number the pairs by their first occurrence."""
    types = np.empty_like(type_of)
    analyses = np.empty_like(type_of)
    pair_of = np.empty_like(type_of)
    table = np.full(2 << len(type_of).bit_length(), _FREE, np.int32)
    count = _number_pairs(type_of, analysis_of, table, Pairs(types, analyses, pair_of))
    return Pairs(types[:count], analyses[:count], pair_of)


def rewritten(
    types: Cells, pairs: Pairs, analyses: Cells, lemmas: Cells | None, keep_given: bool
) -> bytes:
    """A line for each pair: the type's form with the columns of the analysis.

    `lemmas` has a cell for each pair. With `keep_given`, only a type's empty columns are filled.
    """
    lemma_source = analyses if lemmas is None else lemmas
    arguments = (types, pairs, analyses, lemma_source, lemmas is not None, keep_given)
    output = np.empty(_rewrite(*arguments, np.empty(0, np.uint8)) + SLACK, np.uint8)
    return output[: _rewrite(*arguments, output)].tobytes()


@routine
def is_blank(cells: Cells, cell: int) -> bool:
    """Whether a cell is empty or `_`."""
    size = cells.starts[cell + 1] - cells.starts[cell] - 1
    return bool(size == 0 or (size == 1 and cells.text[cells.starts[cell]] == _BLANK))


@kernel
def _find_cells(text: Bytes, size: int, starts: Ints) -> int:
    count = 0
    for position in range(size):
        starts[count + 1] = position + 1
        count += (text[position] == _TAB) | (text[position] == _NEWLINE)
    return count


@kernel
def _hash_tags(cells: Cells, keys: HashRows) -> None:
    for word_type in range(len(keys)):
        for column in range(UPOS, COLUMNS):
            cell, key = word_type * COLUMNS + column, NOT_GIVEN
            if not is_blank(cells, cell):
                for position in range(cells.starts[cell], cells.starts[cell + 1] - 1):
                    key = mix(key, cells.text[position])
                key |= 1
            keys[word_type, column - UPOS] = key


@kernel
def _survey(keys: HashRows, type_of: Ints, starts: Ints, some: Flags, complete: Flags) -> None:
    for sentence in range(len(starts) - 1):
        tagged, has_feats = 0, False
        for word in range(starts[sentence], starts[sentence + 1]):
            type_keys = keys[type_of[word]]
            tagged += (type_keys[0] != NOT_GIVEN) | (type_keys[XPOS - UPOS] != NOT_GIVEN)
            has_feats |= type_keys[FEATS - UPOS] != NOT_GIVEN
        for word in range(starts[sentence], starts[sentence + 1]):
            some[word] = tagged > 0
            complete[word] = has_feats and tagged == starts[sentence + 1] - starts[sentence]


@kernel
def _number_pairs(type_of: Ints, analysis_of: Ints, table: Ints, pairs: Pairs) -> int:
    count = 0
    for word in range(len(type_of)):
        word_type, analysis = type_of[word], analysis_of[word]
        row = mix(mix(1, word_type), analysis) & (len(table) - 1)
        while table[row] != _FREE and (
            pairs.types[table[row]] != word_type or pairs.analyses[table[row]] != analysis
        ):
            row = (row + 1) & (len(table) - 1)
        if table[row] == _FREE:
            table[row], pairs.types[count], pairs.analyses[count] = count, word_type, analysis
            count += 1
        pairs.pair_of[word] = table[row]
    return count


@kernel
def _rewrite(
    types: Cells,
    pairs: Pairs,
    analyses: Cells,
    lemmas: Cells,
    has_lemmas: bool,
    keep_given: bool,
    output: Bytes,
) -> int:
    """Give the size of the lines, and write them unless `output` is empty."""
    written = 0
    for pair in range(len(pairs.types)):
        analysis = pairs.analyses[pair]
        for column in range(COLUMNS):
            source, cell = types, pairs.types[pair] * COLUMNS + column
            is_kept = column == FORM or (keep_given and not is_blank(types, cell))
            if analysis != UNCHANGED and not is_kept:
                if column == LEMMA and has_lemmas:
                    source, cell = lemmas, pair
                else:
                    source, cell = analyses, analysis * COLUMNS + column
            begin, stop = source.starts[cell], source.starts[cell + 1]
            if len(output):
                end = copy_bytes(output, written, source.text, begin, stop)
                output[end - 1] = _NEWLINE if column == FEATS else _TAB
            written += stop - begin
    return written
