"""Batches to search in: from sentences, from files of any format, or from a model's parses."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.validity import writable
from arcloom.convert.reader.inputs import Sentences, names_or_sentences
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.arcs import arcs_of
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.scanner import scan
from arcloom.parser.arrays.treebanks import trees_in_file
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.pipeline.threads import on_threads

if TYPE_CHECKING:
    from arcloom.parser.engine.engine import Engine


_HAS_ROOT = re.compile(rb"(?m)^(?:[^\t\n]*\t){6}0\t")


def batch_of(sentences: list[Sentence]) -> Batch:
    """Its sentences are the very objects."""
    texts = []
    for sentence in sentences:
        if any(not 0 <= (word.head or 0) <= len(sentence) for word in sentence):
            raise sentence.error("a head is no word of the sentence")
        own = writable(sentence)
        texts.append(to_conllu(Sentence(own.words, own.comments)))
    return _scanned("".join(texts).encode("utf-8", "surrogatepass"), sentences)


def _scanned(text: bytes, objects: list[Sentence] | None = None, path: str = "") -> Batch:
    scanned = scan(text, is_ours=True)
    arcs = scanned and arcs_of(scanned)
    assert scanned and arcs
    return Batch(scanned, arcs, path, 0, objects)


def _of_objects(batches: Iterable[list[Sentence]]) -> Iterator[Batch]:
    kept = ([own for own in batch if own.words] for batch in batches)
    return map(batch_of, filter(None, kept))


def batches_in(
    inputs: Sentences, reading: Reading, engine: "Engine | None" = None, threads: int | None = None
) -> Iterator[tuple[str | None, Batch]]:
    """With an `engine`, the inputs are parsed first. A file's first batch comes with its name."""
    names, sentences = names_or_sentences(inputs)
    if engine:
        yield from _parsed(inputs, reading, engine, threads)
        return
    for path, own in itertools.groupby(sentences, lambda sentence: sentence.path):
        yield from _named(os.path.basename(path), _of_objects(in_batches(own)))
    reader = Reader(reading)
    for file in reader.open(names) if names else ():
        name = file.name or os.path.basename(file.source.name)
        if file.format != "conllu":
            yield from _named(name, _of_objects(in_batches(reader.of(file))))
            continue
        batches = (
            _of_objects([own])
            if isinstance(own, list)
            else [Batch(own.scanned, own.trees[:3], own.path, own.line)]
            for own in trees_in_file(reader, file, False, partial(on_threads, threads=threads))
        )
        yield from _named(name, itertools.chain.from_iterable(batches))


def _named(name: str, batches: Iterable[Batch]) -> Iterator[tuple[str | None, Batch]]:
    return zip(itertools.chain([name], itertools.repeat(None)), batches, strict=False)


def _parsed(
    inputs: Sentences, reading: Reading, engine: "Engine", threads: int | None
) -> Iterator[tuple[str | None, Batch]]:
    from arcloom.convert.reader.inputs import as_files
    from arcloom.parser.pipeline.stream import parsed_chunks

    for name, text in parsed_chunks(engine, engine.reader(reading), as_files(inputs), threads):
        if b"\t_\t_\t_\t" in text:  # text in a language without a model has no trees to count in
            parsed = (block for block in text.split(b"\n\n") if _HAS_ROOT.search(block))
            text = b"".join(block + b"\n\n" for block in parsed) if engine.has_tree else text
        if text:
            yield name, _scanned(text)
