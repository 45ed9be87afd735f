from hypothesis import given
from hypothesis import strategies as st

from arcloom.parser.compiler.unicode import code_points
from arcloom.parser.spelling.characters import class_table
from arcloom.parser.spelling.list_matcher import make_matcher

DOTTED = ["al.", "et al.", "e.g.", "Mr.", "z. b.", "g."]
PARTS = [*DOTTED, "et", "z.", "B.", "x", ".", " ", "         ", "\n", "\n\n", "é", "語"]


def matches(entries, text):
    return make_matcher(entries, class_table()).matches(code_points(text))


def test_an_entry_with_a_dot_is_found_across_any_white_space():
    assert matches(DOTTED, "Li et \n          al. saw Mr. Wu, a dog.") == [[3, 20, 1], [25, 28, 3]]


@given(st.lists(st.sampled_from(PARTS)).map("".join))
def test_looking_only_before_dots_misses_nothing(text):
    assert matches(DOTTED, text) == matches([*DOTTED, "undotted"], text)
