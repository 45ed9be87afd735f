import pytest

from arcloom.convert import DataError, read, write
from arcloom.convert.io import source
from arcloom.parser import Parser
from arcloom.parser.arrays.scanner import scan
from support import SAMPLE

TEXT = SAMPLE.read_text("utf-8")


def without_arcs(path):
    rows = (line.split(b"\t") for line in path.read_bytes().split(b"\n"))
    return [cells[:6] + cells[8:] if cells[0].isdigit() else cells for cells in rows]


def test_only_the_tree_changes_and_its_enhanced_graph_goes(model, tmp_path):
    assert scan(SAMPLE.read_bytes())
    assert Parser.load(model).parse_files(SAMPLE, tmp_path / "out") == 19
    write([sentence.without_deps() for sentence in read(SAMPLE)], tmp_path / "basic")
    assert without_arcs(tmp_path / "out") == without_arcs(tmp_path / "basic")
    assert (tmp_path / "out").read_bytes() != SAMPLE.read_bytes()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("chunk", [100, 3000, source.CHUNK_BYTES])
@pytest.mark.parametrize(
    "odd",
    [
        TEXT,
        TEXT.replace("\t", " \t"),
        TEXT.replace("\n\n", "\n"),
        TEXT.replace("\n\n", "\n\n\n"),
        "# alone\n\n",
    ],
    ids=["clean", "padded", "no blank lines", "extra blank lines", "lone comment"],
)
def test_the_bulk_path_gives_what_the_general_one_does(
    model, file, monkeypatch, odd, chunk, threads
):
    path, parser = file(TEXT * 9 + odd + TEXT * 9), Parser.load(model)
    write(parser.parse_all(read(path)), expected := file("", "expected"))
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
    parser.parse_files(path, found := file("", "found"), format="conllu", threads=threads)
    assert found.read_bytes() == expected.read_bytes()


@pytest.mark.parametrize("chunk", [2000, source.CHUNK_BYTES])
def test_a_late_fault_has_its_own_line_number(model, file, monkeypatch, chunk):
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
    path = file(TEXT * 20 + "1\tshort\trow\n\n" + TEXT)
    with pytest.raises(DataError) as caught:
        Parser.load(model).parse_files(path, file("", "out"))
    assert caught.value.line == 20 * TEXT.count("\n") + 1
    assert Parser.load(model).parse_files(path, file("", "out"), skip_invalid=True) == 21 * 19


def test_old_heads_do_not_matter(model, file):
    parser, outputs = Parser.load(model), [file("", "one"), file("", "other")]
    parser.parse_files(SAMPLE, outputs[0])
    parser.parse_files(file(TEXT.replace("\t0\troot", "\t99\t_")), outputs[1])
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
