"""Batches to search in: from sentences, from files of any format, or from a model's parses."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.validity import writable
from arcloom.convert.reader.files import IF_ALONE, File
from arcloom.convert.reader.inputs import Sentences, as_files, names_or_sentences
from arcloom.convert.reader.options import Name, Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.arcs import arcs_of
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.scanner import scan
from arcloom.parser.arrays.treebanks import trees_in_file
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.pipeline.threads import on_threads

_HAS_ROOT = re.compile(rb"(?m)^(?:[^\t\n]*\t){6}0\t")


def batch_of(sentences: list[Sentence]) -> Batch:
    """Its sentences are the very objects."""
    texts = []
    for sentence in sentences:
        if any(not 0 <= (word.head or 0) <= len(sentence) for word in sentence):
            raise sentence.error("a head is no word of the sentence")
        cleaned = writable(sentence)
        texts.append(to_conllu(Sentence(cleaned.words, cleaned.comments)))
    return _scanned("".join(texts).encode("utf-8", "surrogatepass"), sentences)


def _scanned(text: bytes, objects: list[Sentence] | None = None, path: str = "") -> Batch:
    scanned = scan(text, is_ours=True)
    arcs = scanned and arcs_of(scanned)
    assert scanned and arcs
    return Batch(scanned, arcs, path, 0, objects)


def _of_objects(batches: Iterable[list[Sentence]]) -> Iterator[Batch]:
    kept = ([sentence for sentence in batch if sentence.words] for batch in batches)
    return map(batch_of, filter(None, kept))


def batches_in(
    inputs: Sentences,
    reading: Reading,
    threads: int | None = None,
    model: Name | None = None,
    language: str | None = None,
) -> Iterator[tuple[str | None, Batch]]:
    """With a `model` or a `language`, all input is parsed first; without, only plain text is.
    A file's first batch comes with its name."""
    parses_all = model is not None or language is not None
    names, sentences = (as_files(inputs), iter(())) if parses_all else names_or_sentences(inputs)
    for path, group in itertools.groupby(sentences, lambda sentence: sentence.path):
        yield from _named(os.path.basename(path), _of_objects(in_batches(group)))
    reader = Reader(reading, check_heads=not parses_all, takes_text=parses_all or IF_ALONE)
    files = reader.open(names) if names else ()
    for parses, some in itertools.groupby(files, lambda file: parses_all or file.record.is_text):
        if parses:
            yield from _parsed(reader, some, threads, model, language)
            continue
        for file in some:
            name = file.name or os.path.basename(file.source.name)
            yield from _named(name, _read(reader, file, threads))


def _read(reader: Reader, file: File, threads: int | None) -> Iterator[Batch]:
    if file.format != "conllu":
        yield from _of_objects(in_batches(reader.of(file)))
        return
    for run in trees_in_file(reader, file, False, partial(on_threads, threads=threads)):
        if isinstance(run, list):
            yield from _of_objects([run])
        else:
            yield Batch(run.scanned, run.trees[:3], run.path, run.line)


def _named(name: str, batches: Iterable[Batch]) -> Iterator[tuple[str | None, Batch]]:
    return zip(itertools.chain([name], itertools.repeat(None)), batches, strict=False)


def _parsed(
    reader: Reader,
    files: Iterable[File],
    threads: int | None,
    model: Name | None,
    language: str | None,
) -> Iterator[tuple[str | None, Batch]]:
    """The parser's code is imported only here."""
    from arcloom.parser.pipeline import sinks
    from arcloom.parser.pipeline.options import Options
    from arcloom.parser.pipeline.pipeline import Pipeline
    from arcloom.parser.pipeline.router import Router

    pipeline = Pipeline(Router.load(model, language), Options(threads=threads))
    for name, text in sinks.conllu(pipeline, pipeline.sources.files(reader, files)):
        if pipeline.router.is_auto:  # text in a language without a model has no trees to count in
            text = b"".join(b + b"\n\n" for b in text.split(b"\n\n") if _HAS_ROOT.search(b))
        if text:
            yield name, _scanned(text)
