"""Cross-validation: each sentence is parsed by a model that has not seen it."""

import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io import guard
from arcloom.convert.io.output import check_writable
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import TEXT_OPTIONS, Name, Reading, takes_reading
from arcloom.convert.tools.split import assign, words_of
from arcloom.convert.tools.write import write
from arcloom.parser.evaluation.evaluate import evaluate
from arcloom.parser.evaluation.scores import Scores
from arcloom.parser.models.config import LEMMAS, TAG_TASKS, TREE
from arcloom.parser.training.data.inputs import Treebanks, has_arcs, load_treebanks
from arcloom.parser.training.trainer import fit, prepare_run


@dataclass(frozen=True)
class CrossValidation:
    """The `scores` of each fold, and the `parses` of all sentences, in the order of the data."""

    scores: list[Scores]
    parses: list[Sentence]

    def to_dict(self) -> dict[str, Any]:
        """Each fold's UAS and LAS, with their means and standard deviations."""
        values = {key: [getattr(score, key) for score in self.scores] for key in ("uas", "las")}
        return {
            "folds": [{"sentences": s.sentences, "uas": s.uas, "las": s.las} for s in self.scores],
            "mean": {key: statistics.mean(fold_scores) for key, fold_scores in values.items()},
            "deviation": {
                key: statistics.stdev(fold_scores) for key, fold_scores in values.items()
            },
        }


@guard.guarded()
@typed
@takes_reading(*TEXT_OPTIONS)
def cross_validate(
    data: Sentences,
    folds: int = 5,
    output: Name | None = None,
    *,
    dev: Sentences | None = None,
    also: Sentences | None = None,
    config: Name | None = None,
    init: Name | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reading: Any,
) -> CrossValidation:
    """Divide the data into `folds` as `split` does. For each, `train` a model on the others, with
    the same `also`, `config`, `init`, `settings`, `seed` and `progress`, but without the fold's
    sentences in `also`. That model parses the
    fold, given its words and tags, and with confidence. The parses are perhaps written to `output`.

    The result has `scores`, `parses` and `to_dict()`.
    """
    # No text is cut here, so no segmenter is trained.
    settings = {"tasks": [*TAG_TASKS, LEMMAS, TREE], **(settings or {})}
    if TREE not in settings["tasks"]:
        raise UsageError(f"cross-validation scores trees, and so needs the task {TREE}")
    run = prepare_run(config, init, settings, seed, threads, progress)
    if output is not None:
        output_format(None, output)
        check_writable(output)
    sentences, held, others = load_treebanks(Reading(**reading), data, dev, also, needs_trees=True)
    fold_of = _folds(sentences, folds, 1 if seed is None else seed)
    scores, parses = list[Scores](), dict[int, Sentence]()
    for fold in range(folds):
        log.info("Fold %d of %d.", fold + 1, folds)
        scored = {n: sentence for n, sentence in enumerate(sentences) if fold_of[n] == fold}
        rest = [sentence for n, sentence in enumerate(sentences) if n not in scored]
        words = set(map(words_of, scored.values()))
        unseen = ([s for s in other if words_of(s) not in words] for other in others)
        parser = fit(Treebanks(rest, held, list(filter(None, unseen))), run)
        found = list(parser.parse_all(scored.values(), threads=threads, confidence=True))
        scores.append(evaluate(list(scored.values()), found))
        parses |= dict(zip(scored, found, strict=True))
    result = CrossValidation(scores, [parses[number] for number in sorted(parses)])
    if output is not None:
        write(result.parses, output)
    return result


def _folds(sentences: list[Sentence], count: int, seed: int) -> list[int]:
    """Each sentence's fold. The sentences with arcs are shared out evenly."""
    dealt = iter(assign(list(filter(has_arcs, sentences)), [1] * count, seed))
    return [next(dealt) if has_arcs(s) else n % count for n, s in enumerate(sentences)]
