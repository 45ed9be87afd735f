"""No model spells out the personal strings of its treebank."""

import pytest

from arcloom.convert import Sentence, Word
from arcloom.parser import train
from arcloom.parser.models.file import BUNDLED, bundled_description, bundled_models
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.training.components.privacy import is_personal
from support import TINY, forms
from toy_english import trees

PERSONAL = [
    "quuxley@example.org",
    "@quuxley_q",
    "https://example.org/quuxley",
    "www.quuxley.org",
    "555-0147",
]


@pytest.mark.parametrize("word", ["@", "1939-1945", "2,000,000", "000-000-0000", "e.g.", "and/or"])
def test_ordinary_words_are_not_personal(word):
    assert not is_personal(word)


@pytest.mark.torch
@pytest.mark.parametrize("config", ["fast", "accurate"])
def test_training_keeps_none(config):
    def sentence(text):
        write = Word("write", "write", "VERB", head=0, deprel="root")
        return [
            Sentence([write, Word(form, lemma, "X", head=1, deprel="obj")])
            for form, lemma in ((text, text), (text, "address"), ("me", text))
        ]

    data = trees(30) + [word for text in PERSONAL * 4 for word in sentence(text)]
    parser = train(data, config=config, settings=TINY | {"held_out": 0}, threads=1)
    assert not [one for one in (b"quuxley", b"example", b"0147") if one in parser.to_bytes()]
    assert forms(parser.parse(["write", PERSONAL[0]])) == ["write", PERSONAL[0]]


@pytest.mark.parametrize("name", bundled_models())
def test_the_bundled_models_have_none(name):
    one = bundled_description(name)
    morphology = bundled_morphology(one.language)
    # Among Cyrillic endings, an @ masks a letter of a swear word.
    shared = [e for e in morphology.record.edits if "".join(e).isascii()] if morphology else []
    edits = one.lemma_edits + one.multiword_edits + shared
    texts = [*(feature[1:] for feature in one.features), *(part for edit in edits for part in edit)]
    assert list(filter(is_personal, texts)) == []
    assert b"@enron" not in (BUNDLED / f"{name}.safetensors").read_bytes().lower()
