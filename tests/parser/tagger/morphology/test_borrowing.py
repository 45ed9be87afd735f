"""Lemmas from simplemma, for a model that has none."""

import numpy as np
import pytest

from arcloom.convert import Sentence
from arcloom.convert.core.errors import UsageError
from arcloom.parser.engine.outside_lemmas import Borrower
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.tagger import simplemma

pytest.importorskip("simplemma")
DUTCH = "De/DET kinderen/NOUN speelden/VERB gisteren/ADV met/ADP de/DET "
DUTCH += "kaart/NOUN van/ADP hun/PRON oude/ADJ buren/NOUN"
SWEDISH = "Barnen/NOUN lekte/VERB i/ADP trädgården/NOUN och/CCONJ åt/VERB "
SWEDISH += "många/ADJ röda/ADJ äpplen/NOUN hela/ADJ dagen/NOUN"


def lemmas(code, *texts):
    tokens = tokens_of(
        Sentence.from_tagged(tuple(w.split("/")) for w in text.split()) for text in texts
    )
    found = Borrower(code).with_lemmas(tokens, np.ones(len(tokens.type_of), np.bool_))
    rows = [line.split("\t") for line in found.types.decode().split("\n")]
    return {rows[number][0]: rows[number][1] for number in found.type_of}


def test_the_upos_keeps_a_noun_from_getting_a_verbs_lemma():
    found = lemmas("nl", DUTCH)
    assert [found[form] for form in ("kinderen", "speelden", "kaart")] == [
        "kind",
        "spelen",
        "kaart",
    ]


def test_each_sentence_has_its_own_language():
    found = lemmas("", DUTCH, DUTCH, SWEDISH)
    assert (found["kinderen"], found["äpplen"]) == ("kind", "äpple")


def test_a_wrong_code_or_a_missing_package_is_explained(monkeypatch):
    with pytest.raises(UsageError, match="nl"):
        Borrower("dutch")
    monkeypatch.setattr(simplemma, "languages", frozenset)
    with pytest.raises(UsageError, match=r"arcloom\[lemmas\]"):
        Borrower("nl")
