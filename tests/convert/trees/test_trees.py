from hypothesis import given

from arcloom.convert.trees.heads import lift, non_projective
from support import head_lists, is_tree


def ancestors(heads, word):
    return {word} | ancestors(heads, heads[word - 1]) if word else {0}


def spans_a_stranger(heads, word):
    head = heads[word - 1]
    return any(head not in ancestors(heads, n) for n in range(min(head, word) + 1, max(head, word)))


@given(head_lists())
def test_non_projective_arcs_are_those_of_the_definition(heads):
    words = range(1, len(heads) + 1)
    assert non_projective(heads) == [word for word in words if spans_a_stranger(heads, word)]


@given(head_lists())
def test_lifting_gives_a_projective_tree_of_ancestors(heads):
    lifted = lift(heads)
    assert is_tree(lifted)
    for word, head in enumerate(lifted, 1):
        assert head in ancestors(heads, word)
        assert not spans_a_stranger(lifted, word)
