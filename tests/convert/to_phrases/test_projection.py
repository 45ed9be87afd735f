import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk import Tree

from arcloom.convert import DataError, Sentence, Word, read, write
from arcloom.convert.formats import phantoms
from arcloom.convert.formats.escapes import unescape_word
from arcloom.convert.to_phrases.tables import Projection
from arcloom.convert.tools.write import writer_for
from support import FIXTURES, SAMPLE, arcs, awkward_words, data, forms, head_lists, tree

RUSSIAN = FIXTURES / "sample.tgt"


def essentials(sentence):
    nodes, is_phantom = phantoms.nodes_of(sentence)
    return [(w.form, w.upos, w.xpos, w.head, w.deprel) for w in nodes], is_phantom


def assert_well_formed(line, sentence):
    """NLTK reads it, the words are in order, and each trace has one antecedent."""
    parsed = Tree.fromstring(line)
    assert [unescape_word(w) for w, tag in parsed.pos() if tag != "-NONE-"] == forms(sentence)
    for place in parsed.treepositions("leaves"):
        if parsed[place[:-1]].label() == "-NONE-" and not parsed[place].startswith(
            ("*?*", "*MWT*")
        ):
            index = "-" + parsed[place].rpartition("-")[2]
            [antecedent] = [
                p
                for p in parsed.treepositions()
                if isinstance(parsed[p], Tree) and parsed[p].label().endswith(index)
            ]
            yield antecedent, place


def assert_round_trip(sentences, path, projection, stage="ps"):
    write(sentences, path, "brackets", projection=projection, stage=stage)
    for line, sentence in zip(path.read_text("utf-8").split("\n")[:-1], sentences, strict=True):
        for antecedent, trace in assert_well_formed(line, sentence):
            c_commands = trace[: len(antecedent) - 1] == antecedent[:-1]
            assert c_commands or stage != "ps", line
    back = read(path, projection=projection)
    assert list(map(essentials, back)) == list(map(essentials, sentences))


@st.composite
def sentences_for(draw, projection):
    table = Projection.load(projection).table
    tags, links = [*table.heads, "ODD^(tag)"], [*table.links, "odd-link", "nmod:a-b=c"]
    nodes = []
    for head in draw(head_lists(9)):
        word = Word(draw(awkward_words), head=head, deprel=draw(st.sampled_from(links)))
        setattr(word, table.column, draw(st.sampled_from(tags)))
        if draw(st.integers(0, 3)) == 0:
            word.lemma, word.feats = "который", "PronType=Rel"
        nodes.append(word)
    is_phantom = [n > 0 and draw(st.integers(0, 7)) == 0 for n in range(len(nodes))]
    return phantoms.sentence_of(nodes, is_phantom)


@pytest.mark.parametrize("stage", ["ps+", "ps"])
@pytest.mark.parametrize("projection", ["ud", "syntagrus"])
def test_random_trees_come_back_exactly(tmp_path, projection, stage):
    @given(st.lists(sentences_for(projection), min_size=3, max_size=3))
    def check(sentences):
        assert_round_trip(sentences, tmp_path / "trees", projection, stage)

    check()


@pytest.mark.parametrize(
    "name",
    [
        *(f"ud/{name}.conllu" for name in ("en_ewt-ud-dev", "la_perseus-ud-train")),
        *(f"ud/{name}-ud-dev.conllu" for name in ("hu_szeged", "ja_gsd", "ru_gsd")),
        "syntagrus/made-up.tgt",
        "syntagrus/proleptic.tgt",
    ],
)
def test_real_treebanks_come_back_exactly(tmp_path, name):
    assert_round_trip(list(read(data(name))), tmp_path / "trees", name.partition("/")[0])


def test_all_columns_bring_back_lemmas_features_comments_and_phantoms(tmp_path):
    write(read(RUSSIAN), tmp_path / "trees", "brackets", projection="syntagrus", all_columns=True)
    assert list(read(tmp_path / "trees", projection="syntagrus")) == list(read(RUSSIAN))


def test_the_three_stages():
    sentence = next(read(RUSSIAN))
    lifted, plus, final = (
        writer_for("brackets", "syntagrus", s)(sentence) for s in ("ds+", "ps+", "ps")
    )
    assert [(c[1], c[6], c[7]) for c in (row.split("\t") for row in lifted.split("\n")[3:7])] == [
        ("Книгу", "2", "NP2P"), ("можно", "0", "root"), ("*NP2P*-1", "4", "1-компл"),
        ("отдать", "2", "предик"),
    ]  # fmt: skip
    assert "*NP2P*-1" in plus and "SBAR" not in plus
    assert re.search(r"\(SBAR-RLT .*\(NP-WH-2 \(S которого\)\) .*\*T\*-2", final)


def test_the_papers_example():
    text = writer_for("brackets", "syntagrus")(next(read(data("syntagrus/made-up.tgt"))))
    leaves = Tree.fromstring(text).leaves()
    assert leaves[:4] == ["Кнопку", "надо", "*NP2P*-1", "нажимать"]
    assert re.search(r"\(SBAR-RLT .*\(NP-WH-2 \(S которой\)\) .*\*T\*-2", text)


def test_subordination_and_coordination_are_relabelled():
    _, second, third = map(writer_for("brackets", "syntagrus"), read(RUSSIAN))
    assert "(SS-CRD " in second and "CONJP" not in second
    assert "(SBAR-ADV (CONJ так%20как)" in third


def test_every_link_of_the_corpus_has_a_row():
    inventory = ElementTree.parse(data("syntagrus/tagsets.xml"))
    links = {node.get("name") for node in inventory.findall("annotation[@name='syn_lnk']//rel")}
    assert len(links) > 60
    assert links <= set(Projection.load("syntagrus").table.links)


def test_an_unknown_link_gets_a_default_and_one_warning(tmp_path, caplog):
    assert_round_trip([tree([0, 1, 1], ["root", "odd", "odd"])], tmp_path / "trees", "ud")
    assert caplog.text.count("'odd' is not in the projection") == 1


def test_editing_the_brackets_edits_the_dependencies(file):
    text = writer_for("brackets", "ud")(next(read(SAMPLE))).replace("-OBJ", "-OBL")
    assert arcs(next(read(file(text), projection="ud")))[4] == (4, "obl")


def test_foreign_trees_are_refused():
    with pytest.raises(DataError, match=r"sample.mrg:1: .*written with this projection"):
        list(read(FIXTURES / "sample.mrg", projection="ud"))


def test_a_chain_five_thousand_deep_converts_both_ways(tmp_path):
    chain = Sentence(tree(list(range(5000))).words)
    write([chain], tmp_path / "deep", "brackets", projection="ud")
    assert list(read(tmp_path / "deep", projection="ud")) == [chain]
    assert len(next(read(tmp_path / "deep", rules="ptb"))) == 5000
