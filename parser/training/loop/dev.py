"""Scores on the dev data, from the very decoder and weights that users get."""

import statistics
from collections.abc import Mapping
from functools import partial
from typing import Any

import msgspec

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.io.spacing import Spacing
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.engine.engine import KEEP, REPLACE, Engine
from arcloom.parser.evaluation.evaluate import evaluate, trial
from arcloom.parser.evaluation.scores import percent
from arcloom.parser.models.config import LEMMAS, TAG_TASKS, TOKENS, TREE
from arcloom.parser.models.file import Model
from arcloom.parser.parser import Parser
from arcloom.parser.pipeline.threads import on_threads
from arcloom.parser.training.data.languages import by_language
from arcloom.parser.training.data.tasks import lacking_columns

# Fewer words of dev data cannot tell one epoch of a model that goes on from the next.
ENOUGH_WORDS = 1000
# Each task's metrics in the CoNLL 2018 shared task.
_METRICS = {
    "tokens": ["Tokens"],
    "sentences": ["Sentences"],
    "multiword": ["Words"],
    "upos": ["UPOS"],
    "xpos": ["XPOS"],
    "feats": ["UFeats"],
    "lemmas": ["Lemmas"],
    "tree": ["UAS", "LAS"],
}
_TELLING = {
    "dev_text_las": "LAS from plain text",
    "dev_las": "LAS",
    "dev_upos": "UPOS",
    "dev_xpos": "XPOS",
    "dev_text_tokens": "Tokens",
}


def network_scores(model: Model, dev: list[Sentence], threads: int) -> dict[str, float]:
    """The tree with the given tags; the tags and the tree from the bare words."""
    if not dev:
        return {}
    if model.description.languages:
        groups = by_language(dev).items()
        return mean_scores([network_scores(model.for_language(c), some, 1) for c, some in groups])
    engine, tasks, scores = Engine(model), model.description.tasks, dict[str, float]()

    def parsed(tags: str) -> list[Sentence]:
        jobs = (partial(engine.parse, batch, 1, tags) for batch in in_batches(dev))
        return [sentence for batch in on_threads(jobs, threads) for sentence in batch]

    has_tree = TREE in tasks and any(word.head is not None for sentence in dev for word in sentence)
    if has_tree:
        result = evaluate(dev, parsed(KEEP))
        scores |= {"dev_uas": result.uas, "dev_las": result.las}
    if model.description.analyses:
        bare = parsed(REPLACE)
        pairs = [p for both in zip(dev, bare, strict=True) for p in zip(*both, strict=True)]
        for task in TAG_TASKS:
            if task in tasks and task not in lacking_columns(dev):
                values = [
                    (getattr(gold, task), getattr(found, task), gold) for gold, found in pairs
                ]
                right = [
                    a == b
                    for a, b, gold in values
                    if a != BLANK or (task == "feats" and gold.tag != BLANK)
                ]
                scores[f"dev_{task}"] = percent(sum(right), len(right))
        if has_tree:
            scores["dev_las_untagged"] = evaluate(dev, bare).las
    return {name: round(score, 2) for name, score in scores.items()}


def mean_scores(languages: list[dict[str, float]]) -> dict[str, float]:
    """The mean of each score, over the languages that have it."""
    names = dict.fromkeys(name for scores in languages for name in scores)
    return {n: round(statistics.mean(s[n] for s in languages if n in s), 2) for n in names}


def with_language_scores(model: Model, dev: list[Sentence], spacing: Spacing) -> Model:
    """A multilingual model with each language's `pipeline_scores` in its record."""
    records = dict(model.description.languages)
    for code, some in by_language(dev).items():
        if code in records:
            title = f"Dev scores for {code or 'an unknown language'}"
            scores = pipeline_scores(Parser(model.for_language(code)), some, spacing, title)
            records[code] = msgspec.structs.replace(records[code], scores=scores)
    return model.with_fields(languages=records)


def merit(scores: Mapping[str, float]) -> float:
    """What picks the best epoch: LAS with and without tags, or else the tags."""
    trees = [scores[name] for name in ("dev_las", "dev_las_untagged") if name in scores]
    return sum(trees or [scores.get(f"dev_{task}", 0) for task in TAG_TASKS])


def describe(scores: Mapping[str, float]) -> str:
    """An epoch's scores for its line of the log."""

    def listed(names: Mapping[str, str]) -> str:
        return "".join(f"  {names[key]} {scores[key]:.2f}" for key in names if key in scores)

    tagged = listed({"dev_uas": "UAS", "dev_las": "LAS"})
    bare = listed({f"dev_{task}": task.upper() for task in TAG_TASKS} | {"dev_las_untagged": "LAS"})
    return (tagged and f"  dev{tagged[1:]}") + (bare and f"  dev without tags:{bare[1:]}")


def pipeline_scores(
    parser: Parser, dev: list[Sentence], spacing: Spacing, title: str = "Dev scores"
) -> dict[str, float]:
    """Score each task, from plain text if the model reads it, and say so."""
    tasks = parser.info()["tasks"]
    if not dev or tasks == [TREE]:
        return {}
    given = "text" if TOKENS in tasks else "tokens"
    gold, found = trial(dev, parser, given, spacing)
    if all(word.head is None for sentence in gold for word in sentence):
        tasks = [task for task in tasks if task != TREE]
        gold = [s.with_arcs(range(len(s)), [BLANK] * len(s)) for s in gold]
    if TREE not in tasks:
        found = [s.with_arcs(range(len(s)), [BLANK] * len(s)) for s in found]
    if LEMMAS not in tasks and LEMMAS not in lacking_columns(found):  # they are simplemma's
        tasks = [*tasks, LEMMAS]
    metrics, lacking = evaluate(gold, found).metrics, lacking_columns(dev)
    scores = {
        name: round(metrics[name], 2)
        for task in tasks
        if task not in lacking
        for name in _METRICS[task]
    }
    listed = "  ".join(f"{name} {score:.2f}" for name, score in scores.items())
    log.info("%s from %s: %s", title, "plain text" if given == "text" else "bare words", listed)
    return {f"dev_{given}_{name.lower()}": score for name, score in scores.items()}


def starting_scores(
    old: Model, dev: list[Sentence], spacing: Spacing, threads: int
) -> dict[str, float]:
    """Score the model that training goes on from, and say so."""
    if scores := network_scores(old, dev, threads):
        log.info("The starting model:%s", describe(scores))
    return scores | pipeline_scores(Parser(old), dev, spacing, "The starting model's dev scores")


def compare(before: Mapping[str, float], after: Mapping[str, Any], dev: list[Sentence]) -> None:
    """Say what going on from a model has gained, by the most telling score that both have."""
    names = [name for name in _TELLING if name in before and name in after]
    if not names:
        return
    words, (start, end) = sum(map(len, dev)), (scores[names[0]] for scores in (before, after))
    change = f"{_TELLING[names[0]]} on the dev data went from {start:.2f} to {end:.2f}"
    doubt = f". That is only {words} words: give more with --dev, to be sure" * (
        words < ENOUGH_WORDS
    )
    if end > start:
        log.info("%s%s.", change, doubt)
    else:
        log.warning("nothing was gained over the starting model: %s%s", change, doubt)
    losses = [
        f"{metric} from {before[key]:.2f} to {after[key]:.2f}"
        for metrics in _METRICS.values()
        for metric in metrics
        for key in (f"dev_text_{metric.lower()}", f"dev_tokens_{metric.lower()}")
        if key in before and key in after and after[key] < before[key]
    ]
    if losses:
        log.warning("on the dev data these scores fell: %s", "; ".join(losses))
