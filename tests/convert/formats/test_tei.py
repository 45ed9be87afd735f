"""TEI as editions use it: the reading text, its metadata, and annotation in and out."""

import io
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import DataError, read, write
from arcloom.parser import frequencies
from support import FIXTURES, SAMPLE, arcs, bundled, forms, run

PLAY = FIXTURES / "play.xml"
ANNOTATED = """<u who="#a"><seg><s xml:id="s1">
<w xml:id="w1" lemma="cat" msd="UPosTag=NOUN|Number=Plur">Cats</w>
<w xml:id="w2" lemma="nap" pos="VBP" msd="UPosTag=VERB" join="right">nap</w>
<pc xml:id="w3" msd="UPosTag=PUNCT">!</pc>
<linkGrp type="UD-SYN" targFunc="head argument"><link ana="ud-syn:nsubj_pass" target="#w2 #w1"/>
<link ana="ud-syn:root" target="#s1 #w2"/><link ana="ud-syn:punct" target="#w2 #w3"/></linkGrp>
</s></seg></u>"""


def tei(body):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{body}</body></text></TEI>'


def parsed(path):
    return list(read(io.StringIO(run("parse", "-m", "en", path).stdout)))


def counts(path, *keys):
    rows = frequencies("pattern { V [upos=VERB] }", path, keys, model="en")
    return {tuple(row[key] for key in keys): row["count"] for row in rows}


def test_the_text_is_the_reading_text(file):
    cases = {
        "An <choice><reg>old</reg><corr>odd</corr></choice> hat": "An old hat",
        "A <choice> <orig>foks</orig> <reg>fox</reg> </choice>es": "A foxes",
        'A word<pb break="yes"/>starts': "A word starts",
        'We stroll\n  <lb break="no"/>\n ed': "We strolled",
        "He <restore><del>never</del></restore> <del>went</del> came": "He never came",
        "It <metamark>^</metamark>is<binaryObject>QUJD</binaryObject> so": "It is so",
        'So <app><lem>be</lem><rdg>is</rdg></app> it<span from="#a">gloss</span>': "So be it",
    }
    path = file(tei("".join(f"<p>{text}.</p>" for text in cases)), "a.xml")
    assert [sentence.text for sentence in parsed(path)] == [f"{t}." for t in cases.values()]


@pytest.mark.parametrize("ending", ["", "conllu", "vrt", "xml"])
def test_every_sentence_knows_its_speaker_and_its_place(tmp_path, ending):
    path = tmp_path / f"play.{ending}" if ending else PLAY
    if ending:
        run("parse", PLAY, "-o", path)
    assert counts(path, "meta.who", "meta.scene") == {
        ("_", "1"): 2, ("#miller", "1"): 3, ("#baker", "1"): 2, ("#miller", "2"): 3,
        ("#baker", "2"): 4,
    }  # fmt: skip
    assert counts(path, "meta.title", "meta.author", "meta.date") == {
        ("The Mill", "Anonymous", "2026"): 14
    }


def test_a_label_is_no_sentence_and_names_a_speaker_without_who(file):
    speeches = "<sp><speaker>Ann:</speaker><p>We left. It rained.</p></sp>"
    speeches += '<u who="#b"><seg>I agree</seg><seg>They lied</seg></u>'
    path = file(tei(f'<div type="chapter">{speeches}</div>' * 2), "a.xml")
    assert [one.text for one in parsed(path)] == [
        "We left.",
        "It rained.",
        "I agree",
        "They lied",
    ] * 2
    assert counts(path, "meta.who", "meta.chapter") == {
        (who, chapter): 2 for who in ("Ann", "#b") for chapter in "12"
    }


def test_an_annotated_edition_has_its_own_words_tags_and_tree(file):
    [sentence] = read(file(tei(ANNOTATED), "a.xml"))
    assert (sentence.id, sentence.text) == ("s1", "Cats nap!")
    assert arcs(sentence) == [(2, "nsubj:pass"), (0, "root"), (2, "punct")]
    assert [(w.lemma, w.upos, w.xpos, w.feats) for w in sentence[:2]] == [
        ("cat", "NOUN", "_", "Number=Plur"), ("nap", "VERB", "VBP", "_"),
    ]  # fmt: skip


def test_a_link_to_no_word_is_named_with_its_line(file):
    with pytest.raises(DataError, match=r"a.xml:6: the link"):
        list(read(file(tei(ANNOTATED.replace("#w2 #w3", "#w2 #w9")), "a.xml")))


def test_an_annotated_edition_gets_new_trees_and_keeps_its_ids(file):
    path = file(tei(ANNOTATED), "a.xml")
    text = run("parse", path, "-m", "en", "--to", "tei").stdout
    [sentence], [wanted] = read(file(text, "b.xml")), parsed(path)
    assert arcs(sentence) == arcs(wanted) != arcs(next(read(path)))
    assert re.findall('xml:id="(.*?)"', text) == ["s1", "w1", "w2", "w3"]


def test_sentences_of_another_format_become_a_new_document(tmp_path):
    write(read(SAMPLE), tmp_path / "a.xml")
    for old, new in zip(read(SAMPLE), read(tmp_path / "a.xml"), strict=True):
        assert (new.id, new.text, forms(new), arcs(new)) == (
            old.id,
            old.text,
            forms(old),
            arcs(old),
        )


_pieces = st.sampled_from([
    "The dog ", "can't ", "bar", "ks. ", "Café ", "&amp; ", "&#233;", ", ", "\n", "<lb/>",
    "<pb n='2'/>", "<!-- <w> -->", "<del>no</del>", "<note>A note.</note>", "<![CDATA[a<b ]]>",
    "<choice><sic>teh</sic><corr>the</corr></choice> ",
])  # fmt: skip
_texts = st.recursive(
    _pieces,
    lambda inner: st.builds(
        lambda name, parts: f"<{name}>{''.join(parts)}</{name}>",
        st.sampled_from(["hi", "q", "l", "persName"]),
        st.lists(inner, max_size=4),
    ),
    max_leaves=12,
)


def shape(element):
    """A document's elements and text, but for the annotation."""
    name = element.tag.rpartition("}")[2]
    inner = (element.text or "") + "".join(shape(part) + (part.tail or "") for part in element)
    is_added = name in ("s", "w", "pc", "linkGrp", "link")
    return inner if is_added else f"<{name} {element.attrib}>{inner}</{name}>"


@settings(max_examples=150)
@given(st.lists(st.lists(_texts, max_size=5), min_size=1, max_size=3))
def test_annotation_goes_into_any_document_and_comes_back(tmp_path_factory, paragraphs):
    text = tei("".join(f"<p>Go {''.join(parts)}</p>" for parts in paragraphs))
    old, new, plain = (tmp_path_factory.getbasetemp() / n for n in ("a.xml", "b.xml", "c.conllu"))
    old.write_text(text, "utf-8")
    for output in (new, plain):
        bundled("en").parse_files(old, output)
    assert shape(ElementTree.parse(new).getroot()) == shape(ElementTree.fromstring(text))

    def columns(path):
        return [
            [(w.form, w.lemma, w.upos, w.feats, w.head, w.deprel) for w in s] for s in read(path)
        ]

    assert columns(new) == columns(plain)
