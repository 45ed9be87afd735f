"""`train`, from files to a saved model. Importing this module does not import torch."""

import importlib.util
import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from typing import Any, NamedTuple

from arcloom.convert.core.errors import ArcloomError, UsageError, log
from arcloom.convert.core.type_checks import typed
from arcloom.convert.io import guard
from arcloom.convert.io.guard import guarded
from arcloom.convert.io.inputs import STANDARD_STREAM
from arcloom.convert.io.output import check_writable
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import TEXT_OPTIONS, Name, Reading, takes_reading
from arcloom.parser.models.config import TREE, Config
from arcloom.parser.models.file import Model
from arcloom.parser.parser import Parser
from arcloom.parser.pipeline.threads import thread_count
from arcloom.parser.training.data.fine_tuning import settle
from arcloom.parser.training.data.inheritance import Inheritance
from arcloom.parser.training.data.inputs import Treebanks, hold_out, load_treebanks
from arcloom.parser.training.data.plan import make_plan
from arcloom.parser.training.data.provenance import provenance
from arcloom.parser.training.data.saved_work import SavedWork, checkpoint_path
from arcloom.parser.training.loop.dev import (
    compare,
    mean_scores,
    pipeline_scores,
    starting_scores,
    with_language_scores,
)
from arcloom.parser.training.loop.openmp import sleeping_threads
from arcloom.parser.training.partial_trees import completed_trees, has_many_blanks

# The batches are small: further threads would wait for each other more than they work.
_MOST_DEFAULT_THREADS = 4


@guarded()
@typed
@takes_reading(*TEXT_OPTIONS)
def train(
    data: Sentences,
    output: Name | None = None,
    *,
    dev: Sentences | None = None,
    also: Sentences | None = None,
    config: Name | None = None,
    init: Name | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **reading: Any,
) -> Parser:
    """Learn all that some sentences or files support, and perhaps save the model as `output`.

    `also` names other treebanks, whose conventions may differ: the model learns from them too, and
    parses as `data` does.
    `config` is a preset, by default `accurate`, or a file; `settings` change its keys. `init` is a
    model to go on from. `seed` is the random seed. With `resume`, training goes on from the
    checkpoint beside `output`. `progress` is called with the updates done and their total.
    It gives a `Parser`. No other function needs torch.
    """
    run = prepare_run(config, init, settings, seed, threads, progress)
    if output == STANDARD_STREAM or (resume and output is None):
        raise UsageError("the model needs a file name, beside which its checkpoints are kept")
    if output is not None:
        check_writable(output, guard.MODEL)
        if not resume and os.path.exists(checkpoint := checkpoint_path(output)):
            raise UsageError(
                f"{checkpoint} holds an unfinished training: go on with --resume, or delete it"
            )
    treebanks = load_treebanks(Reading(**reading), data, dev, also, TREE in run.config.tasks)
    return fit(treebanks, run, output, resume)


class RunSettings(NamedTuple):
    """The settings of a training, and what it takes over from another model."""

    config: Config
    start: Inheritance
    threads: int
    progress: Callable[[int, int], None]


def prepare_run(
    config: Name | None,
    init: Name | None,
    settings: Mapping[str, Any] | None,
    seed: int | None,
    threads: int | None,
    progress: Callable[[int, int], None] | None,
) -> RunSettings:
    """Settle and check the options of `train`."""
    if importlib.util.find_spec("torch") is None:
        raise ArcloomError("training needs torch, which is not installed: pip install torch")
    named = {"seed": seed, "init": init and os.fspath(init)}
    changes = {key: value for key, value in named.items() if value is not None}
    chosen, start = settle(config, dict(settings or {}) | changes)
    cores = min(thread_count(threads), threads or _MOST_DEFAULT_THREADS)
    return RunSettings(chosen, start, cores, progress or (lambda *_: None))


def fit(
    treebanks: Treebanks, settings: RunSettings, output: Name | None = None, resume: bool = False
) -> Parser:
    """Train on data that has been read and checked."""
    (chosen, start, cores, progress), (sentences, held, others) = settings, treebanks
    learned = [sentence for treebank in (sentences, *others) for sentence in treebank]
    start = start.for_language_of(sentences, chosen.language)
    origin = provenance(learned, held or [])
    work = SavedWork(output, chosen.work_folder)
    if has_many_blanks(sentences, chosen):
        sentences, held = hold_out(sentences, chosen) if held is None else (sentences, held)
        with sleeping_threads():
            sentences = completed_trees(sentences, held, chosen, start, cores, work, progress)
    plan = make_plan(sentences, held, chosen, cores, work, start, others)

    with (
        sleeping_threads(),
        plan.encoding.encoder.remembering() if plan.encoding else nullcontext(),
    ):
        from arcloom.parser.training.components.assembly import finished
        from arcloom.parser.training.loop.epochs import Run, reproducible

        checkpoint = None if output is None else checkpoint_path(output)
        run = Run(plan.treebank, plan.dev, plan.vectors, checkpoint, start, plan.scales)
        before = starting_scores(start.model, plan.dev, plan.spacing, cores) if start.model else {}
        weights, best = run.train(cores, resume, progress)
        with reproducible(1):
            model = finished(Model(plan.treebank.description, weights), plan)
        if model.description.languages:
            model = with_language_scores(model, plan.dev, plan.spacing)
            scores = mean_scores([one.scores for one in model.description.languages.values()])
        else:
            scores = pipeline_scores(Parser(model), plan.dev, plan.spacing)
    record = origin | plan.record | best | scores
    compare(before, record, plan.dev)
    model = model.with_fields(training=record)
    if output is not None:
        model.save(output)
        log.info("Saved epoch %d as %s.", best["best_epoch"], os.fspath(output))
        with suppress(FileNotFoundError):
            os.unlink(checkpoint_path(output))
        work.remove()
    return Parser(model)
