from xml.etree import ElementTree

import pytest

from arcloom.convert import DataError, read
from arcloom.convert.drawing.terminal import draw_text
from arcloom.convert.drawing.text import display_width
from support import FIXTURES, tree


def test_a_tree_in_the_terminal():
    assert draw_text(tree([2, 0, 2], ["subj", "root", "obj"])).split("\n")[:3] == [
        " ╭─> 1  w1  NOUN  subj",
        "─┼─> 2  w2  NOUN  root",
        " ╰─> 3  w3  NOUN  obj",
    ]


def test_wide_characters_stay_aligned():
    sentence = tree([2, 0, 2])
    for word, form in zip(sentence, ["図書館で", "e\u0301", "读"], strict=True):
        word.form = form
    lines = draw_text(sentence).split("\n")[:3]
    assert {display_width(line[: line.index("NOUN")]) for line in lines} == {18}


def test_only_crossing_arcs_are_thick():
    assert "┃" in draw_text(tree([2, 0, 2, 1])) and "┃" not in draw_text(tree([2, 0, 2, 2]))


def test_mistakes_are_marked_with_the_gold_arc():
    lines = draw_text(tree([2, 0, 2]), tree([2, 0, 1])).split("\n")
    assert ["✗" in line for line in lines[:3]] == [False, False, True]
    assert lines[2].endswith("gold: dep of 1 w1")


def test_a_tree_too_wide_for_any_terminal_is_refused():
    with pytest.raises(DataError, match="draw it with -o"):
        draw_text(tree([0] + [1] * 1000))


def test_phrase_trees_have_their_heads_marked():
    assert "@VP" in draw_text(next(read(FIXTURES / "sample.mrg", rules="ptb")))


def test_escapes_and_markup_stay_text():
    sentence = tree([0], ["<b>\x1b[2J"])
    sentence.words[0].form = "\x1b[31m</svg>&"
    assert "\x1b" not in draw_text(sentence)
    texts = list(ElementTree.fromstring(sentence._repr_html_()).itertext())
    assert "\\x1b[31m</svg>&" in texts and "<b>\\x1b[2J" in texts
