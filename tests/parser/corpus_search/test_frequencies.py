"""Collocations, keywords and concordances."""

import random
from collections import Counter

import numpy as np
import pytest
from nltk.metrics import BigramAssocMeasures as Nltk

from arcloom.convert import Sentence, Word
from arcloom.parser import frequencies
from arcloom.parser.corpus_search.measures import keyness
from support import SAMPLE, run

REQUEST, KEYS = "pattern { V -[obj]-> O }", ["V.form", "O.form"]
JUDGES = {
    "logdice": lambda *counts: 14 + np.log2(Nltk.dice(*counts)),
    "pmi": Nltk.pmi,
    "t": Nltk.student_t,
    "ll": Nltk.likelihood_ratio,
}


def corpus(pairs):
    return [
        Sentence([Word(v, head=0, deprel="root"), Word(o, head=1, deprel="obj")]) for v, o in pairs
    ]


@pytest.mark.parametrize("size", [20, 300, 5000])
@pytest.mark.parametrize("measure", JUDGES)
def test_measures_are_nltks_and_rare_pairs_count_in_the_margins(measure, size):
    chance = random.Random(size)
    pairs = [(chance.choice("aaabbcdef"), chance.choice("uuuvwxyz")) for _ in range(size)]
    both, verbs, objects = Counter(pairs), *map(Counter, zip(*pairs, strict=True))
    rows = frequencies(REQUEST, corpus(pairs), KEYS, measure=measure, min_count=2)
    assert {(row["V.form"], row["O.form"]): row[measure] for row in rows} == pytest.approx(
        {
            (v, o): JUDGES[measure](n, (verbs[v], objects[o]), size)
            for (v, o), n in both.items()
            if n > 1
        },
        abs=1e-4,
    )
    assert [row[measure] for row in rows] == sorted((row[measure] for row in rows), reverse=True)


def test_keyness_is_that_of_the_formulas():
    """With 30 and 10 in corpora of one size, 20 are expected: G² = 2 (30 ln 1.5 + 10 ln 0.5)."""
    scores, ratios = keyness(*np.array([[30, 4], [1000, 1000], [10, 0], [1000, 2000]], float))
    assert scores == pytest.approx([10.4650, 8.7889], abs=1e-4)
    assert ratios == pytest.approx([1.58496, 4], abs=1e-4)


def test_keywords_run_from_the_most_overused_to_the_most_underused():
    study, other = corpus(["ax"] * 30 + ["bx"] * 5), corpus(["ax"] * 10 + ["bx"] * 5 + ["cx"] * 20)
    rows = frequencies(REQUEST, study, "V.form", against=other)
    assert [(row["V.form"], row["count"], row["count against"]) for row in rows] == [
        ("a", 30, 10), ("b", 5, 5), ("c", 0, 20),
    ]  # fmt: skip
    assert [row["ll"] for row in rows[:2]] == [10.465, 0]


def test_words_and_lemmas_are_found_without_a_request():
    assert "[visit] [New York]" in run("search", "--word", "VIS* new*", SAMPLE).stdout
    assert run("search", "--lemma", "not", SAMPLE, "--count").stdout == "1\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--by", "V.form", "--measure", "t"), "--by twice"),
        (("--by", "V.form", "--by", "O.form", "--measure", "dice"), "logdice"),
        (("--min-count", "2"), "without --by"),
    ],
)
def test_a_wrong_call_is_explained(options, cause):
    assert cause in run("search", REQUEST, SAMPLE, *options, status=2).stderr
