"""Learning the whole segmenter: multiword tokens, the cutter, sentence ends, and its network."""

import msgspec
import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.compiler.arrays import Weights
from arcloom.parser.evaluation.evaluate import evaluate, trial
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.languages.facts import ANY, Language, facts_of
from arcloom.parser.models.config import MULTIWORD, SENTENCES
from arcloom.parser.models.file import Model
from arcloom.parser.models.multilingual import UNKNOWN
from arcloom.parser.parser import Parser
from arcloom.parser.spelling.characters import class_table
from arcloom.parser.tagger.edits import Rules
from arcloom.parser.tokenizer.cuts import cutter_of
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.training.components.tokenizer.boundaries import learn_boundaries
from arcloom.parser.training.components.tokenizer.corpus import (
    Corpus,
    Line,
    has_cut_words,
    has_hard_boundaries,
    lines_of,
    with_capitals,
)
from arcloom.parser.training.components.tokenizer.cuts import learn_cuts
from arcloom.parser.training.components.tokenizer.ends import learn_ends
from arcloom.parser.training.components.tokenizer.multiword import learn_multiword
from arcloom.parser.training.data.canonical_text import keeps_dots
from arcloom.parser.training.data.encoder_vectors import context_of
from arcloom.parser.training.data.languages import by_language
from arcloom.parser.training.data.plan import Plan

_SAMPLE_SENTENCES = 300
# In points of F1 for sentences, to which a point for words counts so many.
_MANY_MISSED, _WORD_WEIGHT = 25, 10
# Of a language whose words are easy to find, a multilingual segmenter learns from so many tokens.
# It takes runs of so many sentences, and learns a share of those again for an unknown language.
_TOKENS_OF_EASY, _RUN, _UNKNOWN_EVERY = 6000, 5, 12


def with_segmenter(model: Model, plan: Plan, random: np.random.Generator) -> Model:
    """The model with a segmenter, which goes on from an inherited one if there is any."""
    log.info("Training the segmenter.")
    if model.description.languages:
        return _for_languages(model, plan, random)
    config, description, old = model.config, model.description, plan.start.segmenter
    # With an encoder of its own, a model finds words better if no teacher shows it how.
    has_help = plan.encoding and config.encoder_segments != "never"
    facts = description.language_file or facts_of(description.language)
    lines = _lines(plan.spaced, facts) + _lines([] if has_help else plan.cut, facts)
    rules, edits = _multiword(
        model, lines, plan.start.multiword_rules(), description.language == ANY
    )
    weights = _linear_models(lines, model, random, old)
    weights["segmenter.multiword"] = rules
    cuts_words = "segmenter.ends" not in weights or has_cut_words(lines)
    cuts_words |= bool(old and old.description.cuts_words)
    classes, reads_encoder = weights["segmenter.classes"], False
    if old:
        reads_encoder = old.description.encoder_segments
    elif has_help:
        is_wished = config.encoder_segments == "always"
        reads_encoder = is_wished or has_hard_boundaries(lines, classes, facts.clitics)
    if reads_encoder:
        log.info("The encoder helps to find the words.")
    need = _need(old, plan.spaced) if old and config.retention else 1
    # A network that never had a first pass cannot learn one without forgetting.
    has_first_pass = reads_encoder and (
        not (old and config.retention) or old.description.has_first_pass
    )
    corpus = Corpus(lines, facts.clitics, context_of(description, ""), Expander(rules, edits))
    encoding = plan.encoding if reads_encoder else None
    weights |= learn_boundaries(
        [corpus], model, classes, random, old, encoding, has_first_pass, need
    )
    return model.with_weights(
        weights,
        encoder_segments=reads_encoder,
        has_first_pass=has_first_pass,
        cuts_words=cuts_words,
        multiword_edits=edits,
    )


def _for_languages(model: Model, plan: Plan, random: np.random.Generator) -> Model:
    """The languages share the cutter and the network. Each has its own multiword tokens."""
    description, classes, spaced = model.description, class_table(), by_language(plan.spaced)
    records, corpora, tables, listed = dict(description.languages), {}, [], set[str]()
    for code, record in records.items():
        facts, sentences = facts_of(code), spaced.get(code, [])
        lines = _lines(sentences, facts)
        rules, edits = _multiword(model, lines, None, code == UNKNOWN)
        pieces = [piece for line in lines for piece in line.pieces]
        is_hard = bool(lines) and has_hard_boundaries(lines, classes, facts.clitics)
        if code != UNKNOWN:
            records[code] = record = msgspec.structs.replace(
                record,
                keeps_dots=keeps_dots(sentences),
                cuts_words=has_cut_words(lines),
                joins_words=is_hard or any(piece.joins_next for piece in pieces),
            )
        records[code] = msgspec.structs.replace(
            record, multiword_rules=len(rules), multiword_edits=edits
        )
        listed |= {piece.form for piece in pieces if is_hard or not piece.form.isalnum()}
        lines = lines if is_hard else _sample(lines, _TOKENS_OF_EASY / max(len(pieces), 1))
        corpora[code] = Corpus(
            lines, facts.clitics, context_of(description, code), Expander(rules, edits)
        )
        tables.append(rules)
    every = [line for corpus in corpora.values() for line in corpus.lines]
    shouted, variants = with_capitals(every, model.config.capitals), Variants(model.config.variants)
    weights = learn_cuts(shouted, variants, random, None, listed.__contains__)
    corpora[UNKNOWN].lines.extend(_sample(every, 1 / _UNKNOWN_EVERY))
    encoding = plan.encoding if model.config.encoder_segments != "never" else None
    weights |= learn_boundaries(
        [*corpora.values()], model, classes, random, None, encoding, bool(encoding)
    )
    weights |= {"segmenter.multiword": tables[0], "languages.multiword": np.concatenate(tables)}
    return model.with_weights(
        weights,
        languages=records,
        multiword_edits=records[UNKNOWN].multiword_edits,
        encoder_segments=bool(encoding),
        has_first_pass=bool(encoding),
    )


def _lines(sentences: list[Sentence], facts: Language) -> list[Line]:
    return lines_of(sentences, facts.clitics.share_token)


def _sample(lines: list[Line], share: float) -> list[Line]:
    """Runs that are spread evenly over the lines."""
    return [
        line
        for n, line in enumerate(lines)
        if int((n // _RUN + 1) * share) > int(n // _RUN * share)
    ]


def _multiword(model: Model, lines: list[Line], old: Rules | None, is_mixed: bool) -> Rules:
    if MULTIWORD not in model.description.tasks:
        return learn_multiword([])
    return learn_multiword(lines, old, is_mixed)


def _linear_models(
    lines: list[Line], model: Model, random: np.random.Generator, old: Model | None
) -> Weights:
    """A little new data is no ground for sure sentence ends, unless the `old` model had them."""
    config, known = model.config, old.weights if old else None
    lines, variants = with_capitals(lines, config.capitals), Variants(config.variants)
    weights, ends = learn_cuts(lines, variants, random, known), (known or {}).get("segmenter.ends")
    is_wanted = config.segmenter_certainty and SENTENCES in model.description.tasks
    if is_wanted and (ends is not None or not old):
        weights["segmenter.ends"] = learn_ends(lines, cutter_of(weights, variants), random, ends)
    return weights


def _need(old: Model, sentences: list[Sentence]) -> float:
    """A segmenter that is mostly right on the new data has little to gain, and much to forget."""
    sample, found = trial(sentences[:_SAMPLE_SENTENCES], Parser(old), "text")
    bare = (
        [s.with_arcs(range(len(s)), [BLANK] * len(s)) for s in side] for side in (sample, found)
    )
    metrics = evaluate(*bare).metrics
    missed = 100 - metrics["Sentences"] + _WORD_WEIGHT * (100 - metrics["Words"])
    return min(1, missed / _MANY_MISSED) ** 2
