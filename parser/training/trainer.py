"""`train`, from files to a saved model. Importing this module does not import torch."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import msgspec

from arcloom.convert.errors import UsageError, log
from arcloom.convert.files.output import check_writable
from arcloom.convert.files.source import STANDARD_STREAM
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.reader import Sentences
from arcloom.parser.config import load_config
from arcloom.parser.model import Model
from arcloom.parser.parser import Parser
from arcloom.parser.running.pipeline import thread_count
from arcloom.parser.training.data import hold_out, load_checked
from arcloom.parser.training.distillation import teacher_sentences
from arcloom.parser.training.tasks import choose_tasks
from arcloom.parser.training.treebank import choose_transitions, prepare
from arcloom.parser.training.vectors import read_vectors

# The batches are small: further threads would wait for each other more than they work.
_MOST_DEFAULT_THREADS = 4


def train(
    data: Sentences,
    output: Name | None = None,
    *,
    dev: Sentences | None = None,
    config: Name = "fast",
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
    format: str | None = None,
    rules: Name | None = None,
    projection: Name | None = None,
    encoding: str | None = None,
    drop_punct: bool = False,
    skip_invalid: bool = False,
) -> Parser:
    """Train a parser on sentences or files, and save it as `output` if that is given.

    `config` is a preset or a file, and `settings` change its keys. `progress` is called with the
    updates done and their total. Messages go to the `arcloom` logger. For the rest, see `read`.
    """
    chosen = load_config(config, dict(settings or {}) | ({} if seed is None else {"seed": seed}))
    cores = (
        thread_count(threads)
        if threads is not None
        else min(thread_count(None), _MOST_DEFAULT_THREADS)
    )
    if output == STANDARD_STREAM or (resume and output is None):
        raise UsageError("the model needs a file name, beside which its checkpoints are kept")
    if output is not None:
        check_writable(output)
    reading = Reading(
        format=format,
        rules=rules,
        projection=projection,
        encoding=encoding,
        drop_punct=drop_punct,
        skip_invalid=skip_invalid,
    )
    sentences, held = load_checked(reading, data, dev)
    if output is not None and os.path.exists(output):
        for path in {sentence.path for sentence in (*sentences, *held)}:
            if os.path.exists(path) and os.path.samefile(path, output):
                raise UsageError(f"the model would overwrite the treebank {path}")
    tasks = choose_tasks(sentences, chosen)
    chosen, crossing = choose_transitions(sentences, chosen)
    if dev is None:
        sentences, held = hold_out(sentences, chosen)
    names, vectors = (
        read_vectors(chosen.vectors, chosen.vectors_limit) if chosen.vectors else ([], None)
    )
    taught = teacher_sentences(sentences, chosen, cores) if chosen.teacher else []
    # A model is passed on, so it records the names of files but not where they lay.
    files = {key: os.path.basename(getattr(chosen, key)) for key in ("vectors", "teacher")}
    treebank = prepare(
        sentences + taught, msgspec.structs.replace(chosen, **files), len(sentences), names, tasks
    )
    record = {
        "sentences": len(sentences),
        "words": sum(map(len, sentences)),
        "non_projective_sentences": crossing,
        "dev_sentences": len(held),
    }
    del sentences, taught

    from arcloom.parser.training.checkpoint import checkpoint_path
    from arcloom.parser.training.epochs import Run

    checkpoint = None if output is None else checkpoint_path(output)
    run = Run(treebank, held, vectors, checkpoint)
    weights, best = run.train(cores, resume, progress or (lambda *_: None))
    model = Model(msgspec.structs.replace(treebank.description, training=record | best), weights)
    if output is not None:
        model.save(output)
        log.info("Saved epoch %d as %s.", best["best_epoch"], os.fspath(output))
        with suppress(FileNotFoundError):
            os.unlink(checkpoint_path(output))
    return Parser(model)
