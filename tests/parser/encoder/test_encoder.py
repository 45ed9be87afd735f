"""The encoder on our own kernels, with `transformers` as the judge."""

import json
import shutil

import msgspec
import numpy as np
import pytest

from arcloom.convert import ArcloomError, DataError, UsageError
from arcloom.parser import Parser
from arcloom.parser.encoder.checksums import checksum, checksum_of_bytes
from arcloom.parser.encoder.encoder import encoder_of, open_encoder
from arcloom.parser.encoder.location import find_files
from arcloom.parser.encoder.record import UNIT
from support import forms
from tiny_encoders import build
from toy_english import trees

SENTENCES = [tuple(forms(sentence)) for sentence in trees(60) if len(sentence) < 16]


def test_the_vectors_are_those_of_transformers(any_encoder):
    import torch
    import transformers

    ours = open_encoder(any_encoder)
    judge = transformers.AutoModel.from_pretrained(find_files(any_encoder).config.parent).eval()
    depth, splitter, expected = ours.record.layers, ours.splitter, []
    for split in map(splitter.split, SENTENCES):
        subwords = torch.tensor([splitter.opening + split.subwords.tolist() + splitter.closing])
        with torch.no_grad():
            states = judge(subwords, output_hidden_states=True).hidden_states
        mean = torch.stack(states[depth // 2 + 1 : depth + 1]).mean(dim=0)[0, 1:].numpy()
        expected += [mean[a:b].mean(axis=0) for a, b in zip(split.firsts, split.stops, strict=True)]
    errors = (ours.read(SENTENCES).rows / UNIT - expected) / np.std(expected, axis=0)
    assert np.sqrt((errors**2).mean()) < 0.12


def test_a_sentences_vectors_do_not_depend_on_its_batch(any_encoder):
    encoder, sentences = open_encoder(any_encoder), [*SENTENCES, ("dog",) * 700, ("a",)]
    alone = np.concatenate([encoder.read([sentence]).rows for sentence in sentences])
    assert (encoder.read(sentences).rows == alone).all()


def test_each_word_gets_its_own_subwords(any_encoder):
    splitter = open_encoder(any_encoder).splitter
    split = splitter.split(["the", "catwatched", "dog", "\x00", "."])
    assert split.stops[0] <= split.firsts[1] < split.stops[1] - 1 < split.firsts[2]
    assert (split.firsts < split.stops).all() and split.stops[-1] == len(split.subwords)


def test_a_word_in_a_long_sentence_is_read_with_its_neighbours(encoder):
    def vectors(word):
        return open_encoder(encoder).read([("cat",) * 99 + (word,) + ("cat",) * 99]).rows

    differs = np.flatnonzero((vectors("dog") != vectors("river")).any(axis=1))
    assert {95, 99, 103} <= set(differs) and differs[0] > 55 and differs[-1] < 145


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"model_type": "deberta-v2"}, UsageError, "the architecture deberta-v2"),
        ({"hidden_act": "silu"}, UsageError, "the activation silu"),
        ({"hidden_size": 30}, DataError, "do not fit config.json"),
        ({"hidden_size": "wide"}, DataError, "not an encoder's configuration"),
    ],
)
def test_another_architecture_is_refused_by_name(encoder, tmp_path, change, error, message):
    config = shutil.copytree(encoder, tmp_path / "copy") / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | change))
    with pytest.raises(error, match=message):
        open_encoder(str(config.parent))


@pytest.mark.parametrize("name", ["model.safetensors", "tokenizer.json"])
def test_a_cut_off_or_missing_file_is_named(encoder, tmp_path, name):
    path = shutil.copytree(encoder, tmp_path / "copy") / name
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(DataError, match=f"{name}: the file is damaged or cut off"):
        open_encoder(str(path.parent))
    path.unlink()
    with pytest.raises(DataError, match=f"has no {name}"):
        open_encoder(str(path.parent))


def _changed(encoder, folder, name, change):
    path = shutil.copytree(encoder, folder) / name
    path.write_text(json.dumps(change(json.loads(path.read_text("utf-8"))), indent=7), "utf-8")
    return find_files(str(folder))


def test_the_checksum_covers_what_changes_the_vectors(encoder, tmp_path):
    def reordered(tokenizer):
        subwords = tokenizer["model"]["vocab"]
        subwords[-1], subwords[-2] = subwords[-2], subwords[-1]
        return tokenizer

    changes = [
        ("config.json", lambda one: one | {"num_attention_heads": 2}),
        ("config.json", lambda one: one | {"layer_norm_eps": 0.1}),
        ("config.json", lambda one: one | {"pad_token_id": 0}),
        ("tokenizer.json", lambda one: one | {"normalizer": {"type": "Lowercase"}}),
        ("tokenizer.json", reordered),
        ("config.json", lambda one: one),
    ]
    copies = [_changed(encoder, tmp_path / str(n), *change) for n, change in enumerate(changes)]
    assert len(set(map(checksum, copies))) == len(changes)


def test_a_copy_that_is_only_written_otherwise_is_the_same_encoder(encoder, tmp_path):
    import transformers

    record = open_encoder(encoder).record
    _changed(encoder, tmp_path / "copy", "tokenizer.json", lambda one: one)
    (tmp_path / "copy/model.safetensors").unlink()
    network = transformers.AutoModel.from_pretrained(encoder)  # it loses a head, and gains one
    network.save_pretrained(tmp_path / "copy", max_shard_size="50KB")
    assert len(find_files(str(tmp_path / "copy")).shards) > 2
    copy = encoder_of(msgspec.structs.replace(record, name=str(tmp_path / "copy")))
    assert (copy.read(SENTENCES).rows == open_encoder(encoder).read(SENTENCES).rows).all()


def test_a_checksum_of_bytes_still_finds_its_encoder(encoder):
    older = checksum_of_bytes(find_files(encoder))
    record = msgspec.structs.replace(open_encoder(encoder).record, checksum=older)
    assert encoder_of(record) is open_encoder(encoder)


@pytest.mark.parametrize(("name", "commit"), [("en-best", "e2da8e2f"), ("multi", "e73636d4")])
def test_saved_models_get_their_commit_from_their_checksum(name, commit):
    assert Parser.load(name).info()["encoder"]["commit"].startswith(commit)


@pytest.mark.parametrize("settings", [None, {"do_lower_case": False}, {"do_lower_case": True}])
def test_a_plain_list_of_subwords_is_read_as_transformers_reads_it(tmp_path, settings):
    import transformers

    build(tmp_path, "bert")
    numbers = json.loads((tmp_path / "tokenizer.json").read_text("utf-8"))["model"]["vocab"]
    (tmp_path / "tokenizer.json").unlink()
    subwords = ["[CLS]", "[PAD]", "[SEP]", "[UNK]", *sorted(numbers, key=numbers.get)[4:]]
    (tmp_path / "vocab.txt").write_text("\n".join(subwords) + "\n", "utf-8")
    if settings:
        (tmp_path / "tokenizer_config.json").write_text(json.dumps(settings))
    judge = transformers.AutoTokenizer.from_pretrained(
        tmp_path, **(settings or {"do_lower_case": False})
    )
    splitter, words = open_encoder(str(tmp_path)).splitter, ["The", "cátwatched", "dogs", "猫"]
    found = splitter.opening + splitter.split(words).subwords.tolist() + splitter.closing
    assert found == judge(" ".join(words))["input_ids"]


def test_the_names_of_special_subwords_are_text(any_encoder):
    splitter = open_encoder(any_encoder).splitter
    split = splitter.split(["a", "<s>", "</s>", "[SEP]", "[CLS]", "<mask>", "cat"])
    assert not {*splitter.opening, *splitter.closing} & set(split.subwords.tolist())
    assert (split.firsts[1:] >= split.stops[:-1]).all()


@pytest.mark.parametrize("name", ["my-bert/", "./gone", "a/b/c", "my--bert", "bert.", "é"])
def test_a_mistyped_folder_is_named(name):
    with pytest.raises(ArcloomError, match="no such encoder folder"):
        open_encoder(name)
