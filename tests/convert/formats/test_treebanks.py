"""The formats that treebanks have made for themselves."""

import io
import logging
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import DataError, check, read, write
from arcloom.convert.core.sentence import attributes
from arcloom.convert.drawing.phrases import draw_phrases
from arcloom.convert.formats.bracket_writer import to_discbracket
from support import FIXTURES, data, head_lists, run

SOURCES = FIXTURES / "sources"
NET = "Das>2:NK Netz>5:OA hat>0:root sie>3:SB geflickt>3:OC .>3:punct"
CAT = "黒>2:compound 猫>4:D が>2:function 寝て>0:root いる>4:function 。>4:punct"
EXPECTED = {
    "perseus.xml": ["Nauta>3:SBJ rete>3:OBJ reficit>0:PRED .>0:AuxK", "Rete>0:PRED novum>1:PNOM"],
    "proiel.xml": [
        "Nauta>3:sub cantans>3:xadv navigat>0:pred",
        "Mare>0:pred altum>1:xobj",
        "Venti>None:_ undae>None:_ que>None:_",
    ],
    "sample.ssf": [
        "pilli>0:root wella>1:k1s",
        "CotI>2:mod billI>4:k1 ne>2:lwg KAyA>0:root hE>4:lwg ,>4:rsym",
    ],
    "tiger.xml": [NET],
    "sample.export": [NET],
    "sample.dbr": [NET],
    "alpino.xml": ["Netten>4:obj1 heeft>0:root zij>2:su hersteld>2:vc .>2:punct"],
    "sample.knp": [CAT],
    "sample.cabocha": [CAT],
    "conll2012.txt": ["Ada>2:vmod mends>0:root nets>2:obj .>2:punct"],
    "sample.psd": ["Köttur>3:subj inn>1:det svaf>0:root í>3:vmod Vestur-Hlíð>4:pobj .>3:punct"],
}


def shown(sentences):
    return [" ".join(f"{w.form}>{w.head}:{w.deprel}" for w in sentence) for sentence in sentences]


def of(name, **options):
    return list(read(SOURCES / name, **options))


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_each_is_recognised_by_content_however_it_was_saved(tmp_path, name, encoding, end):
    text = (SOURCES / name).read_text("utf-8").replace(' encoding="UTF-8"', "").rstrip()
    (path := tmp_path / "file").write_bytes(text.replace("\n", end).encode(encoding))
    assert shown(read(path)) == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_comes_back_from_conllu_and_works_with_other_verbs(tmp_path, name):
    write(of(name), path := tmp_path / "out.conllu")
    assert list(read(path)) == of(name)
    assert check(SOURCES / name).errors == []
    assert of(name)[0][0].form in run("search", "pattern { X [form] }", SOURCES / name).stdout


def test_an_ellipsis_is_an_empty_node():
    sentence = of("perseus.xml")[1]
    assert [word.deps for word in sentence] == ["2.1:SBJ", "2.1:PNOM"]
    assert sentence.extras[0][1].startswith("2.1\t[0]\t_\t_\t_\t_\t_\t_\t0:PRED\tinsertion_id=")
    assert of("sample.ssf")[0].extras[0][1].startswith("2.1\tNULL\t")


def test_what_has_no_column_is_kept():
    first, _, third = of("proiel.xml")
    assert first[1].deps == "1:xsub|3:xadv"
    assert first[0].feats == "Case=n|Gender=m|Inflection=i|Number=s"
    assert {"# title = Caput 1", "# text_punctuated = Nauta cantans navigat."} <= {*first.comments}
    assert third.text == "Venti undaeque"
    assert of("perseus.xml")[0][0].misc == "cite=a\\pb"
    assert of("tiger.xml")[0][3].deps == of("sample.export")[0][3].deps == "3:SB|5:SB"
    assert {"# origin = netz.txt", "# comment = checked"} <= {*of("sample.export")[0].comments}
    [dutch] = of("alpino.xml")
    assert (dutch.id, dutch[2].deps, dutch[0].misc) == ("net.1", "2:su|4:su", "sense=net")
    assert attributes(of("conll2012.txt")[0][0].misc)["Coreference"] == "(1)"
    assert attributes(of("sample.knp")[0][3].misc)["PhraseTags"] == '<rel type="ガ" target="猫"/>'
    assert of("sample.ssf")[1][5].lemma == ","


def test_icepahc_has_lemmas_and_split_words():
    [sentence] = of("sample.psd")
    assert sentence.text == "Kötturinn svaf í Vestur-Hlíð ."
    assert [word.lemma for word in sentence] == ["köttur", "hinn", "sofa", "í", "vestur-hlíð", "."]


@pytest.mark.parametrize("name", ["sample.knp", "sample.cabocha"])
def test_a_bunsetsu_can_be_one_node(name):
    [sentence] = of(name, bunsetsu=True)
    assert shown([sentence]) == ["黒猫が>2:D 寝ている。>0:root"]
    assert (sentence[0].lemma, sentence[0].feats) == ("猫", "Function=が")
    assert sentence.text == of(name)[0].text == "黒猫が寝ている。"


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("perseus.xml", 'head="3" cite', 'head="9" cite', 4, "names no word"),
        ("proiel.xml", 'target-id="11"', 'target-id="99"', 8, "names no word"),
        ("sample.ssf", "k1:VGF", "k1:VP", 8, "names no word"),
        ("sample.ssf", "</Sentence>\n\n", "", 1, "lacks its </Sentence>"),
        ("tiger.xml", 'idref="s1_2"', 'idref="s1_1"', 15, "has a parent"),
        ("sample.export", "OC\t502", "OC\t500", 13, "cycle"),
        ("sample.export", "#EOS 1", "", 6, "lacks its #EOS"),
        ("sample.export", "hat\t\thaben", "hat", 6, "differ in their columns"),
        ("sample.dbr", "4=", "3=", 1, "a place of its own"),
        ("alpino.xml", 'begin="3"', 'begin="2"', 10, "two words begin at 2"),
        ("sample.knp", "* 1D", "* 5D", 2, "out of range"),
        ("sample.cabocha", "EOS", "", 1, "lacks its EOS"),
        ("conll2012.txt", "(NP*))", "(NP*)", 2, "lacks 1"),
    ],
)
def test_a_fault_has_its_line(file, name, old, new, line, cause):
    with pytest.raises(DataError, match=cause) as caught:
        list(read(file((SOURCES / name).read_text("utf-8").replace(old, new))))
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('<?xml version="1.0"?>\n<a xmlns="http://ufal.mff.cuni.cz/pdt/pml/">\n</a>\n', "PML"),
        ('"<Cats>"\n\t"cat" N Pl @SUBJ #1->2\n"<nap>"\n\t"nap" V #2->0\n', "CG3"),
        ("T1\tNOUN 0 4\tCats\nT2\tVERB 5 8\tnap\nR1\tnsubj Arg1:T2 Arg2:T1\n", "brat"),
        ("#FORMAT=WebAnno TSV 3.3\n\n#Text=Cats nap\n1-1\t0-4\tCats\n", "WebAnno"),
    ],
)
@pytest.mark.parametrize("verb", ["convert", "parse"])
def test_other_formats_are_refused_by_name(file, text, name, verb):
    assert name in run(verb, file(text), status=1).stderr


def test_brackets_never_reorder_words_in_silence(tmp_path, caplog):
    with caplog.at_level(logging.WARNING, "arcloom"):
        write(of("tiger.xml") * 2, path := tmp_path / "out.mrg", "brackets")
    assert caplog.text.count("discontinuous") == 1
    assert shown(read(path, "brackets", rules="tiger")) == [NET] * 2


def test_a_picture_has_the_words_in_their_order():
    body = draw_phrases(of("tiger.xml")[0].tree).body
    parts = [part for part in body.split("<text") if 'class="form"' in part]
    places = {
        part.split(">")[1].split("<")[0]: float(part.split('x="')[1].split('"')[0])
        for part in parts
    }
    assert sorted(places, key=places.get) == ["Das", "Netz", "hat", "sie", "geflickt", "."]


def test_the_older_discbracket_has_its_words_after_a_tab():
    text = "(S (VP-OC (NN-OA 0) (VVPP-HD 3)) (VAFIN-HD 1) (PPER-SB 2))\tNetze hat sie geflickt\n"
    assert shown(read(io.StringIO(text))) == ["Netze>4:OA hat>0:root sie>2:SB geflickt>2:OC"]


def _export(heads, version):
    lemma, rows = "--\t" * (version == 4), ["#BOS 1"]
    rows += [f"w{n}\t{lemma}T\t--\tHD\t{500 + n}" for n in range(1, len(heads) + 1)]
    rows += [
        f"#{500 + n}\t{lemma}P\t--\tMO\t{head and 500 + head}" for n, head in enumerate(heads, 1)
    ]
    return "\n".join([*rows, "#EOS 1\n"])


def _tiger(heads, _):
    words = "".join(f'<t id="t{n}" word="w{n}" pos="T"/>' for n in range(1, len(heads) + 1))
    phrases = [
        f'<nt id="p{n}" cat="P"><edge label="HD" idref="t{n}"/>'
        + "".join(f'<edge label="MO" idref="p{m}"/>' for m, up in enumerate(heads, 1) if up == n)
        + "</nt>"
        for n in range(1, len(heads) + 1)
    ]
    random.Random(len(heads)).shuffle(phrases)
    return (
        f"<corpus><s><graph><terminals>{words}</terminals>{''.join(phrases)}</graph></s></corpus>"
    )


def _alpino(heads, _):
    def node(n):
        below = "".join(node(m) for m, up in enumerate(heads, 1) if up == n)
        word = f'<node rel="hd" begin="{n - 1}" word="w{n}" pt="n"/>' * (n > 0)
        return f'<node cat="{"np" if n else "top"}" rel="mod">{below}{word}</node>'

    return f"<alpino_ds>{node(0)}</alpino_ds>"


def _perseus(heads, _):
    words = (
        f'<word id="{n}" form="w{n}" relation="R" head="{up}"/>' for n, up in enumerate(heads, 1)
    )
    return f"<treebank><sentence>{''.join(words)}</sentence></treebank>"


def _proiel(heads, _):
    def token(n, up):
        return f'<token id="{9 * n}" form="w{n}" relation="r" head-id="{9 * up or ""}"/>'

    tokens = "".join(token(*one) for one in enumerate(heads, 1))
    return f"<proiel><sentence>{tokens}</sentence></proiel>"


def _ssf(heads, version):
    rows = ["<Sentence id='1'>"]
    for n, up in enumerate(heads, 1):
        fs = f"<fs name='n{n}'" + f" drel='k1:n{up}'" * (up > 0) + ">"
        rows += (
            [f"{n}\tw{n}\tNN\t{fs}"]
            if version == 3
            else [f"{n}\t((\tNP\t{fs}\n{n}.1\tw{n}\tNN\n\t))"]
        )
    return "\n".join([*rows, "</Sentence>\n"])


def _knp(heads, version):
    tags = "名詞 6 普通名詞 1 * 0 * 0 NIL" if version == 4 else "名詞 普通名詞 * *"
    rows = (
        f"* {f'{n - 1} ' * (version == 3)}{up - 1}D\nw{n} w w {tags}\n"
        for n, up in enumerate(heads, 1)
    )
    return "".join(rows) + "EOS\n"


def _cabocha(heads, version):
    scores = " 0/0 0.1" * (version == 4)
    rows = (
        f"* {n - 1} {up - 1}D{scores}\nw{n}\t名詞,一般,*,*,*,*,*\n" for n, up in enumerate(heads, 1)
    )
    return "".join(rows) + "EOS\n"


@pytest.mark.parametrize(
    "spell", [_export, _tiger, _alpino, _perseus, _proiel, _ssf, _knp, _cabocha]
)
@given(heads=head_lists(), version=st.sampled_from([3, 4]))
def test_any_tree_is_read_as_it_was_written(spell, heads, version):
    [sentence] = read(io.StringIO(spell(heads, version)))
    assert sentence.heads == heads
    assert [word.form for word in sentence] == [f"w{n}" for n in range(1, len(heads) + 1)]
    if sentence.tree:
        [again] = read(
            io.StringIO(to_discbracket(sentence)), rules="alpino" if spell is _alpino else "tiger"
        )
        assert again.heads == heads


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("proiel/cic-off.xml", "proiel/cic-off.conll"), ("ssf/telugu.ssf", "ssf/telugu.conll")],
)
def test_heads_are_those_of_the_makers_exports(ours, theirs):
    def key(sentence):
        return tuple(word.form.replace(" ", ".") for word in sentence)

    exported = {
        (key(sentence), tuple(sentence.heads))
        for sentence in read(data(f"sources/{theirs}"), skip_invalid=True)
    }
    known = {one for one, _ in exported}
    plain = [
        sentence
        for sentence in read(data(f"sources/{ours}"))
        if not sentence.extras and key(sentence) in known
    ]
    assert len(plain) > 300
    assert all((key(sentence), tuple(sentence.heads)) in exported for sentence in plain)
