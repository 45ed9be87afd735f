"""The text from which the segmenter's network learns, as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler.arrays import Bytes, FlagRows, Ints, Weights, ints, starts_of
from arcloom.parser.encoder.inputs import forms_of
from arcloom.parser.encoder.record import Context, Forms
from arcloom.parser.features import spelling
from arcloom.parser.features.tokens import gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.columns import cells_of
from arcloom.parser.tokenizer.cuts import PARAGRAPH
from arcloom.parser.tokenizer.first_pass import first_pass_of
from arcloom.parser.tokenizer.network import ENDS_SENTENCE, IS_MULTIWORD
from arcloom.parser.tokenizer.spacing import usual_spacing
from arcloom.parser.tokenizer.windows import windows
from arcloom.parser.training.components.tokenizer.corpus import Corpus, laid_out
from arcloom.parser.training.data.encoder_vectors import Encoding

_WORD_DROPOUT = 0.1
# The chance that a sentence starts a new training paragraph although the treebank's goes on.
_BREAK = 0.2
_LONGEST_PARAGRAPH = 200


class Text:
    """The pieces of all sentences, as arrays. `language_of` numbers each one's corpus."""

    def __init__(self, corpora: list[Corpus], model: Model, classes: Bytes) -> None:
        self._corpora, lines = corpora, [line for corpus in corpora for line in corpus.lines]
        sizes = [sum(len(line.pieces) for line in corpus.lines) for corpus in corpora]
        self.language_of = np.repeat(np.arange(len(corpora), dtype=np.int32), sizes)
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
        self.opens[1:] |= np.diff(self.language_of[self.starts[:-1]]) > 0
        text, spans = laid_out(lines)
        self.spaced, self._gaps = usual_spacing(text, spans, classes), spans.gaps
        self._lines = types.encode("utf-8", "surrogatepass")
        self._is_open = np.array([piece.is_open for piece in pieces], np.bool_)
        self._windows: Ints | None = None
        self.pretrained: Sequence[NDArray[Any]] = ()
        self.targets = np.array([(0, p.joins_next, bool(p.words)) for p in pieces], np.float32)
        self.targets[self.starts[1:] - 1, ENDS_SENTENCE] = 1

    def encode_first_pass(self, encoding: Encoding, scales: Weights, decided: FlagRows) -> None:
        """Encode the sentences that were `decided` on."""
        sentences, contexts, firsts, words = list[Forms](), list[Context](), [], 0
        types = np.array(self._lines.split(b"\n"), object)
        for number, corpus in enumerate(self._corpora):
            if not len(pieces := np.flatnonzero(self.language_of == number)):
                continue
            used, type_of = np.unique(self.type_of[pieces], return_inverse=True)
            lines = b"\n".join([*types[used], b""])
            flags = (
                decided[pieces, IS_MULTIWORD],
                decided[pieces, ENDS_SENTENCE],
                self._is_open[pieces],
            )
            expansions = corpus.expander.expansions(cells_of(lines))
            first_pass = first_pass_of(lines, type_of.astype(np.int32), expansions, *flags)
            sentences += first_pass.sentences
            contexts += [corpus.context] * len(first_pass.sentences)
            firsts.append(words + first_pass.firsts)
            words += sum(map(len, first_pass.sentences))
        rows = np.concatenate(firsts)
        self.pretrained = [array[rows] for array in encoding.read(sentences, scales, contexts)]

    def encode_windows(self, encoding: Encoding, scales: Weights) -> None:
        """Lay the text out in the windows that the segmenter reads, and encode them."""
        pieces, self._windows, _ = windows(self._gaps, PARAGRAPH)
        self.type_of = self.type_of[pieces]
        self.spaced = self.spaced[pieces]
        self.targets = self.targets[pieces]
        self.language_of = self.language_of[pieces]
        sentences = forms_of(self._lines, self.type_of, self._windows)
        self.pretrained = encoding.read(
            sentences, scales, [self._corpora[0].context] * len(sentences)
        )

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
