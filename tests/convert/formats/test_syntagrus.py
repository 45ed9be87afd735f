import pytest

from arcloom.convert import DataError, read
from support import FIXTURES, arcs, forms, is_tree

SAMPLE = FIXTURES / "sample.tgt"
TEXT = SAMPLE.read_text("utf-8")


def test_words_keep_their_links_features_and_other_attributes():
    first = next(read(SAMPLE))
    assert arcs(first)[:3] == [(3, "1-компл"), (0, "root"), (2, "предик")]
    assert first.words[0].feats == "Animacy=НЕОД|Case=ВИН|Gender=ЖЕН|Number=ЕД"
    assert first.words[0].misc == "ODD=да"
    assert "# LF = LFARG=1 LFFUNC=_OPER1 LFVAL=3" in first.comments


def test_the_text_can_be_rebuilt_from_the_words():
    rebuilt = [
        "".join(word.form + " " * ("SpaceAfter=No" not in word.misc) for word in sentence).strip()
        for sentence in read(SAMPLE)
    ]
    assert rebuilt == [
        "Книгу можно отдать соседу, которого все знают.",
        "Кот пьёт сливки, а пёс - воду.",
        '"Домой, так как темнеет!"',
    ]


def test_a_phantom_becomes_an_empty_node_and_a_dependent_is_promoted():
    sentence = list(read(SAMPLE))[1]
    dog, water = (sentence.words[forms(sentence).index(form)] for form in ("пёс", "воду"))
    [(_, row)] = sentence.extras
    assert row.split("\t")[::2] == ["7.1", "ПИТЬ", "V", "_", "5:соч-союзн"]
    assert (dog.head, dog.deprel, dog.deps) == (5, "соч-союзн", "7.1:предик")
    assert (water.head, water.deps) == (6, "7.1:1-компл")


def test_a_phantom_may_be_the_root_and_lack_a_lemma():
    sentence = list(read(SAMPLE))[2]
    assert is_tree(sentence.heads)
    assert forms(sentence)[sentence.heads.index(0)] == "Домой"
    assert "так как" in forms(sentence)


def test_a_decomposed_accent_stays_with_its_letter_in_bare_text(file):
    first = next(read(file(TEXT.replace("знают</W>.", "знают</W> cafe\u0301."))))
    assert forms(first)[-2:] == ["cafe\u0301", "."]


def test_windows_1251_is_read_by_its_declaration(file):
    saved = TEXT.replace("utf-8", "windows-1251").encode("cp1251")
    assert list(read(file(saved))) == list(read(SAMPLE))


@pytest.mark.parametrize(("head", "cause"), [("99", "names no word"), ("1", "cycle")])
def test_bad_heads_are_located(file, head, cause):
    with pytest.raises(DataError, match=rf"input:6: .*{cause}.*\(sentence 1\)"):
        list(read(file(TEXT.replace('DOM="3"', f'DOM="{head}"', 1))))
