"""Files that are scanned in bulk give what the general reader gives."""

import itertools
import json
import logging
import random

import pytest

from arcloom.convert import ArcloomError, check, read, write
from arcloom.convert.reader.reader import Reader
from arcloom.parser import Parser, check_oracle, evaluate
from scripts.fuzz import mutate
from support import FIXTURES, SAMPLE, run

NAMES = ["sample.conllu", "sample.conllx", "sample.txt", "sample.vert", "sample.tab"]


def outcome(work, path):
    try:
        work(path)
    except ArcloomError as error:
        return str(error)
    return path.read_bytes()


@pytest.mark.parametrize("name", NAMES)
def test_parsing_in_bulk_equals_parsing_objects_even_with_faults(model, file, tmp_path, name):
    parser, chance, sample = Parser.load(model), random.Random(1), (FIXTURES / name).read_bytes()
    logging.disable(logging.WARNING)
    try:
        for text in [sample, *(mutate(sample, chance) for _ in range(150))]:
            path = file(b"\n".join([sample] * 8 + [text, sample]))

            def by_objects(output, path=path):
                reader = Reader(check_heads=False)
                write(parser.parse_all(reader.sentences(path), threads=1), output)

            def in_bulk(output, path=path):
                parser.parse_files(path, output, threads=1)

            assert outcome(in_bulk, tmp_path / "a") == outcome(by_objects, tmp_path / "b"), text
    finally:
        logging.disable(logging.NOTSET)


def test_the_verbs_count_a_long_file_as_the_functions_count_its_sentences(file):
    odd = "1 Go go VERB VB _ 0 root _ _\n\n"  # spaces, which only the general reader takes
    text = SAMPLE.read_text("utf-8")
    path = file("".join(itertools.chain([text] * 900, [odd], [text] * 900)))
    sentences = list(read(path))
    assert run("convert", path).stdout == "".join(f"{sentence}\n" for sentence in sentences)
    assert evaluate(path, path).to_dict() == evaluate(sentences, sentences).to_dict()
    ours, theirs = (check_oracle(data) for data in (path, sentences))
    assert (ours.reproduced, ours.underivable) == (theirs.reproduced, theirs.underivable)
    assert json.loads(run("check", path, "--json").stdout) == check(path).to_dict()
