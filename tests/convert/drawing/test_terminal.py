from xml.etree import ElementTree

import pytest
from hypothesis import given

from arcloom.convert import DataError, read, write
from arcloom.convert.drawing.printable import display_width
from arcloom.convert.drawing.terminal import draw_text
from support import FIXTURES, head_lists, run, tree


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


def heads_in(picture):
    """Follow each arrow back to its corner, and the line from there to the row where it ends."""
    lines = [line[: line.index(">")] for line in picture.strip("\n").split("\n")]
    heads = []
    for row, line in enumerate(lines):
        if line[0] in "─━":
            heads.append(0)
            continue
        column = next(at for at, mark in enumerate(line) if mark not in " │┃")
        step = 1 if line[column] in "╭┏" else -1
        row += step
        while lines[row][column] in "│┃":
            row += step
        heads.append(row + 1)
    return heads


@given(heads=head_lists())
def test_the_heads_can_be_read_back_from_the_picture(heads):
    assert heads_in(draw_text(tree(heads))) == heads


def test_doubtful_arcs_are_marked():
    sentence = tree([0, 1])
    sentence[0].misc, sentence[1].misc = "Confidence=0.99", "Confidence=0.40"
    assert ["? " in line for line in draw_text(sentence).split("\n")[:2]] == [False, True]


def test_latex_is_given_users_text_escaped(tmp_path):
    sentence = tree([0, 1], ["root", "a_b"])
    sentence[0].form = r"\input{x}&$5%"
    write([sentence], tmp_path / "odd")
    run("show", tmp_path / "odd", "-o", tmp_path / "tree.tex")
    text = (tmp_path / "tree.tex").read_text("utf-8")
    assert r"\textbackslash{}input\{x\}{\char38}\$5\% \& w2" in text and r"{1}{2}{a\_b}" in text
