import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import safetensors.numpy

from arcloom.convert import DataError
from arcloom.parser import Parser
from support import FIXTURES, run
from untrained import random_model


def altered(change):
    """The bytes of a model whose description and tensors went through `change`."""
    model = random_model()
    content = model.to_bytes()
    header = json.loads(content[8 : 8 + int.from_bytes(content[:8], "little")])
    description = json.loads(header["__metadata__"]["arcloom"])
    change(description, model.weights)
    return safetensors.numpy.save(model.weights, {"arcloom": json.dumps(description)})


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_a_model_of_format_1_loads_and_parses_alike(tmp_path, preset):
    parser = Parser.load(FIXTURES / f"format-1-{preset}.safetensors")
    parser.parse_files(FIXTURES / "sample.txt", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == (FIXTURES / f"format-1-{preset}.conllu").read_bytes()


def test_saving_gives_the_same_file(model, tmp_path):
    pickle.loads(pickle.dumps(Parser.load(model))).save(tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: random_model().to_bytes()[:-10], "cut off"),
        (lambda: b"", "not an Arcloom model"),
        (lambda: pickle.dumps({"weights": 1}), "not an Arcloom model"),
        (lambda: safetensors.numpy.save({"a": np.zeros(1)}), "not an Arcloom model"),
        (lambda: altered(lambda d, w: d.update(format_version=99, novelty=1)), "upgrade"),
        (lambda: altered(lambda d, w: d["groups"][0].__setitem__(0, 999)), "label groups"),
        (lambda: altered(lambda d, w: d["config"].update(slots=["s9"])), "unknown slot"),
        (lambda: altered(lambda d, w: d["features"].append("wmore")), "embedding"),
        (lambda: altered(lambda d, w: w.pop("marks")), "missing"),
        (lambda: altered(lambda d, w: w["output"].fill(np.nan)), "not finite"),
    ],
)
def test_a_bad_file_gets_a_clear_message(file, make, message):
    with pytest.raises(DataError, match=f"input: .*{message}"):
        Parser.load(file(make()))


@pytest.mark.parametrize("version", [2, 3, 4])
@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_a_released_model_parses_as_it_did_and_reads_other_spellings(preset, version):
    path, text = FIXTURES / f"format-{version}-{preset}", "The old cat chased a moth. It slept."
    options = ("-m", f"{path}.safetensors", "--confidence")
    for arguments, ending in (([FIXTURES / "sample.txt"], ""), (["--text", text], "-text")):
        expected = Path(f"{path}{ending}.conllu").read_text("utf-8")
        assert run("parse", *arguments, *options).stdout == expected
    typed = run("parse", "--text", text.replace("chased", "cha\xadsed"), *options).stdout
    assert typed.replace("\xad", "") == expected
