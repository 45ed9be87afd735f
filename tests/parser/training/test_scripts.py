"""Models for two scripts of one language, and for several languages."""

import random

import pytest

from arcloom.convert import Sentence, UsageError, Word, read
from arcloom.parser import evaluate, rewrite, train
from arcloom.parser.models.config import load_config
from arcloom.parser.training.data.distillation import teacher_sentences
from arcloom.parser.training.data.saved_work import SavedWork
from support import TINY, forms, rows
from toy_english import trees

SMALL = TINY | {"lstm": 24, "hidden": 48, "embedding": 32, "epochs": 8}
VARIANTS = dict(zip("貓學圖書館師見歡", "猫学图书馆师见欢", strict=True))
NOUNS, VERBS = ["猫", "学生", "图书馆", "老师", "狗"], ["看见", "喜欢", "找"]


def chinese(count, nouns=NOUNS):
    def sentence():
        one = [chance.choice(nouns), chance.choice(VERBS), chance.choice(nouns), "。"]
        cells = zip(one, ["NOUN", "VERB", "NOUN", "PUNCT"], [2, 0, 2, 2], "srop", strict=True)
        return Sentence(
            [Word(f, f, u, head=h, deprel=d, misc="SpaceAfter=No") for f, u, h, d in cells]
        )

    chance = random.Random(1)
    return [sentence() for _ in range(count)]


def test_variants_are_read_alike_and_keep_their_own_letters(caplog):
    parser = train(chinese(300), settings=SMALL | {"variants": VARIANTS}, threads=1)
    simplified, traditional = (
        parser.parse_text(text, confidence=True)[0]
        for text in ("老师喜欢图书馆。", "老師喜歡圖書館。")
    )
    assert forms(traditional) == [w.lemma for w in traditional] == ["老師", "喜歡", "圖書館", "。"]
    assert [(w.upos, w.head, w.misc) for w in simplified] == [
        (w.upos, w.head, w.misc) for w in traditional
    ]
    assert "another language" not in caplog.text


@pytest.mark.parametrize("pairs", [{"學生": "学"}, {"a": "学"}, {"學": "学", "学": "斈"}])
def test_variants_must_be_single_letters_in_one_step(pairs):
    with pytest.raises(UsageError, match="variants must pair single letters"):
        train(chinese(5), settings={"variants": pairs})


def test_a_teacher_with_an_encoder_teaches_where_words_end(encoder, best, file, tmp_path):
    wider = chinese(400, [*NOUNS, "小狗", "大学生"])
    train(
        wider, tmp_path / "teacher", config="best", settings=SMALL | {"encoder": encoder}, threads=1
    )
    text = file("".join("".join(forms(one)) + "\n" for one in wider), "raw.txt")
    settings = SMALL | {"teacher": str(tmp_path / "teacher"), "unlabelled": str(text)}
    student = train(chinese(40), settings=settings, threads=1)
    assert forms(student.tokenise("大学生找小狗。")[0]) == ["大学生", "找", "小狗", "。"]
    config = load_config(
        "accurate", {"teacher": str(best), "unlabelled": str(file("the cat opened a window.\n"))}
    )
    labelled = teacher_sentences(config, trees(20), 1, SavedWork(None))
    assert (len(labelled.cut), len(labelled.others)) == (0, 1)


def test_with_many_languages_the_context_decides_on_multiword_tokens(file, caplog):
    contracted = """
        1 Vou _ VERB _ _ 0 root _ _
        2-3 ao _ _ _ _ _ _ _ _
        2 a _ ADP _ _ 4 case _ _
        3 o _ DET _ _ 4 det _ _
        4 rio _ NOUN _ _ 1 obl _ _
    """
    data = [*read(file(rows(contracted) * 60, "pt.conllu")), *trees(200), *chinese(30)]
    parser = train(data, settings=SMALL | {"language": "multi"}, threads=1)
    assert forms(parser.tokenise("Vou ao rio")[0]) == ["Vou", "a", "o", "rio"]
    assert evaluate(trees(50, seed=2), parser, input="text").metrics["LAS"] > 85
    rules = parser._engine.model.weights["segmenter.multiword"]
    assert len(rules) and not (rules & 1).any()
    assert not parser._engine.writing.folding.is_unspaced
    parser.parse_text("Τα παιδιά διαβάζουν ένα βιβλίο στο σχολείο και μετά πηγαίνουμε σπίτι.")
    assert "another language" not in caplog.text


def test_rules_correct_what_a_teacher_has_labelled(file, tmp_path):
    rules = file("rule r { pattern { e: H -[det]-> D } commands { e.label = art } }", "r.grs")
    train(trees(200), teacher := tmp_path / "teacher", config="fast", settings=TINY, threads=1)
    gold, raw = list(rewrite(rules, trees(20))), "\n".join(tree.text for tree in trees(30, seed=7))
    settings = {"teacher": str(teacher), "unlabelled": str(file(raw)), "teacher_rules": str(rules)}
    taught = teacher_sentences(load_config("fast", settings), gold, 1, SavedWork(None)).others
    labels = {word.deprel for sentence in taught for word in sentence}
    assert len(taught) > 20 and "art" in labels and "det" not in labels
    with pytest.raises(UsageError, match="need a teacher"):
        train(gold, settings={"teacher_rules": str(rules)})


def test_only_sentences_on_which_a_second_teacher_agrees_are_learned_from(file, tmp_path):
    rule = "rule r { pattern { e: H -[obl]-> D } commands { e.label = iobj } }"
    for name, data in (("one", trees(200)), ("other", rewrite(file(rule, "r.grs"), trees(200)))):
        train(list(data), tmp_path / name, config="fast", settings=TINY, threads=1)
    raw = file("\n".join(tree.text for tree in trees(80, seed=7)))
    settings = {"teacher": str(tmp_path / "one"), "unlabelled": str(raw)}
    every, agreed = (
        teacher_sentences(
            load_config("fast", settings | more), trees(20), 1, SavedWork(None)
        ).others
        for more in ({}, {"second_teacher": str(tmp_path / "other")})
    )
    assert agreed and all(sentence in every for sentence in agreed)
    assert [any(w.deprel == "obl" for s in some for w in s) for some in (every, agreed)] == [1, 0]
    with pytest.raises(UsageError, match="need a teacher"):
        train(trees(20), settings={"second_teacher": str(tmp_path / "other")})
