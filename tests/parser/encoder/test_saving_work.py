"""What spares the encoder work: trimming, has_first_pass, and the quick tokeniser."""

import json
import random
import shutil

import msgspec
import numpy as np
import pytest

from arcloom.convert import ArcloomError
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.encoder import pruning
from arcloom.parser.encoder.encoder import encoder_of, open_encoder
from arcloom.parser.encoder.location import find_files
from arcloom.parser.encoder.subword_tokenizer import load_tokenizer
from arcloom.parser.encoder.transformer import Transformer
from arcloom.parser.encoder.unigram import Unigram, packed
from arcloom.parser.models.config import Config
from arcloom.parser.models.file import Model, load_model
from arcloom.parser.tokenizer import network
from arcloom.parser.training.data.distillation import teacher_sentences
from arcloom.parser.training.data.saved_work import SavedWork
from support import TINY, forms
from tiny_encoders import real
from toy_english import trees

SENTENCES = [tuple(forms(sentence)) for sentence in trees(60) if len(sentence) < 16]
GOLD = trees(80, seed=3)


def likeness(one, other, sentences=SENTENCES):
    rows = [item.read(sentences).rows.astype(float) for item in (one, other)]
    return np.corrcoef(*((row - row.mean(axis=0)).ravel() for row in rows))[0, 1]


def test_a_trimmed_encoder_gives_nearly_the_vectors_of_the_whole(any_encoder, monkeypatch):
    whole = open_encoder(any_encoder)
    trimmed = whole.trimmed(SENTENCES)
    assert likeness(whole, trimmed) > 0.6
    sentences = [*SENTENCES, ("dog",) * 700, ("a",)]
    alone = np.concatenate([trimmed.read([sentence]).rows for sentence in sentences])
    assert (encoder_of(trimmed.record).read(sentences).rows == alone).all()
    # With every part kept, and the ends of this very sentence, only rounding is left.
    monkeypatch.setattr(pruning, "_SHARES", ())
    assert likeness(whole, whole.trimmed(SENTENCES[1:2]), SENTENCES[1:2]) > 0.98


def test_a_record_that_does_not_fit_is_refused(encoder):
    record = open_encoder(encoder).trimmed(SENTENCES).record
    first = msgspec.structs.replace(record.kept[0], ends=record.kept[0].ends[:-2])
    assert record.is_sound() and not msgspec.structs.replace(record, kept=(first,)).is_sound()
    with pytest.raises(ArcloomError, match="damaged"):
        encoder_of(msgspec.structs.replace(record, kept=(first, *record.kept[1:])))


@pytest.mark.parametrize(("count", "wish"), [(20, True), (300, True), (300, False)])
def test_training_trims_if_the_data_is_enough_and_going_on_keeps_it(encoder, tmp_path, count, wish):
    settings = TINY | {"epochs": 1, "tasks": ["tree"]}
    first = settings | {"encoder": encoder, "trim_encoder": wish}
    parser = train(trees(count), tmp_path / "a", config="best", settings=first, threads=1)
    assert json.loads(json.dumps(parser.info()))["encoder"]["is_trimmed"] == (wish and count > 20)
    assert Parser.load(tmp_path / "a").parse(GOLD[0]) == parser.parse(GOLD[0])
    train(trees(300, 2), tmp_path / "b", init=tmp_path / "a", settings=settings, threads=1)
    assert len({load_model(tmp_path / one).description.encoder for one in "ab"}) == 1


@pytest.fixture(scope="module")
def drafting(encoder, tmp_path_factory):
    settings = TINY | {"encoder": encoder, "encoder_segments": "always", "lstm": 24, "epochs": 6}
    path = tmp_path_factory.mktemp("drafting") / "model"
    train(trees(250), path, config="best", settings=settings, threads=1)
    return load_model(path)


def twice_reading(model):
    return Model(msgspec.structs.replace(model.description, has_first_pass=False), model.weights)


@pytest.fixture
def counts(monkeypatch):
    """The subwords that the encoder reads are added to the last of these numbers."""

    def vectors(self, subwords, starts, prefix, real=Transformer.vectors):
        found[-1] += len(subwords)
        return real(self, subwords, starts, prefix)

    found = [0]
    monkeypatch.setattr(Transformer, "vectors", vectors)
    return found


def test_the_encoder_reads_a_text_once(drafting, counts):
    text, parser = " ".join(sentence.text for sentence in GOLD), Parser(drafting)
    parsed = list(parser.parse_text(text, threads=1))
    parser.tokenise("Something else.")
    counts.append(0)
    again = list(parser.parse_all([forms(sentence) for sentence in parsed], threads=1))
    assert evaluate(GOLD, parsed).las > 90 and counts[0] < 1.1 * counts[1]
    assert [sentence.heads for sentence in again] == [sentence.heads for sentence in parsed]


def test_a_teacher_reads_its_text_once(drafting, counts, tmp_path):
    drafting.save(teacher := tmp_path / "teacher")
    text = "\n\n".join(dict.fromkeys(tree.text for tree in trees(700, seed=7)))
    (tmp_path / "raw.txt").write_text(text)
    config = Config(teacher=str(teacher), unlabelled=str(tmp_path / "raw.txt"))
    taught = teacher_sentences(config, GOLD, 1, SavedWork(None)).cut
    counts.append(0)
    Parser(drafting).parse_text(text, threads=1)
    assert len(taught) > 400 and counts[0] < 1.1 * counts[1]


def test_only_a_pupil_without_an_encoders_help_learns_a_teachers_cuts(drafting, encoder, tmp_path):
    def cuts(**settings):
        settings = TINY | {"encoder": encoder, "epochs": 1, "segmenter_epochs": 1} | settings
        train(trees(40), tmp_path / "student", config="best", settings=settings, threads=1)
        return load_model(tmp_path / "student").weights["segmenter.lexicon"].tolist()

    drafting.save(tmp_path / "teacher")
    (tmp_path / "raw.txt").write_text("\n\n".join(tree.text for tree in trees(60, seed=7)))
    taught = {"teacher": str(tmp_path / "teacher"), "unlabelled": str(tmp_path / "raw.txt")}
    assert cuts(**taught) == cuts() != cuts(**taught, encoder_segments="never")


def test_the_ends_that_a_draft_lacks_are_found(drafting, counts, monkeypatch):
    text = " ".join(sentence.text for sentence in GOLD)
    Parser(drafting).parse_text(text, threads=1)
    counts.append(0)
    monkeypatch.setattr(network, "FIRST_PASS_CAUTION", 1000)
    parsed = list(Parser(drafting).parse_text(text, threads=1))
    assert counts[1] > 1.5 * counts[0] and evaluate(GOLD, parsed).metrics["Sentences"] > 90


@pytest.mark.parametrize("seed", range(4))
def test_no_draft_loses_text(drafting, seed):
    chance = random.Random(seed)
    parts = ["The", "cat", ".", " ", "\n", "\n\n", "猫", "\u200d", "(", "é"]
    text = "".join(chance.choices(parts, k=[1, 9, 300, 2000][seed])) + "dog"
    for model in (drafting, twice_reading(drafting)):
        words = [word.form for sentence in Parser(model).parse_text(text) for word in sentence]
        assert "".join("".join(words).split()).replace("\u200d", "") == "".join(
            text.replace("\u200d", "").split()
        )


@pytest.mark.parametrize(("drafted", "retention"), [(True, 60), (False, 60), (False, 0)])
def test_going_on_learns_to_draft_only_if_it_may_forget(drafting, tmp_path, drafted, retention):
    (drafting if drafted else twice_reading(drafting)).save(tmp_path / "old")
    settings = {"epochs": 1, "retention": retention}
    parser = train(trees(60, 5), tmp_path / "new", init=tmp_path / "old", settings=settings)
    assert load_model(tmp_path / "new").description.has_first_pass == (drafted or not retention)
    assert evaluate(GOLD, parser, input="text").metrics["Sentences"] > 90


@pytest.mark.parametrize("name", [None, "FacebookAI/xlm-roberta-base"])
def test_the_quick_tokeniser_gives_the_librarys_subwords(encoder, name):
    judge, chance = load_tokenizer(find_files(real(name) if name else encoder)), random.Random(1)
    ours = Unigram(packed(judge))
    parts = [*".0a !𓀀ﬁ\u200d\x01é\u0301…▁-图书\u3000", "<s>", "<unk>", " cat", "watched"]
    for size in (*range(12),) * 60:
        text = "".join(chance.choices(parts, k=size * size // 3))
        found, wanted = (one.encode(text, add_special_tokens=size % 2 > 0) for one in (ours, judge))
        assert (found.ids, found.offsets) == (wanted.ids, wanted.offsets), text


def test_a_tokeniser_with_added_words_is_left_to_the_library(encoder, tmp_path):
    tokenizer = load_tokenizer(find_files(str(shutil.copytree(encoder, tmp_path / "copy"))))
    tokenizer.add_tokens(["atwa"])
    assert packed(tokenizer) == b""
