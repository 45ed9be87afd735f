"""The morphology of a model that a user trains."""

import pytest

from arcloom.convert import Sentence, Word
from arcloom.convert.core.errors import DataError
from arcloom.parser import Parser, train
from support import TINY

pytestmark = pytest.mark.torch
SETTINGS = TINY | {"epochs": 30, "tasks": ["upos", "feats", "lemmas", "tree"]}


def clause(pronoun, person, form, lemma):
    feats = f"Mood=Ind|Number=Sing|Person={person}|Tense=Pres|VerbForm=Fin"
    verb = Word(form, lemma, "VERB", "_", feats, head=0, deprel="root")
    return Sentence([Word(pronoun, pronoun, "PRON", "_", "_", head=2, deprel="nsubj"), verb])


TRAIN = [clause("er", 3, f"{stem}t", f"{stem}en") for stem in "sag mach lach frag hol".split()] * 8


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    "row",
    [
        "liest\tlesen\tVERB\tMood=Ind|Number=Sing|Person=2|Tense=Pres|VerbForm=Fin",
        "lesen\tliest\tV;IND;PRS;2;SG",
    ],
)
def test_a_dictionary_gives_what_the_treebank_never_showed(file, tmp_path, row, seed):
    settings = SETTINGS | {"dictionary": str(file(row, "words.tsv")), "seed": seed}
    train(TRAIN, tmp_path / "model", config="fast", settings=settings, threads=1)
    parser = Parser.load(tmp_path / "model")
    verb = parser.parse(["er", "liest"])[1]
    assert (verb.lemma, verb.features["Person"]) == ("lesen", "2")
    assert parser.info()["config"]["dictionary"] == "words.tsv"


@pytest.mark.parametrize(("lemma", "found"), [("lesen", "schlafen"), ("liesen", "schläfen")])
def test_a_bundled_morphology_is_taken_only_if_it_helps(lemma, found):
    dev, settings = [clause("er", 3, "liest", lemma)] * 5, SETTINGS | {"language": "de"}
    parser = train(TRAIN, dev=dev, config="fast", settings=settings, threads=1)
    assert parser.parse(["er", "schläft"])[1].lemma == found


def test_a_bad_dictionary_stops_training_before_it_starts(file):
    settings, steps = SETTINGS | {"dictionary": str(file("a,b,NOUN\n"))}, []
    with pytest.raises(DataError, match=":1: "):
        train(TRAIN, config="fast", settings=settings, progress=lambda *_: steps.append(1))
    assert not steps
