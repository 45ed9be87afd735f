"""The lemmas of a multilingual model: rules for each language, and where simplemma does better."""

from collections import Counter

import msgspec
import numpy as np

from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.compiler.arrays import Weights, ints
from arcloom.parser.engine.engine import REPLACE, Engine
from arcloom.parser.engine.outside_lemmas import kind_of_word
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.file import Model
from arcloom.parser.models.multilingual import UNKNOWN, stored_rules
from arcloom.parser.tagger import simplemma
from arcloom.parser.tagger.edits import merged_rules, shortened
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.training.components.lemmas import lemma_rules
from arcloom.parser.training.data.languages import by_language
from arcloom.parser.training.data.plan import Plan
from arcloom.parser.training.data.tasks import lacking_columns

# A kind of word has little dev data. So it starts with this share of what all words gain whose
# learned lemma is as known, or as new.
_SHARE_OF_ALL = 0.05


def with_language_lemmas(model: Model, plan: Plan) -> Model:
    """A language with a bundled morphology needs no rules."""
    records = dict(model.description.languages)
    spaced = by_language(plan.spaced)
    dev = by_language(plan.dev)
    keys, values = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    for code, sentences in by_language(plan.sentences).items():
        changes: dict[str, object] = {"words": sum(map(len, sentences))}
        has_lemmas = LEMMAS in model.description.tasks and LEMMAS not in lacking_columns(sentences)
        if code != UNKNOWN and has_lemmas and not bundled_morphology(code):
            single = model.for_language(code)
            rules, edits = lemma_rules(sentences, spaced[code], single.description)
            rules = merged_rules(shortened(rules))
            single = single.with_weights({"lemmas": rules}, lemma_edits=edits)
            kinds = better_outside(single, dev.get(code, []), code)
            changes |= {"lemma_edits": edits, "lemma_rules": len(rules), "outside_lemmas": kinds}
            for table, part in zip((keys, values), stored_rules(rules), strict=True):
                table.append(part)
        records[code] = msgspec.structs.replace(records[code], **changes)
    tables: Weights = {
        "languages.lemma_keys": np.concatenate(keys),
        "languages.lemma_values": np.concatenate(values),
        "languages.multiword": np.zeros(0, np.int64),
    }
    return model.with_weights(tables, languages=records)


def better_outside(model: Model, dev: list[Sentence], code: str) -> list[str]:
    """The kinds of word for which simplemma's lemmas are right more often than the model's."""
    if not dev or code not in simplemma.languages():
        return []
    engine, analyses = Engine(model.with_fields(outside_lemmas=[])), model.description.analyses
    assert engine.core.lemmatiser
    parses = zip(dev, engine.parse(dev, 1, REPLACE), strict=True)
    pairs = [pair for both in parses for pair in zip(*both, strict=True) if pair[0].lemma != BLANK]
    first = {upos: number for number, (upos, _, _) in enumerate(analyses)}
    tags = ints(first.get(word.upos, 0) for _, word in pairs)
    known = engine.core.lemmatiser.knows([word.lemma for _, word in pairs], tags).tolist()
    gains, totals = Counter[str](), Counter[bool]()
    for (gold, word), is_known in zip(pairs, known, strict=True):
        if outside := simplemma.listed_lemma(word.form, word.upos, code):
            gain = (outside == gold.lemma) - (word.lemma == gold.lemma)
            gains[kind_of_word(word.upos, is_known)] += gain
            totals[is_known] += gain
    return [
        kind
        for upos in sorted(first)
        for is_known in (False, True)
        if gains[kind := kind_of_word(upos, is_known)] + _SHARE_OF_ALL * totals[is_known] > 0
    ]
