"""Lemmas from simplemma, for a model that has none."""

import logging

import pytest

from arcloom.parser import Parser
from arcloom.parser.tagger import simplemma
from support import TINY
from toy_english import trees

pytest.importorskip("simplemma")
DUTCH = "De/DET kinderen/NOUN speelden/VERB gisteren/ADV met/ADP de/DET "
DUTCH += "kaart/NOUN van/ADP hun/PRON oude/ADJ buren/NOUN"


def lemmas(code, text):
    pairs = (word.split("/") for word in text.split())
    return {form: simplemma.borrowed_lemma(form, upos, code) for form, upos in pairs}


def test_the_upos_keeps_a_noun_from_getting_a_verbs_lemma():
    found = lemmas("nl", DUTCH)
    assert [found[form] for form in ("kinderen", "speelden", "kaart")] == [
        "kind",
        "spelen",
        "kaart",
    ]


@pytest.fixture(scope="module")
def without_lemmas(tmp_path_factory):
    from arcloom.parser import train

    path = tmp_path_factory.mktemp("any") / "any.safetensors"
    settings = TINY | {"language": "multi", "tasks": ["tokens", "sentences", "upos", "tree"]}
    train(trees(100), path, config="fast", settings=settings, threads=1)
    return path


@pytest.mark.torch
def test_each_sentence_has_its_own_language(without_lemmas):
    swedish = "Barnen/NOUN lekte/VERB i/ADP trädgården/NOUN och/CCONJ åt/VERB "
    swedish += "många/ADJ röda/ADJ äpplen/NOUN hela/ADJ dagen/NOUN"
    given = [[tuple(word.split("/")) for word in text.split()] for text in (DUTCH, DUTCH, swedish)]
    parses = Parser.load(without_lemmas).parse_all(given, tags="fill")
    found = {word.form: word.lemma for sentence in parses for word in sentence}
    assert (found["kinderen"], found["äpplen"]) == ("kind", "äpple")


@pytest.mark.torch
def test_a_missing_package_is_explained(without_lemmas, monkeypatch, caplog):
    monkeypatch.setattr(simplemma, "languages", frozenset)
    with caplog.at_level(logging.INFO, "arcloom"):
        [word] = Parser.load(without_lemmas, language="Dutch").parse(["kinderen"])
    assert word.lemma == "_" and "arcloom[lemmas]" in caplog.text
