"""Making an ordinary model for one language out of a multilingual one.

The languages share the network. Each has a vector for each layer of the BiLSTM, which is folded
into that layer's bias here, and its own analyses, relations, lemmas and multiword tokens.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import BLANK
from arcloom.convert.io.settings import shipped
from arcloom.parser.compiler.arrays import Hashes, Ints, Weights
from arcloom.parser.decoding.confidence import CLUES
from arcloom.parser.languages.facts import ANY
from arcloom.parser.models.config import LEMMAS, TREE
from arcloom.parser.models.description import TABLES, Description, LanguageRecord
from arcloom.parser.network.lstm import DIRECTIONS
from arcloom.parser.network.quantization import exact
from arcloom.parser.tagger.edits import MOST_VALUES, SHORT_SHIFT
from arcloom.parser.tokenizer.network import JOINS_NEXT, NEVER
from arcloom.parser.transitions.state import MOVES

UNKNOWN = ""


def tag_parts(analysis: tuple[str, str, str]) -> Iterator[str]:
    """Its UPOS, its XPOS, each of its features, and that its UPOS has that kind of feature."""
    upos, xpos, feats = analysis
    yield upos
    if xpos != BLANK:
        yield f"XPOS {xpos}"
    for feature in feats.split("|") if feats != BLANK else ():
        yield from (feature, f"{upos} {feature.partition('=')[0]}")


def stored_rules(rules: Hashes) -> tuple[Ints, Ints]:
    """Rules with short keys, as numbers that compress well: each key's step, and the values."""
    steps = np.diff(rules >> SHORT_SHIFT, prepend=0)
    return steps.astype(np.int32), (rules & MOST_VALUES - 1).astype(np.int32)


def for_language(whole: Description, tensors: Weights, code: str) -> tuple[Description, Weights]:
    """The model for a language. One that it has not learned gets no features and no subtypes."""
    try:
        description, weights = _for_language(whole, tensors, code)
        fault = description.fault()
    except (LookupError, ValueError) as error:
        fault = f"record ({error})"
    if fault:
        raise DataError(f"the model is damaged: invalid {fault} for {code!r}", skippable=False)
    return description, weights


def _for_language(whole: Description, tensors: Weights, code: str) -> tuple[Description, Weights]:
    learned = code if code in whole.languages else UNKNOWN
    record, number = whole.languages[learned], list(whole.languages).index(learned)
    earlier = list(whole.languages.values())[:number]

    def run(table: str, sizes: Iterator[int], size: int) -> Any:
        first = sum(sizes)
        return tensors.get(f"languages.{table}", np.zeros(0, np.int64))[first : first + size]

    weights = {name: tensor for name, tensor in tensors.items() if "languages." not in name}
    weights |= _biases(whole, tensors, tensors["languages.vectors"][number].astype(np.float32))
    analyses = record.analysis_list()
    weights["tagger.output"] = _tagger_output(whole, tensors, analyses)
    bias = run("tag_bias", (other.analyses.count("\n") for other in earlier), len(analyses))
    weights["tagger.output_bias"] = bias.reshape(1, len(analyses))
    if record.lemma_rules:
        keys, values = (
            run(table, (other.lemma_rules for other in earlier), record.lemma_rules)
            for table in ("lemma_keys", "lemma_values")
        )
        weights["lemmas"] = keys.cumsum(dtype=np.int64) << SHORT_SHIFT | values
    if whole.has_segmenter:
        sizes = (other.multiword_rules for other in earlier)
        weights["segmenter.multiword"] = run("multiword", sizes, record.multiword_rules)
        weights["segmenter.spacing"] = (
            tensors["segmenter.spacing"] + tensors["languages.segmenter"][number]
        )
        if not record.joins_words:
            weights["segmenter.output_bias"] = tensors["segmenter.output_bias"].copy()
            weights["segmenter.output_bias"][0, JOINS_NEXT] = NEVER
    has_features = any(feats != BLANK for _, _, feats in analyses)
    lacking = [LEMMAS] * (not record.lemma_rules) + ["feats"] * (not has_features)
    description = msgspec.structs.replace(
        whole,
        **_relations(whole, record, weights),
        languages={},
        tag_parts=[],
        tasks=[task for task in whole.tasks if task not in lacking],
        tables={name: len(table) for name, table in weights.items() if name in TABLES},
        language=code if code in shipped("languages") else ANY,
        lemma_language=code,
        analyses=analyses,
        training=whole.training | record.scores,
        **{name: getattr(record, name) for name in _SAME_FIELDS},
    )
    return description, weights


_SAME_FIELDS = (
    "lemma_edits multiword_edits outside_lemmas context keeps keeps_dots cuts_words".split()
)


def _biases(whole: Description, tensors: Weights, vectors: Any) -> Weights:
    config, found = whole.config, Weights()
    bounds = [0, *range(config.embedding, len(vectors) + 1, config.width)]
    for layer, (first, stop) in enumerate(itertools.pairwise(bounds)):
        for name in (f"lstm.{layer}.{direction}" for direction in DIRECTIONS):
            # In doubles, so that every processor rounds the sum to the same half.
            added = (exact(tensors, f"{name}.incoming") * vectors[first:stop]).sum(1, np.float64)
            found[f"{name}.bias"] = (tensors[f"{name}.bias"] + added).astype(np.float16)
    return found


def _tagger_output(whole: Description, tensors: Weights, analyses: list[Any]) -> Any:
    number = {part: row for row, part in enumerate(whole.tag_parts)}
    rows = [[number[part] for part in tag_parts(analysis)] for analysis in analyses]
    parts = exact(tensors, "languages.parts")
    output = np.array([parts[some].sum(axis=0) for some in rows])
    # What all analyses share decides nothing, and would use up the scores' range.
    return (output - output.mean(axis=0)).astype(np.float16)


def _relations(whole: Description, record: LanguageRecord, weights: Weights) -> dict[str, Any]:
    """Keep the outputs for a language's labels, and give the fields that describe them."""
    if TREE not in whole.tasks:
        return {}
    number = {label: place for place, label in enumerate(record.labels)}
    outputs = [True] * MOVES + [label in number for group in whole.groups for label in group]
    weights["output"], weights["output_bias"] = (
        weights[n][outputs] for n in ("output", "output_bias")
    )
    by_label = whole.calibration[CLUES:]
    return {
        "labels": [whole.labels[label] for label in record.labels],
        "groups": tuple([number[n] for n in group if n in number] for group in whole.groups),
        "calibration": whole.calibration[:CLUES] + [by_label[n] for n in record.labels if by_label],
    }
