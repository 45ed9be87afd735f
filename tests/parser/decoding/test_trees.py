"""What holds for any weights and any input."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import Sentence, UsageError
from arcloom.parser import Parser
from arcloom.parser.features.spelling import spell
from support import SYSTEMS, arcs, awkward_words, forms, is_tree
from untrained import random_model

KINDS = [{"system": name} for name in SYSTEMS] + [{"system": SYSTEMS[0], "projectivize": "pseudo"}]
tagged = st.lists(st.tuples(awkward_words, st.sampled_from(["NN", "VERB", "?", "_"])), min_size=1)


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("preset", ["fast", "accurate"])
@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    scale=st.sampled_from([0, 0.1, 1, 60_000]),
    beam=st.sampled_from([1, 2, 5]),
    sentences=st.lists(tagged, min_size=1, max_size=5),
)
def test_any_weights_on_any_input_give_a_tree(preset, kind, seed, scale, beam, sentences):
    parser = Parser(random_model(preset, seed, scale, **kind))
    for parsed in parser.parse_all(sentences, beam=beam, threads=1):
        assert is_tree(parsed.heads)
        assert all((label == "root") == (head == 0) for head, label in arcs(parsed))


@pytest.mark.parametrize("beam", [1, 3])
@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_ten_thousand_words_give_a_tree(preset, kind, beam):
    sentence = [("cats eat mice".split()[n % 3], ("NN", "VBP")[n % 2]) for n in range(10_000)]
    assert is_tree(Parser(random_model(preset, **kind)).parse(sentence, beam=beam).heads)


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_a_parse_depends_on_neither_batch_nor_threads(preset, treebank):
    parser = Parser(random_model(preset))
    alone = [parser.parse(sentence) for sentence in treebank]
    for threads in (1, 3):
        assert list(parser.parse_all(treebank * 60, threads=threads)) == alone * 60


def test_text_with_very_many_word_types_parses_alike():
    parser = Parser(random_model())
    sentences = [[(f"{n}x{n % 9 * end}", "NN") for n in range(18_000)] for end in "aet"]
    assert parser._engine.parse(list(map(Sentence.from_tagged, sentences))) == list(
        map(parser.parse, sentences)
    )


@pytest.mark.parametrize(
    ("one", "other"), [("café", unicodedata.normalize("NFD", "café")), ("(", "-LRB-")]
)
def test_spellings_of_one_word_reach_the_model_alike(one, other):
    spellings = [spell(f"{word}\t_\t_\t_\t_\n".encode()) for word in (one, other)]
    assert len({tuple(map(s.name, range(len(s.features)))) for s in spellings}) == 1
    parses = [Parser(random_model()).parse([("a", "DT"), (w, "NN")] * 9) for w in (one, other)]
    assert arcs(parses[0]) == arcs(parses[1])
    assert forms(parses[1])[1] == other


def test_an_impossible_beam_is_refused():
    with pytest.raises(UsageError, match="beam"):
        Parser(random_model()).parse([("a", "DT")], beam=0)
