"""The text from which the segmenter's network learns, as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler.arrays import Bytes, FlagRows, Ints, Weights, ints, starts_of
from arcloom.parser.encoder.inputs import forms_of
from arcloom.parser.features import spelling
from arcloom.parser.features.tokens import gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.columns import cells_of
from arcloom.parser.tokenizer.cuts import PARAGRAPH
from arcloom.parser.tokenizer.first_pass import drafted
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.tokenizer.network import ENDS_SENTENCE, IS_MULTIWORD
from arcloom.parser.tokenizer.spacing import usual_spacing
from arcloom.parser.tokenizer.windows import windows
from arcloom.parser.training.components.tokenizer.corpus import Line, laid_out
from arcloom.parser.training.data.encoder_vectors import Encoding

_WORD_DROPOUT = 0.1
# The chance that a sentence starts a new training paragraph although the treebank's goes on.
_BREAK = 0.2
_LONGEST_PARAGRAPH = 200


class Text:
    """The pieces of all sentences, as arrays."""

    def __init__(self, lines: list[Line], model: Model, classes: Bytes) -> None:
        pieces = [piece for line in lines for piece in line.pieces]
        numbers: dict[str, int] = {}
        self.type_of = ints(numbers.setdefault(piece.form, len(numbers)) for piece in pieces)
        types = "".join(f"{form}\t_\t_\t_\t_\n" for form in numbers)
        spelled = spelling.spell((types + types.upper()).encode("utf-8", "surrogatepass"))
        self._types, self._capitals = len(numbers), model.config.capitals
        self.features = model.description.vocabulary().numbers(spelled)
        self.feature_starts = spelled.starts
        self.is_word = np.isin(spelled.features[:, spelling.KIND], (spelling.FORM, spelling.VECTOR))
        self.starts = starts_of(len(line.pieces) for line in lines)
        self.opens = np.array([line.opens_paragraph for line in lines])
        text, spans = laid_out(lines)
        self.spaced, self._gaps = usual_spacing(text, spans, classes), spans.gaps
        self._lines = types.encode("utf-8", "surrogatepass")
        self._windows: Ints | None = None
        self.pretrained: Sequence[NDArray[Any]] = ()
        self.targets = np.array([(0, p.joins_next, bool(p.words)) for p in pieces], np.float32)
        self.targets[self.starts[1:] - 1, ENDS_SENTENCE] = 1

    def encode_draft(
        self, encoding: Encoding, scales: Weights, expander: Expander, decided: FlagRows
    ) -> None:
        """Encode the sentences that were `decided` on."""
        expansions = expander.expansions(cells_of(self._lines))
        sentences, firsts = drafted(
            self._lines,
            self.type_of,
            expansions,
            decided[:, IS_MULTIWORD],
            decided[:, ENDS_SENTENCE],
        )
        self.pretrained = [own[firsts] for own in encoding.read(sentences, scales)]

    def encode_windows(self, encoding: Encoding, scales: Weights) -> None:
        """Lay the text out in the windows that the segmenter reads, and encode them."""
        pieces, self._windows, _ = windows(self._gaps, PARAGRAPH)
        self.type_of, self.spaced, self.targets = (
            self.type_of[pieces],
            self.spaced[pieces],
            self.targets[pieces],
        )
        self.pretrained = encoding.read(forms_of(self._lines, self.type_of, self._windows), scales)

    def paragraphs(self, random: np.random.Generator) -> Ints:
        """Where each starts, in one epoch."""
        if self._windows is not None:
            return self._windows
        opens = self.opens | (random.random(len(self.opens)) < _BREAK)
        opens[1:] |= np.diff(self.starts[:-1] // _LONGEST_PARAGRAPH) > 0
        opens[0] = True
        return np.append(self.starts[:-1][opens], self.starts[-1:])

    def bags(self, pieces: Ints, starts: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
        """The features of some paragraphs. Some are in capitals. Some pieces lose their word."""
        is_shouted = np.repeat(random.random(len(starts) - 1) < 2 * self._capitals, np.diff(starts))
        types = (self.type_of[pieces] + self._types * is_shouted).astype(np.int32)
        rows, offsets = gather_runs(self.feature_starts, types)
        is_hidden = np.repeat(random.random(len(pieces)) < _WORD_DROPOUT, np.diff(offsets))
        kept = np.flatnonzero((self.features[rows] != UNKNOWN) & ~(is_hidden & self.is_word[rows]))
        return self.features[rows[kept]], np.searchsorted(kept, offsets).astype(np.int32)
