import pytest

from arcloom.convert import Sentence, Word
from arcloom.convert.core.notation import spelled_out, surface
from arcloom.convert.io.spacing import Spacing


def spaced(words, comments=()):
    """A `+` after a word stands for SpaceAfter=No."""
    misc = {True: "SpaceAfter=No", False: "_"}
    return Sentence(
        [Word(part.rstrip("+"), misc=misc[part[-1] == "+"]) for part in words.split()],
        list(comments),
    )


def texts(sentences):
    return [spelled_out(surface(one)).strip() for one in Spacing().where_missing(sentences)]


@pytest.mark.parametrize("bare", [10, 50, 98, 100])
def test_each_sentence_of_a_mixed_file_is_judged_alone(bare):
    sentences = [spaced("Oui+ , non ?")] * (100 - bare) + [spaced("Yes , no .")] * bare
    expected = ["Oui, non ?"] * (100 - bare) + ["Yes, no." if bare > 20 else "Yes , no ."] * bare
    assert texts(sentences) == expected


def test_a_few_marks_elsewhere_are_kept_but_prove_nothing():
    assert texts([spaced("It 's a+ -+ b , no .")]) == ["It's a-b, no."]


def test_a_text_comment_gives_the_true_spacing():
    sentences = [spaced("A - b !", ["# text = A-b !"]), spaced("A b .", ["# text = A b ."])]
    assert texts(sentences) == ["A-b !", "A b."]
