"""From checked sentences to all that training needs."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import msgspec

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.spacing import Spacing
from arcloom.parser.compiler.arrays import Floats, Weights
from arcloom.parser.encoder.inputs import CENTRE, GAIN, forms_of
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.slots import WORD_SLOTS
from arcloom.parser.features.spelling import FORM, LETTERS
from arcloom.parser.languages.facts import facts_of
from arcloom.parser.models.config import LEMMAS, TOKENS, TREE, Config
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import Model
from arcloom.parser.spelling.classes import Folding
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.training.data.canonical_text import describe_writing, keeps_dots, normalised
from arcloom.parser.training.data.dictionary import Entry, read_dictionary
from arcloom.parser.training.data.distillation import teacher_sentences
from arcloom.parser.training.data.encoder_vectors import Encoding, context_of, start_encoding
from arcloom.parser.training.data.everyday.copies import EverydayCopier
from arcloom.parser.training.data.fine_tuning import completed
from arcloom.parser.training.data.inheritance import Inheritance
from arcloom.parser.training.data.inputs import hold_out
from arcloom.parser.training.data.languages import (
    by_language,
    is_multilingual,
    unknown_copies,
    with_languages,
)
from arcloom.parser.training.data.other_treebanks import Treebanks, usable
from arcloom.parser.training.data.saved_work import SavedWork
from arcloom.parser.training.data.tasks import choose_tasks
from arcloom.parser.training.data.treebank import (
    Treebank,
    choose_transitions,
    has_single_roots,
    prepare,
)
from arcloom.parser.training.data.vectors import read_vectors

_FORM = LETTERS[FORM]


@dataclass(frozen=True)
class Plan:
    """`spaced` are the sentences as a text spells them. `record` describes the data, for people.

    `taught` are a teacher's, and `cut` those of them from which the segmenter learns too.
    `scales` are the tensors that standardise the encoder's vectors.
    """

    treebank: Treebank
    sentences: list[Sentence]
    spaced: list[Sentence]
    taught: list[Sentence]
    cut: list[Sentence]
    spacing: Spacing
    dev: list[Sentence]
    vectors: Floats | None
    record: dict[str, Any]
    encoding: Encoding | None
    scales: Weights
    start: Inheritance
    dictionary: list[Entry]


def make_plan(
    sentences: list[Sentence],
    dev: list[Sentence] | None,
    config: Config,
    threads: int,
    work: SavedWork,
    start: Inheritance,
    also: Treebanks = (),
) -> Plan:
    """Settle what is learned and how, and say so."""
    if whole := start.whole:
        sentences = completed(sentences, whole, config, threads)
    tasks = choose_tasks(sentences, config, whole.description.tasks if whole else ())
    if config.dictionary and not {LEMMAS, "upos"} <= set(tasks):
        raise UsageError("a dictionary needs a treebank with lemmas and UPOS, and both as tasks")
    if config.dictionary and whole and whole.morphology:
        raise UsageError(
            f"the dictionary would replace the morphology of {config.init}. To add some words, "
            "parse with --lexicon; to start afresh, say --set inherit=network"
        )
    dictionary = read_dictionary(config.dictionary) if config.dictionary else []
    spacing = Spacing(config.spacing)
    if has_languages := is_multilingual(sentences, config):
        if also or config.teacher or config.dictionary:
            raise UsageError("a model for several languages learns from their treebanks alone")
        sentences = [sentence for some in by_language(sentences).values() for sentence in some]
        # What a label says of its neighbours would depend on the languages that have it.
        slots = [slot for slot in config.slots if slot in WORD_SLOTS]
        config = msgspec.structs.replace(config, slots=slots)
    config, crossing = choose_transitions(sentences, config, is_wanted=TREE in tasks)
    if dev is None:
        sentences, dev = hold_out(sentences, config)
    writing = describe_writing(sentences, config, Engine(whole).writing if whole else None)
    folding, originals = Folding(writing["characters"]), sentences
    sentences = normalised(sentences, folding)
    encoding = start_encoding(config, start.model, sentences, work, threads)
    spaced = spacing.where_missing(sentences) if TOKENS in tasks else sentences
    forms = Counter(word.form.lower() for sentence in sentences for word in sentence)
    names, vectors = start.vectors()
    if config.vectors:
        names, vectors = read_vectors(config.vectors, config.vectors_limit, forms)
    labelled = teacher_sentences(config, originals + dev, threads, work)
    cut, others = (normalised(some, folding) for some in labelled)
    taught = cut + others
    held = {tuple(word.form for word in sentence) for sentence in dev}
    one_root = has_single_roots(sentences)
    also = [normalised(usable(other_treebank, held, one_root), folding) for other_treebank in also]
    gold = sentences[:]
    if config.everyday and TREE in tasks:
        morphology = (whole and whole.morphology) or bundled_morphology(writing["language"])
        for some in by_language(sentences).values() if has_languages else [sentences]:
            copier = EverydayCopier(some + taught, morphology, config.seed)
            for copy in copier.copies(some, config.everyday):
                copy.comments = some[0].comments[:]  # which name the language
                gold.append(copy)
            taught += copier.copies(taught, config.everyday)
    gold += unknown_copies(gold) if has_languages else []
    treebank = prepare(gold + taught, config.to_pass_on(), len(gold), names, tasks, start, also)
    joins = any(
        " " in new.form and " " not in old.form
        for pair in zip(spaced, sentences, strict=True)
        for new, old in zip(*pair, strict=True)
    )
    common = [_FORM + form for form, n in forms.items() for _ in range(n * (n > config.min_count))]
    usual = round(treebank.description.vocabulary().count(common) / forms.total(), 2)
    if whole and whole.description.known_words is not None:
        usual = whole.description.known_words
    inherited = start.model.description.joiner if start.model else ""
    description = msgspec.structs.replace(
        treebank.description,
        **writing,
        keeps_dots=keeps_dots(spaced),
        joiner=spacing.file.joiner if joins else inherited,
        encoder=encoding.record if encoding else None,
        words=forms.total(),
        known_words=usual,
    )
    treebank = replace(treebank, description=_with_context(description, start))
    treebank = with_languages(treebank, gold) if has_languages else treebank
    record = {
        "sentences": len(sentences),
        "words": forms.total(),
        "known_words": usual,
        "taught_words": sum(map(len, cut + others)),
        "non_projective_sentences": crossing,
        "dev_sentences": len(dev),
    }
    if also:
        record["also_words"] = sum(
            len(sentence) for other_treebank in also for sentence in other_treebank
        )
        log.info("It also learns from %s words of other treebanks.", f"{record['also_words']:,}")
    scales: Weights = {}
    if encoding:
        treebank, scales = _with_encoder(treebank, encoding, start.model)
    return Plan(
        treebank,
        sentences,
        spaced,
        cut + others,
        cut,
        spacing,
        dev,
        vectors,
        record,
        encoding,
        scales,
        start,
        dictionary,
    )


def _with_context(description: Description, start: Inheritance) -> Description:
    """A model that is taken wholly keeps the context that it has, unless the settings differ."""
    if start.whole and description.config.encoder_context == "auto":
        text, words = start.whole.description.context, start.whole.description.context_words
    else:
        text, words = (description.language_file or facts_of(description.language)).context, 0
    return msgspec.structs.replace(
        description, context=text if description.encoder else "", context_words=words
    )


def _with_encoder(
    treebank: Treebank, encoding: Encoding, old: Model | None
) -> tuple[Treebank, Weights]:
    sentences = forms_of(*treebank.tokens)
    record = encoding.record
    description = treebank.description
    contexts = [context_of(description, code) for code in description.languages or [""]]
    if treebank.language_of is None:
        contexts *= len(sentences)
    else:
        contexts = [
            contexts[number] for number in treebank.language_of[treebank.tokens.starts[:-1]]
        ]
    encoding.check_fit(sentences[: treebank.gold])
    log.info("The encoder %s reads the data, with its first %d layers.", record.name, record.layers)
    scales = (
        {name: old.weights[name] for name in (CENTRE, GAIN)}
        if old
        else encoding.scales(sentences, contexts[0])
    )
    return replace(treebank, pretrained=encoding.read(sentences, scales, contexts)[0]), scales
