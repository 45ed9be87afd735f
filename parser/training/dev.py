"""Scores on the dev data, from the very decoder and weights that users get."""

from collections.abc import Mapping
from functools import partial

from arcloom.convert.sentence import Sentence
from arcloom.parser.config import TAG_TASKS, TREE
from arcloom.parser.model import Model
from arcloom.parser.running.engine import KEEP, REPLACE, Engine
from arcloom.parser.running.pipeline import in_batches, on_threads
from arcloom.parser.scoring.evaluation import evaluate
from arcloom.parser.scoring.scores import percent


def network_scores(model: Model, dev: list[Sentence], threads: int) -> dict[str, float]:
    """The tree with the given tags; the tags and the tree from the bare words."""
    if not dev:
        return {}
    engine, tasks, scores = Engine(model), model.description.tasks, {}

    def parsed(tags: str) -> list[Sentence]:
        jobs = (partial(engine.parse, batch, 1, tags) for batch in in_batches(dev))
        return [sentence for batch in on_threads(jobs, threads) for sentence in batch]

    if TREE in tasks:
        result = evaluate(dev, parsed(KEEP))
        scores |= {"dev_uas": result.uas, "dev_las": result.las}
    if model.description.analyses:
        bare = parsed(REPLACE)
        pairs = [p for both in zip(dev, bare, strict=True) for p in zip(*both, strict=True)]
        for task in TAG_TASKS:
            if task in tasks:
                right = sum(getattr(gold, task) == getattr(found, task) for gold, found in pairs)
                scores[f"dev_{task}"] = percent(right, len(pairs))
        if TREE in tasks:
            scores["dev_las_untagged"] = evaluate(dev, bare).las
    return {name: round(score, 2) for name, score in scores.items()}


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
