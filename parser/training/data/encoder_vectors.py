"""The pretrained encoder's reading of the training data, which happens once."""

import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import msgspec
import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.core.progress import progress_of
from arcloom.convert.core.sentence import Sentence
from arcloom.parser.compiler.arrays import ByteRows, Ints, Weights, ints
from arcloom.parser.encoder.encoder import Encoder, Vectors, encoder_of, open_encoder
from arcloom.parser.encoder.inputs import CENTRE, GAIN, forms_of, standardised
from arcloom.parser.encoder.record import UNIT, Context, EncoderRecord, Forms
from arcloom.parser.features.tokens import batches_by_length, tokens_of
from arcloom.parser.models.config import Config
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import Model
from arcloom.parser.network.matrices import TILE_ROWS
from arcloom.parser.pipeline.threads import on_threads
from arcloom.parser.spelling.tables import is_unspaced
from arcloom.parser.training.data.saved_work import SavedWork

_PART_WORDS, _SAMPLE_SENTENCES, _TELLING_WORDS = 4000, 300, 2000
# An encoder knows little of a text if it lacks this share of subwords, or they are this short.
_MOST_UNKNOWN, _FEWEST_LETTERS = 0.05, 2.2


@dataclass(frozen=True)
class Encoding:
    """An encoder at work for one training run."""

    encoder: Encoder
    work: SavedWork
    threads: int

    @property
    def record(self) -> EncoderRecord:
        """What the model keeps. A folder is named so that it is found from anywhere."""
        name = self.encoder.record.name
        return msgspec.structs.replace(
            self.encoder.record, name=os.path.abspath(name) if os.path.isdir(name) else name
        )

    def scales(self, sentences: Sequence[Forms], context: Context) -> Weights:
        """The tensors that standardise each dimension, from a sample of the sentences."""
        rows = self._part(_sample(sentences), context).rows / UNIT
        gain = 1 / (rows.std(axis=0) + 0.1 * rows.std(axis=0).mean() + 1e-3)
        return {CENTRE: rows.mean(axis=0).astype(np.float16), GAIN: gain.astype(np.float16)}

    def read(
        self, sentences: Sequence[Forms], scales: Weights, contexts: Sequence[Context]
    ) -> tuple[ByteRows, Ints]:
        """Each word's standardised vector, and its `Split.edges`. Each sentence has its context."""
        lengths, width = ints(map(len, sentences)), self.encoder.record.width
        runs = itertools.groupby(range(len(sentences)), contexts.__getitem__)
        parts = [
            part for _, run in runs for part in batches_by_length(ints(run), lengths, _PART_WORDS)
        ]
        rows, edges = np.empty((lengths.sum(), width), np.uint8), np.empty(lengths.sum(), np.int32)
        jobs: Iterator[partial[Vectors]] = (
            partial(self._part, sentences[part[0] : part[-1] + 1], contexts[part[0]])
            for part in parts
        )
        done = 0
        with progress_of("Encoding") as advance:
            for vectors in on_threads(jobs, self.threads):
                first, done = done, done + len(vectors.edges)
                rows[first:done] = standardised(vectors.rows, scales)[:-TILE_ROWS, :width]
                edges[first:done] = vectors.edges
                advance(done, len(rows))
        return rows, edges

    def _part(self, sentences: Sequence[Forms], context: Context) -> Vectors:
        def make() -> bytes:
            rows, edges = self.encoder.read(sentences, context, remembers=False)
            return np.column_stack([rows, edges.astype(np.int16)]).tobytes()

        record = self.encoder.record
        content = self.work.part(
            (record.checksum, record.layers, context, sentences, *record.kept), make
        )
        table = np.frombuffer(content, np.int16).reshape(-1, record.width + 1)
        return Vectors(table[:, :-1].copy(), table[:, -1].astype(np.int32))

    def check_fit(self, sentences: Sequence[Forms]) -> None:
        """Warn if the encoder has few subwords for the text."""
        splitter, subwords, unknown, letters, spelled = self.encoder.splitter, 0, 0, 0, 0
        for forms in _sample(sentences):
            split = splitter.split(forms)
            subwords += len(split.subwords)
            unknown += sum(subword in splitter.unknown for subword in split.subwords.tolist())
            for form, first, stop in zip(
                forms, split.firsts.tolist(), split.stops.tolist(), strict=True
            ):
                # A syllable or a Chinese character holds as much as two or three letters.
                if form.isalpha() and len(form) > 1:
                    letters += sum(
                        3 if is_unspaced(letter) or "가" <= letter <= "힣" else 1 for letter in form
                    )
                    spelled += stop - first
        if unknown > _MOST_UNKNOWN * subwords:
            cause = f"it has no subword for {unknown / subwords:.0%} of it"
        elif letters < _FEWEST_LETTERS * spelled:
            cause = f"it cuts the words into subwords of {letters / spelled:.1f} letters"
        else:
            return
        log.warning(
            "the encoder %s knows little of this text: %s. It may gain nothing over --config "
            "accurate. Name an encoder for the language with --set encoder=NAME",
            self.encoder.record.name, cause,
        )  # fmt: skip


def _sample(sentences: Sequence[Forms]) -> Sequence[Forms]:
    return sentences[:: -(-len(sentences) // _SAMPLE_SENTENCES)]


def start_encoding(
    config: Config, old: Model | None, sentences: list[Sentence], work: SavedWork, threads: int
) -> Encoding | None:
    """That of the model to go on from, or of the settings; or none. It may be trimmed to suit the
    `sentences`, if they are enough to tell what it needs."""
    if old and old.description.encoder:
        encoder = encoder_of(old.description.encoder)
    elif config.encoder:
        encoder = open_encoder(config.encoder, config.encoder_layers)
    else:
        return None
    if (
        config.trim_encoder
        and not encoder.record.kept
        and sum(map(len, sentences)) >= _TELLING_WORDS
    ):
        log.info("Trimming the encoder to what this text needs.")
        encoder = encoder.trimmed(_sample(forms_of(*tokens_of(sentences))))
    return Encoding(encoder, work, threads)


def context_of(description: Description, language: str) -> Context:
    """That of a model's sentences in a language."""
    if description.languages:
        return Context(description.languages[language].context)
    return Context(description.context, description.context_words)
