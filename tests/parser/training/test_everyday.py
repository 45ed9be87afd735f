from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import read
from arcloom.parser.training.data.everyday import everyday_copies
from support import forms, is_tree, rows
from toy_english import trees

LONG = rows("""
    1 Although although SCONJ _ _ 3 mark _ _
    2 it it PRON _ _ 3 nsubj _ _
    3 rained rain VERB _ VerbForm=Fin 7 advcl _ _
    4 , , PUNCT _ _ 3 punct _ _
    5 the the DET _ PronType=Art 6 det _ _
    6 goats goat NOUN _ _ 7 nsubj _ _
    7 ate eat VERB _ VerbForm=Fin 0 root _ _
    8 hay hay NOUN _ _ 7 obj _ _
    9 . . PUNCT _ _ 7 punct _ _
""")


def test_a_long_sentence_gives_a_clause_a_headline_and_chat(file):
    copies = everyday_copies(list(read(file(LONG))) * 5, 1, seed=1)
    found = {" ".join(forms(copy)): copy.heads for copy in copies}
    assert found["The goats ate hay ."] == [2, 3, 0, 3, 3]
    assert found["although it rained the goats ate hay"] == [3, 3, 6, 5, 6, 0, 6]
    assert found["the goats ate hay"] == [2, 3, 0, 3] and found["Goats ate hay"] == [2, 0, 2]


@settings(max_examples=25)
@given(st.integers(1, 60), st.floats(0, 1), st.integers(0, 99))
def test_copies_are_new_trees_and_leave_the_treebank_alone(count, share, seed):
    sentences = trees(count, seed)
    copies = everyday_copies(sentences, share, seed)
    assert sentences == trees(count, seed) and copies == everyday_copies(sentences, share, seed)
    assert all(is_tree(copy.heads) for copy in copies)
    assert not {tuple(forms(one)) for one in copies} & {tuple(forms(one)) for one in sentences}
    assert sum(map(len, copies)) <= share * sum(map(len, sentences)) + 5 * max(map(len, sentences))
