"""The encoder on our own kernels, with `transformers` as the judge."""

import json
import shutil

import numpy as np
import pytest

from arcloom.convert import DataError, UsageError
from arcloom.parser.pretrained.encoder import open_encoder
from arcloom.parser.pretrained.fetching import find_files
from arcloom.parser.pretrained.record import UNIT
from support import forms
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
    alone = np.concatenate([encoder.read([own]).rows for own in sentences])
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
