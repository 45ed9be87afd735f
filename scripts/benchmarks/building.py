"""Measure what helps to build a treebank: kept arcs, partial trees, valid UD, chosen sentences.

    python -m scripts.benchmarks.building DATA [keeping] [validity] [speed] [partial] [selecting]

DATA is the folder of treebanks that docs/benchmarks.md describes.
"""

import itertools
import random
import statistics
import time
from pathlib import Path

import msgspec

from arcloom.convert import Sentence, read
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.engine.engine import Engine
from arcloom.parser.evaluation.evaluate import trial
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.models.file import Model, load_model
from scripts.benchmarks.measuring import Figures, print_figures
from scripts.benchmarks.ud import failing_sentences

_TAGS_AND_TREES = {"tasks": ["upos", "xpos", "feats", "tree"]}
_TREEBANKS = {"en": "en_ewt", "de": "de_gsd", "fr": "fr_gsd", "es": "es_gsd", "ru": "ru_taiga"}


def treebank(data: Path, name: str, part: str) -> list[Sentence]:
    """One part of a UD treebank."""
    return list(read(next(data.glob(f"**/{name}-ud-{part}.conllu"))))


def with_some_arcs(sentences: list[Sentence], share: float) -> list[Sentence]:
    """Copies in which the other words have no head and no relation."""
    chance, copies = random.Random(1), [sentence.copy() for sentence in sentences]
    for word in itertools.chain.from_iterable(copies):
        word.deps = "_"
        if chance.random() >= share:
            word.head, word.deprel = None, "_"
    return copies


def keeping(data: Path) -> Figures:
    """UAS on the words whose arcs are not given, from bare words."""
    gold = treebank(data, "en_ewt", "test")
    given = with_some_arcs(gold, 0.3)
    for name, beam in itertools.product(("en-fast", "en-accurate"), (1, 8)):
        parser, found = Parser.load(name), []
        for keeps in (False, True):
            parses = parser.parse_all(given, beam=beam, tags="replace", keep_arcs=keeps)
            words = zip(*map(itertools.chain.from_iterable, (gold, given, parses)), strict=True)
            found.append(
                100 * statistics.mean(a.head == c.head for a, b, c in words if b.head is None)
            )
        yield f"{name}, beam {beam}", "UAS {:.2f} alone, {:.2f} with the given arcs".format(*found)


def _without_rules(model: Model) -> Model:
    return Model(msgspec.structs.replace(model.description, keeps=[]), model.weights)


def validity(data: Path, part: str = "test") -> Figures:
    """From plain text, without the rules and with them."""
    for language, name in _TREEBANKS.items():
        model, sentences = load_model(language), treebank(data, name, part)
        for kind, variant in (("without", _without_rules(model)), ("with", model)):
            gold, parses = trial(sentences, Parser(variant), "text")
            share = 100 * failing_sentences(list(parses), "ud") / len(parses)
            yield f"{language} {kind}", f"{share:.2f}% fail, LAS {evaluate(gold, parses).las:.2f}"


def speed(data: Path) -> Figures:
    """Tagging and parsing with the rules, as a ratio to the time without them: the best of many."""
    tokens = tokens_of(treebank(data, "en_ewt", "test"))
    for name in ("en-fast", "en-accurate"):
        model = load_model(name)
        times: dict[Engine, list[float]] = {Engine(model): [], Engine(_without_rules(model)): []}
        for _, (engine, seconds) in itertools.product(range(25), times.items()):
            began = time.process_time()
            engine.annotate(tokens, tags="replace")
            seconds.append(time.process_time() - began)
        ruled, free = map(min, times.values())
        yield name, f"{ruled / free:.3f}"


def _las(data: list[Sentence], dev: list[Sentence], test: list[Sentence], seed: int = 1) -> float:
    parser = train(data, dev=dev, config="fast", settings=_TAGS_AND_TREES, seed=seed, threads=1)
    return evaluate(test, parser).las


def partial(data: Path) -> Figures:
    """LAS of `fast` with gold tags, from all arcs and from a random half. So is the dev data."""
    for name in ("hu_szeged", "en_ewt"):
        *parts, test = (treebank(data, name, part) for part in ("train", "dev", "test"))
        for share in (0.5, 1):
            train_part, dev = (with_some_arcs(part, share) for part in parts)
            yield f"{name}, {share:.0%} of the arcs", f"{_las(train_part, dev, test):.2f}"


def selecting(data: Path, words: int = 2000) -> Figures:
    """LAS of `fast` on Hungarian, from 50 random sentences and so many words more."""
    pool, dev, test = (treebank(data, "hu_szeged", part) for part in ("train", "dev", "test"))
    by_id = {sentence.id: sentence for sentence in pool}
    for seed in (1, 2, 3):
        shuffled = random.Random(seed).sample(pool, len(pool))
        first, rest = shuffled[:50], shuffled[50:]
        parser = train(first, dev=dev[:50], config="fast", settings=_TAGS_AND_TREES, threads=1)
        chosen = [by_id[sentence.id] for sentence in parser.select(rest, 300)]
        for kind, order in (("random", rest), ("chosen", chosen)):
            count = sum(total <= words for total in itertools.accumulate(map(len, order)))
            las = _las(first + order[:count], dev[:50], test, seed)
            yield f"seed {seed}, {kind}", f"{las:.2f}, with {count} sentences"


if __name__ == "__main__":
    print_figures(__doc__, keeping, validity, speed, partial, selecting)
