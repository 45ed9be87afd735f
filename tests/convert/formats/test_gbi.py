from xml.etree import ElementTree

import pytest

from arcloom.convert import DataError, read
from arcloom.convert.trees.heads import non_projective
from support import FIXTURES, arcs, data, forms, is_tree

JOHN = FIXTURES / "john.xml"
TEXT = JOHN.read_text("utf-8")
MASTER = '<book xmlns:xi="http://www.w3.org/2001/XInclude">\n<xi:include href="{}"/>\n</book>'


def walked(path):
    """The article's algorithm: up while the node is the head child, then down along heads."""
    for sentence in ElementTree.parse(path).iter("Sentence"):
        top = sentence.find("Trees/Tree/Node")
        parent = {child: node for node in top.iter() for child in node}
        leaves = sorted((n for n in top.iter() if not len(n)), key=lambda n: n.get("morphId"))
        result = []
        for node in leaves:
            while node in parent and head_child(parent[node]) is node:
                node = parent[node]
            if node is top:
                result.append((0, head_child(top).get("Cat")))
                continue
            head = parent[node]
            while len(head):
                head = head_child(head)
            result.append((leaves.index(head) + 1, node.get("Cat")))
        yield result


def head_child(node):
    return node[int(node.get("Head", 1))]


def test_john_3_16_has_the_articles_arcs():
    [sentence] = read(JOHN)
    assert sentence.heads == [3, 3, 0, 5, 3, 7, 3, 13, 10, 13, 12, 10, 3]
    assert [
        word.deprel for word in sentence
    ] == "ADV conj CL det S det O conj det O det np CL".split()


def test_words_keep_their_annotation_and_their_punctuation():
    [sentence] = read(JOHN)
    verb, last = sentence.words[2], sentence.words[-1]
    assert (sentence.id, verb.lemma, verb.xpos) == ("John3:16", "ἀγαπάω", "verb")
    assert verb.feats == "Tense=Aorist|Voice=Active"
    assert (last.form, last.misc) == ("ἔδωκεν", "morphId=64003016013|PunctAfter=,")


def test_rules_can_make_function_words_heads():
    [sentence] = read(JOHN, rules="gbi-function-heads")
    assert sentence.heads == [3, 3, 0, 3, 4, 3, 6, 3, 13, 9, 9, 11, 8]


def test_the_whole_edition_agrees_with_the_naive_walk():
    folder = data("gbi/nestle1904")
    sentences = list(read(folder))
    assert (len(sentences), sum(map(len, sentences))) == (2161, 36509)
    assert all(is_tree(sentence.heads) for sentence in sentences)
    assert sum(bool(non_projective(sentence.heads)) for sentence in sentences) == 768
    assert list(map(arcs, sentences)) == [
        s for p in sorted(folder.glob("*.xml")) for s in walked(p)
    ]


@pytest.mark.parametrize("edition", ["sblgnt", "macula"])
def test_the_other_editions_are_read(edition):
    path = data(f"gbi/{edition}/24-2john.xml")
    sentences = list(read(path))
    assert list(map(arcs, sentences)) == list(walked(path))
    assert all(sentence.id for sentence in sentences)


def test_a_master_file_includes_its_books_once(file, tmp_path):
    file(TEXT, "edition/john.xml")
    master = file(MASTER.format("john.xml"), "edition/all.xml")
    assert list(read(master)) == list(read(tmp_path / "edition")) == list(read(JOHN))


@pytest.mark.parametrize("name", ["../outside.xml", "file:outside.xml", "missing.xml"])
def test_includes_stay_within_the_folder(file, name):
    file(TEXT, "outside.xml")
    with pytest.raises(DataError, match=r"all.xml:2: the included file"):
        list(read(file(MASTER.format(name), "edition/all.xml")))


def test_entities_are_never_expanded(file):
    other = file("elsewhere", "other.txt")
    declared = f'<!DOCTYPE Sentences [<!ENTITY e SYSTEM "{other.as_uri()}">]>\n<Sentences>'
    with pytest.raises(DataError, match=r"input:2: .*entities"):
        list(read(file(TEXT.replace("<Sentences>", declared).replace(">γὰρ<", ">&e;<"))))


def test_an_external_definition_is_not_read(file):
    other = file('<!ENTITY e "elsewhere">', "other.dtd")
    declared = f'<!DOCTYPE Sentences SYSTEM "{other.as_uri()}">\n<Sentences>'
    with pytest.raises(DataError, match="entity"):
        list(read(file(TEXT.replace("<Sentences>", declared).replace(">γὰρ<", ">&e;<"))))


def test_cut_off_xml_is_located(file):
    with pytest.raises(DataError, match=r"input:10: the XML is cut off"):
        list(read(file("".join(TEXT.splitlines(keepends=True)[:10]))))


@pytest.mark.parametrize(
    ("old", "new"), [('Rule="O-V" Head="1"', 'Rule="O-V" Head="7"'), ("</Trees>", "</Tress>")]
)
def test_a_bad_sentence_spares_its_neighbours(file, caplog, old, new):
    good = TEXT[TEXT.index("<Sentence ") : TEXT.index("</Sentences>")]
    text = TEXT.replace(good, good + good.replace(old, new) + good)
    assert list(map(forms, read(file(text), skip_invalid=True))) == [forms(next(read(JOHN)))] * 2
    assert f"input:{text[: text.index(new)].count(chr(10)) + 1}: " in caplog.text
