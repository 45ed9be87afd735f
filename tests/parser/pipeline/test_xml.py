"""XML as text, and vertical files."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from arcloom.convert import DataError, read, write
from support import SAMPLE, arcs, bundled, forms, run

TEI = """<?xml version="1.0"?>
<!DOCTYPE TEI SYSTEM "tei.dtd">
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter">
<teiHeader><title>Never read</title></teiHeader>
<text><body>
\t<head><s/>News</head>
\t<p xml:id="p1" n="4"><hi>W</hi>e met <name type="a &amp; b">Ann
\t\tLee</name><note n="1">She was <hi>late</hi>.</note> at <choice>
\t\t<sic>teh</sic> <corr>the</corr></choice> sta<lb break="no"/>
\t\ttion<del>s</del>.<pb n="2"/> It rained<lb/>again&hellip;</p>
\t<lg><l>The night is</l><l>very long.</l></lg>
</body></text></TEI>
"""
TAGGED = """<doc id="d" year="1901">
<chapter n="1">
<s id="a" mood="glad">
<name type="person">
Ann\tNNP\tAnn
</name>
&amp;\tCC\t&amp;
I\tPRP\tI
left\tVBD\tleave
<g/>
.\t.\t.
</s>
</chapter>
<chapter n="2">
<s id="b">
<pb n="7"/>
Go\tVB\tgo
</s>
</chapter>
</doc>
"""


def first_column(vertical):
    return [line.partition("\t")[0] for line in vertical.splitlines() if line[:2] != "<!"]


def parsed(text, tmp_path, to="conllu"):
    bundled("en-fast").parse_files(io.StringIO(text), tmp_path / "out", to=to)
    return tmp_path / "out"


def test_the_reading_text_of_tei(tmp_path):
    found = list(read(parsed(TEI, tmp_path)))
    assert [one.text for one in found] == [
        "News", "We met Ann Lee at the station.", "It rained again…", "She was late.",
        "The night is very long.",
    ]  # fmt: skip
    assert found[0].comments[0] == "# newdoc id = letter"
    assert found[1].comments[:2] == ["# newpar id = p1", "# par::n = 4"]


def test_vertical_text_has_the_elements_around_the_words(tmp_path):
    text = parsed(TEI, tmp_path, "vertical").read_text("utf-8")
    root = etree.fromstring(text.encode())

    def words(path):
        return [
            first_column("".join(one.itertext()).replace("\n\n", "\n").strip())
            for one in root.xpath(path)
        ]

    assert words("//name[@type='a & b']") == [["Ann", "Lee"]]
    assert words("//hi") == [["We"], ["late"]] and words("//corr") == [["the"]]
    assert root.xpath("text/body/p[@id='p1']/note/@n | //sic/@text") == ["teh", "1"]
    write(parsed(TEI, tmp_path), tmp_path / "again.vrt", "vertical")
    assert (tmp_path / "again.vrt").read_text("utf-8") == text


inline = st.recursive(
    st.sampled_from(["Dogs ", "bark", ". ", "It ", "&amp; ", "é", " ", "\n", "<pb/>", "don't "]),
    lambda inner: st.builds(
        "<{0}>{1}</{0}>".format, st.sampled_from(["hi", "q", "odd"]), st.lists(inner).map("".join)
    ),
)


@settings(max_examples=60)
@given(
    st.lists(
        st.lists(st.lists(inline).map("".join), min_size=1, max_size=3), min_size=1, max_size=3
    )
)
def test_inline_markup_changes_no_word_and_comes_back_nested(tmp_path, documents):
    text = "".join(
        f'<doc id="{n}">' + "".join(f"<p>A {one} z</p>" for one in document) + "</doc>\n"
        for n, document in enumerate(documents)
    )
    given = etree.fromstring(f"<_>{text}</_>")
    root = etree.fromstring(f"<_>{parsed(text, tmp_path, 'vertical').read_text('utf-8')}</_>")
    assert len(root.findall("doc")) == len(documents)
    for old, new in zip(given.iter("p"), root.iter("p"), strict=True):
        plain = bundled("en-fast").tokenise(" ".join("".join(old.itertext()).split()))
        words = list(filter(None, first_column("".join(new.itertext()))))
        assert words == [word.form for one in plain for word in one]
        assert len(new.findall(".//pb")) == len(old.findall(".//pb"))
        assert {one.tag for one in new.iter()} - {"s", "g"} == {one.tag for one in old.iter()}


def test_documents_of_bare_text_and_paragraphs_of_any_length(tmp_path):
    long = "<p>" + "The <b>dog</b> barks. " * 12_000 + "</p>"
    text = f'<doc id="a">\nA title\n\nIt is short.\n</doc>\n<doc id="b">{long}</doc>'
    root = etree.fromstring(f"<_>{parsed(text, tmp_path, 'vertical').read_text('utf-8')}</_>")
    assert len(root.findall("doc[@id='a']/s")) == 2
    assert [one.text[:5] for one in root.iter("b")] == ["\ndog\t"] * 12_000


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("<doc>\n<p>Tom & I</p>\n</doc>", 2, "bare &"),
        ("<doc>\n<p>A</p>\n<p>B <hi>c</p>\n</doc>", 3, "does not close"),
        ("<doc>\n<p>A</p>\n<p>B", 3, "cut off"),
        ("<doc>\n<p>A &mine; b</p></doc>", 2, "&mine;"),
        ('<!DOCTYPE doc [\n<!ENTITY a "b">]>\n<TEI><p>&a;</p></TEI>', 2, "never expands"),
    ],
)
def test_broken_xml_is_an_error_with_its_line(tmp_path, text, line, cause):
    with pytest.raises(DataError, match=cause) as error:
        parsed(text, tmp_path)
    assert error.value.line == line


@pytest.mark.parametrize("verb", ["parse", "convert"])
@pytest.mark.parametrize("text", [TAGGED, "\n".join(first_column(TAGGED)) + "\n"])
def test_a_vertical_file_comes_back_with_all_its_tags(verb, text):
    assert first_column(run(verb, "--to", "vertical", stdin=text).stdout) == first_column(TAGGED)


def test_an_untagged_vertical_file_gives_its_words_and_inline_elements():
    first, second = read(io.StringIO("\n".join(first_column(TAGGED)) + "\n"))
    assert forms(first) == ["Ann", "&", "I", "left", "."] and forms(second) == ["Go"]
    assert '# markup = [[0, "<name type=\\"person\\">"], [1, "</name>"]]' in first.comments


def test_tagged_text_keeps_its_inline_elements_too():
    [sentence] = read(io.StringIO("<s>\nWe/PRP met/VBD\n<name>\nAnn/NNP\n</name>\n./.\n</s>\n"))
    assert '# markup = [[2, "<name>"], [3, "</name>"]]' in sentence.comments


def test_vertical_text_is_read_back(tmp_path):
    write(SAMPLE, tmp_path / "out.vrt", "vertical")
    for old, new in zip(read(SAMPLE), read(tmp_path / "out.vrt"), strict=True):
        assert (forms(new), arcs(new), new.id) == (forms(old), arcs(old), old.id)
        assert [(w.lemma, w.upos, w.feats) for w in new] == [
            (w.lemma, w.upos, w.feats) for w in old
        ]
